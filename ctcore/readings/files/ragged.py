"""Lines of a text file with more or fewer cells than the others."""

import re

import numpy as np
import pandas as pd

from ctcore.readings.files.cells import Cells, Grid
from ctcore.readings.files.delimited import SPACES
from ctcore.results import Finding, Flags, Floats, InputError, Integers
from ctcore.words import counted


def broken_rows(
    grid: Grid, names: tuple[str, ...], rows: Integers, findings: list[Finding]
) -> Flags:
    """The rows whose cells may have slid under the wrong headers."""
    if grid.widths is None or not any(names) or not len(rows):
        return np.zeros(len(rows), bool)
    named = max(i for i, name in enumerate(names) if name) + 1
    widths = grid.widths[rows]
    usual = int(np.bincount(widths).argmax())
    overflowing = _overflowing(grid, named, rows)
    if len(rows) > 3:
        header_width = grid.widths[max(rows[0] - 4, 0) : rows[0]].max(initial=named)
        overlong = overflowing & (widths > header_width)
        _refuse_misaligned(grid, named, usual, rows[overlong] if overlong.mean() > 0.5 else None)
    short = widths < min(usual, named)
    broken = overflowing & (widths > usual)
    if short.any():
        broken[short] = grid.separator == SPACES or _slid_left(grid, named, rows, short)
    if short[-1] and short.sum() == 1 and re.match(r"\d", grid.columns[0][rows[-1]]):
        # The file was cut off, perhaps in the middle of a number.
        broken[-1] = True
    for which, code, outcome in (
        (broken, "broken_rows", "with too many or too few cells left out"),
        (short & ~broken, "short_rows", "with too few cells read as if the last ones were empty"),
    ):
        if which.any():
            message = (
                f"{grid.file}: {counted(int(which.sum()), 'row')} {outcome}, "
                f"the first in row {rows[which][0] + 1:,}."
            )
            findings.append(Finding(code, "warning", message))
    return np.asarray(broken)


def _overflowing(grid: Grid, named: int, rows: Integers) -> Flags:
    """Cells past the last header, unless they are only the rest of a remark."""
    filled, numeric = np.zeros((2, len(rows)), bool)
    for column in grid.columns[named:]:
        filled |= column.filled[rows]
        numeric |= column.starts_like_a_number[rows]
    for column in grid.columns[:named] if filled.any() else ():
        is_number = column.starts_like_a_number[rows]
        numeric |= column.filled[rows] & (is_number != (is_number.mean() > 0.5))
    return np.asarray(filled & numeric)


def _refuse_misaligned(grid: Grid, named: int, usual: int, overlong: Integers | None) -> None:
    if grid.separator in (",", SPACES) and overlong is not None:
        raise InputError(
            f"{grid.file}: row {overlong[0] + 1:,} has more cells than the {named} headers, as "
            "most rows do. Either the separator also stands inside numbers, or a header is "
            "missing. Export the file with semicolons or tabs and a header over each column."
        )
    if grid.separator == SPACES and usual != named:
        raise InputError(
            f"{grid.file} parts its cells with spaces, and its {named} header words do not line up "
            f"with its {usual} columns. Export it with semicolons or tabs."
        )


def _slid_left(grid: Grid, named: int, rows: Integers, short: Flags) -> Flags:
    """Whether a short row has a number that fits the next column and not its own."""
    whole = rows[~short][:: max(len(rows) // 5000, 1)]
    limits = [_limits(_rough_numbers(column, whole)) for column in grid.columns[:named]]
    slid = np.zeros(int(short.sum()), bool)
    for column, own, following in zip(grid.columns, limits, limits[1:], strict=False):
        values = _rough_numbers(column, rows[short])
        fits_own, fits_next = ((values >= low) & (values <= high) for low, high in (own, following))
        slid |= fits_next & ~fits_own
    return slid


def _rough_numbers(column: Cells, rows: Integers) -> Floats:
    text = column.take(rows).text.to_pandas().str.replace(",", ".").str.replace(" ", "")
    return np.asarray(pd.to_numeric(text, errors="coerce"), dtype=np.float64)


def _limits(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (known.min(), known.max()) if known.size else (np.nan, np.nan)
