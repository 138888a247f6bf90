"""The tables that the studies work on: taking their usable rows, and storing them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ctcore.quantities import column_label
from ctcore.results import Finding, InputError
from ctcore.words import listed

MOST_SAVED_CELLS = 100_000
_LISTED_ROWS = 8


def require_table(table: object) -> None:
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"The table must be a pandas DataFrame, not a {type(table).__name__}.")


def numeric_columns(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """These columns as floats. Text and infinities become NaN."""
    numbers = {}
    for name in names:
        found = list(table.columns).count(name)
        if found != 1:
            raise InputError(
                f'The table has {"no column" if found == 0 else "several columns named"} "{name}". '
                f"Its columns are: {', '.join(map(str, table.columns)) or 'none'}."
            )
        values = pd.to_numeric(table[name], errors="coerce").to_numpy(float, na_value=np.nan)
        usable = np.isfinite(values) & (table[name].dtype.kind not in "mM")
        if len(table) and not usable.any():
            raise InputError(f'The column "{column_label(name)}" holds no numbers.')
        numbers[name] = np.where(usable, values, np.nan)
    return pd.DataFrame(numbers, index=table.index)


def rows_left_out(usable: Iterable[bool], reason: str) -> tuple[Finding, ...]:
    """A finding that counts and names the unusable rows, the first row being 1."""
    flags = np.fromiter(usable, dtype=bool)
    places = np.flatnonzero(~flags) + 1
    if not len(places):
        return ()
    one = len(places) == 1
    message = (
        f"{len(places):,} of {len(flags):,} rows {'was' if one else 'were'} left out "
        f"({'row' if one else 'rows'} {listed(places, _LISTED_ROWS)}): {reason}."
    )
    return (Finding("rows_left_out", "warning", message),)


@dataclass(frozen=True)
class SavedTable:
    """An uploaded table's numbers and times, stored under the name of the study that uses it."""

    KIND: ClassVar[str] = "study_table"

    name: str
    columns: dict[str, tuple[float | None, ...]]
    times: tuple[str | None, ...] = ()

    @classmethod
    def of(cls, name: str, table: pd.DataFrame) -> "SavedTable":
        numbers = table.select_dtypes("number")
        if numbers.size > MOST_SAVED_CELLS:
            raise InputError(
                f"The table has {numbers.size:,} numbers, and at most {MOST_SAVED_CELLS:,} are "
                "saved with a study. Import long records on the Data page instead."
            )
        columns = {
            str(title): tuple(float(v) if np.isfinite(v) else None for v in values.astype(float))
            for title, values in numbers.items()
        }
        stamps = table["time"] if "time" in table and "time" not in numbers else ()
        return cls(name, columns, tuple(None if pd.isna(t) else str(t) for t in stamps))

    def frame(self) -> pd.DataFrame:
        table = pd.DataFrame(self.columns, dtype=float)
        if self.times:
            table.insert(0, "time", pd.to_datetime(pd.Series(self.times), format="ISO8601"))
        return table
