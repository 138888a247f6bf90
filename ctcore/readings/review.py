"""A reading laid open for the user to confirm or correct, even where it fails."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ctcore.readings.headers.header import Certainty
from ctcore.readings.layout.tables import Series, Table
from ctcore.readings.layout.towers import DEFINING
from ctcore.readings.mapping import (
    IGNORE,
    QUALITY,
    QUANTITY_LABELS,
    TAG,
    TIME,
    TOWER,
    VALUE,
    Choices,
    ColumnChoice,
)
from ctcore.readings.pipeline import Pipeline, Readings
from ctcore.readings.sources import SourceFile, load_sources
from ctcore.results import Finding, InputError
from ctcore.words import counted, day


@dataclass(frozen=True)
class ReviewedColumn:
    choice: ColumnChoice
    example: str
    doubtful: bool = False


@dataclass(frozen=True, eq=False)
class Review:
    """Has either `readings` or the `problem` that prevented them."""

    columns: tuple[ReviewedColumn, ...]
    findings: tuple[Finding, ...]
    readings: Readings | None = None
    problem: InputError | None = None


def review_files(files: Sequence[SourceFile], choices: Choices) -> Review:
    pipeline = Pipeline(list(files), choices)
    readings, problem = None, None
    try:
        load_sources(files)
        readings = pipeline.run()
    except InputError as error:
        # A traceback would keep every stage's arrays alive.
        problem = error.with_traceback(None)
    columns: dict[str, ReviewedColumn] = {}
    for table in pipeline.tables:
        for column in _columns(table):
            earlier = columns.get(column.choice.header)
            if earlier is None or earlier.choice.meaning == IGNORE:
                columns[column.choice.header] = column
    findings = tuple(dict.fromkeys(pipeline.findings))
    return Review(tuple(columns.values()), findings, readings, problem)


def _columns(table: Table) -> Iterator[ReviewedColumn]:
    roles = table.roles
    parts: dict[str | None, str] = {name: TIME for c in roles.clocks for name in c.values()}
    parts.update(dict.fromkeys(roles.towers, TOWER))
    parts.update(dict.fromkeys(roles.qualities, QUALITY))
    parts |= {roles.tag: TAG, roles.value: VALUE}
    for name, cells in table.section.columns.items():
        own = [series for series in table.series if series.cells is cells]
        if not own:
            yield ReviewedColumn(
                ColumnChoice(name, parts.get(name, IGNORE)), "".join(cells.sample[:1])
            )
        yield from (_reviewed(series) for series in own)
    if roles.tag:
        yield from map(_reviewed, table.series)


def _reviewed(series: Series) -> ReviewedColumn:
    unit = series.unit if series.is_quantity else ""
    choice = ColumnChoice(series.name, series.meaning, unit, series.tower)
    doubtful = series.is_quantity and (series.certainty == Certainty.GUESS or series.unit_assumed)
    return ReviewedColumn(choice, "".join(series.cells.sample[:1]), doubtful)


def corrected(review: Review, header: str, change: Mapping[str, str]) -> list[ColumnChoice]:
    """The choices that follow from changing one column's `meaning`, `unit` or `tower`."""
    shown = [column.choice for column in review.columns]
    old = next(choice for choice in shown if choice.header == header)
    new = replace(old, **({"unit": ""} if "meaning" in change else {}) | dict(change))
    if new.meaning not in QUANTITY_LABELS:
        new = replace(new, unit="")
    if old.meaning in DEFINING and old.tower and new.tower and new.tower != old.tower:
        # Renaming a tower takes its other columns along.
        sisters = [choice for choice in shown if choice.tower == old.tower and choice is not old]
        return [new, *(replace(choice, tower=new.tower) for choice in sisters)]
    return [new]


def extent(rows: int, towers: int, times: "pd.Series[pd.Timestamp] | None") -> str:
    """Such as "720 rows of 2 towers, 1 May 2024 to 15 May 2024"."""
    if times is None:
        return f"{counted(rows, 'test point')} of {counted(towers, 'tower')}"
    days = dict.fromkeys(map(day, (times.min(), times.max())))
    return f"{counted(rows, 'row')} of {counted(towers, 'tower')}, {' to '.join(days)}"
