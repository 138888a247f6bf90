"""The regression core as the studies use it: by blocks of time wherever a table has time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ctcore.regression.blocks import Blocks, Replicates, hold_out, time_blocks
from ctcore.regression.least_squares import Fit, is_constant, least_squares
from ctcore.results import Finding, Floats, InputError
from ctcore.towers.model import times_of

_FEW_BLOCKS = Finding(
    "few_blocks",
    "warning",
    "The record is too short for blocks of a week, so the intervals and verdicts are probably too "
    "confident. Six weeks or more give reliable ones.",
)
_ONE_BLOCK = Finding(
    "hinges_on_one_block",
    "warning",
    "One of the effects shows in a single stretch of time only, so its interval is unreliable.",
)


def fit_with_uncertainty(
    design: Floats, response: Floats, names: Sequence[str], rows: pd.DataFrame
) -> tuple[Fit, Replicates, tuple[Finding, ...]]:
    """The fit, its solution with the uncertainty, and any doubts about that uncertainty.

    `rows` are the table's rows that `design` was made of; only their time is read.
    """
    fit = least_squares(design, response, names=names)
    if is_constant(response.min(), response.max()):
        raise InputError("The response is the same in every row, so there is nothing to explain.")
    blocks = _blocks_of(rows)
    held = hold_out(fit, blocks)
    doubts = [_FEW_BLOCKS] if blocks is not None and not blocks.reliable else []
    return fit, held.solution, (*doubts, *[_ONE_BLOCK] * held.hinges_on_one_block)


def _blocks_of(rows: pd.DataFrame) -> Blocks | None:
    """A column that is named "time" but holds numbers, such as a duration, is no clock."""
    if "time" not in rows or rows["time"].dtype.kind in "iuf":
        return None
    times = times_of(rows)
    return None if times is None or len(np.unique(times)) < 2 else time_blocks(times)
