"""Count, column by column, the cells that gave no reading."""

import numpy as np

from ctcore.readings.layout.tables import Series, Table
from ctcore.results import Finding
from ctcore.words import counted, listed, quoted


def count_bad_cells(series: Series, table: Table, findings: list[Finding]) -> None:
    bad = np.flatnonzero(series.numbers.present & np.isnan(series.values))
    if not bad.size:
        return
    examples = quoted(list(dict.fromkeys(series.cells[row] for row in bad[:50]))[:3])
    line = table.section.lines[bad[0] if series.rows is None else series.rows[bad[0]]]
    message = (
        f"{table.section.place}, “{series.name}”: {counted(bad.size, 'cell')} without a usable "
        f"reading became missing, such as {examples} (first in row {line:,})."
    )
    many = series.is_quantity and bad.size > 0.05 * len(series.values)
    findings.append(Finding("bad_cells", "warning" if many else "info", message))


def count_empty_cells(table: Table, findings: list[Finding]) -> None:
    """A workbook's error values, such as #N/A, arrive as empty cells too."""
    if table.roles.tag or len(table.roles.clocks) > 1:
        # There the columns are of different lengths by design.
        return
    empty = {s.name: np.count_nonzero(~s.numbers.present) for s in table.series if s.is_quantity}
    counts = [f"{count:,} in “{name}”" for name, count in empty.items() if count]
    if counts:
        message = f"{table.section.place} has empty cells: {listed(counts, 8)}."
        findings.append(Finding("empty_cells", "info", message))
