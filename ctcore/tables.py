"""A table for people, as pages and reports both show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True, eq=False)
class Summary:
    """`frame` is in SI, with people's column names. `kinds` says which columns convert, and
    `explain` what they mean. With `significant_digits`, the figures of a column span decades."""

    frame: pd.DataFrame
    kinds: Mapping[str, str] = field(default_factory=dict)
    decimals: Mapping[str, int] = field(default_factory=dict)
    explain: Mapping[str, str] = field(default_factory=dict)
    significant_digits: int | None = None
