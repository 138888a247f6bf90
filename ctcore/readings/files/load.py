"""Any supported file to its tables. The content decides the format, not the name's ending."""

from collections import Counter

from ctcore.readings.files.cells import Grid
from ctcore.readings.files.decode import to_utf8
from ctcore.readings.files.delimited import read_delimited
from ctcore.readings.files.markup import is_markup, read_markup
from ctcore.readings.files.sections import Section, find_sections
from ctcore.readings.files.sideways import upright
from ctcore.readings.files.workbook import read_parquet, read_workbook
from ctcore.readings.mapping import Choices
from ctcore.readings.sources import SourceFile
from ctcore.results import Finding, InputError


def load_sections(
    file: SourceFile, choices: Choices, skipped: Counter[str], findings: list[Finding]
) -> list[Section]:
    """`skipped` counts, by reason, the rows that are in no table."""
    grids = [upright(grid, findings) for grid in _grids(file, choices, findings)]
    sections = [section for grid in grids for section in find_sections(grid, skipped, findings)]
    if not sections:
        raise InputError(
            f"{file.name} holds no rows of numbers. It needs a header row with readings below it."
        )
    return sections


def _grids(file: SourceFile, choices: Choices, findings: list[Finding]) -> list[Grid]:
    if file.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(file, findings)
    if file.content.startswith(b"PAR1"):
        return [read_parquet(file)]
    content = to_utf8(file, choices, findings)
    if is_markup(content):
        return read_markup(file.name, content)
    return [read_delimited(file.name, content)]
