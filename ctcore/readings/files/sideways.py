"""Turn a table that has a row for each quantity, as test reports and monthly logs do."""

import numpy as np

from ctcore.readings.files.cells import Cells, Grid
from ctcore.readings.files.labels import is_value
from ctcore.readings.headers.header import parse_header
from ctcore.results import Finding

_MOST_ROWS = 80
_LEAST_VALUES = 3


def upright(grid: Grid, findings: list[Finding]) -> Grid:
    if grid.height > _MOST_ROWS or len(grid.columns) <= _LEAST_VALUES:
        return grid
    cells = [grid.row(i) for i in range(grid.height)]
    valued = [row for row in cells if sum(map(is_value, row)) >= _LEAST_VALUES]
    if not any(_names_quantities([row[i] for row in valued]) for i in (0, 1)):
        return grid
    message = (
        f"{grid.file} has a row for each quantity, so its columns were read as rows. "
        "Messages count them as rows too."
    )
    findings.append(Finding("table_turned", "info", message))
    typed = [np.zeros(grid.height, bool) if c.typed is None else c.typed for c in grid.columns]
    columns = [
        Cells.of(row, np.array([column[i] for column in typed]))
        for i, row in enumerate(cells)
        if sum(map(bool, row)) >= _LEAST_VALUES
    ]
    return Grid(grid.file, grid.sheet, columns, grid.separator)


def _names_quantities(labels: list[str]) -> bool:
    """Each once: a table with one tag and value per row repeats them."""
    named = [label for label in labels if not is_value(label) and parse_header(label).meaning]
    meanings = {parse_header(label).meaning for label in named}
    return len(meanings) >= 2 and len(set(named)) == len(named) >= len(labels) / 3
