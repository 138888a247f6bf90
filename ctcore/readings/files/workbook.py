"""Excel, OpenDocument and Parquet files to grids of cells."""

import io
import re
import zipfile
from datetime import date, datetime, time, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as parquet
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ctcore.readings.files.cells import Cells, Grid
from ctcore.readings.sources import SourceFile, check_shape, check_unpacked
from ctcore.results import Finding, InputError

_COVER_PAGE_ROWS = 10
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def read_workbook(file: SourceFile, findings: list[Finding]) -> list[Grid]:
    try:
        if file.content.startswith(b"PK"):
            _check_archive(file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        grids: list[Grid] = []
        for entry in sorted(sheets, key=lambda entry: entry.visible != SheetVisibleEnum.Visible):
            # A hidden sheet is read only behind a cover page.
            hidden = entry.visible != SheetVisibleEnum.Visible
            if hidden and any(grid.height > _COVER_PAGE_ROWS for grid in grids):
                message = f"The hidden sheet “{entry.name}” of {file.name} was not read."
                findings.append(Finding("sheet_skipped", "info", message))
                continue
            sheet = book.get_sheet_by_name(entry.name)
            check_shape(file.name, sheet.total_height + 1, sheet.total_width + 1)
            columns = zip(*sheet.to_python(skip_empty_area=False), strict=True)
            grids.append(Grid(file.name, entry.name, [_cells(column) for column in columns]))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged file can make the Rust reader panic, and that is no `Exception`.
    except BaseException as error:
        raise InputError(
            f"{file.name} cannot be opened as a workbook: it is damaged, protected by a password "
            "or an archive of other files. Open it and save the readings as XLSX or CSV."
        ) from error
    return grids


def _check_archive(file: SourceFile) -> None:
    """The reader allocates a sheet's whole rectangle, so one far cell could use up all memory."""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        check_unpacked(file.name, sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            if "worksheets/" not in entry.filename or not entry.filename.endswith(".xml"):
                continue
            height = width = 0
            with archive.open(entry) as stream:
                tail = b""
                while chunk := stream.read(1 << 22):
                    if cells := _FILLED_CELL.findall(tail + chunk):
                        height = max(height, int(cells[-1][1]))
                        width = max(width, *map(_column_number, {cell[0] for cell in cells}))
                        check_shape(file.name, height, width)
                    tail = chunk[-200:]


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _cells(values: tuple[object, ...]) -> Cells:
    typed = np.fromiter((not isinstance(value, str) for value in values), bool, len(values))
    return Cells.of([_text(value) for value in values], typed)


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime) and value.year <= 1900:
        # A time of day formatted as a date; 24:00 is the first day of Excel's calendar.
        return "24:00:00" if value.year == 1900 and value.time() == time() else str(value.time())
    return str(value) if isinstance(value, str | date | time | int) else ""


def read_parquet(file: SourceFile) -> Grid:
    try:
        stored = parquet.ParquetFile(pa.BufferReader(file.content))
        meta = stored.metadata
        check_shape(file.name, meta.num_rows, meta.num_columns)
        groups = (meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
        check_unpacked(file.name, sum(groups))
        table = stored.read()
        columns = [
            _parquet_cells(name, column)
            for name, column in zip(table.column_names, table.columns, strict=True)
            if not pa.types.is_nested(column.type)
            and not (name.startswith("__index_level_") and pa.types.is_integer(column.type))
        ]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{file.name} is a damaged Parquet file. Export it again.") from error
    return Grid(file.name, "", columns)


def _parquet_cells(name: str, column: pa.ChunkedArray) -> Cells:
    typed = np.full(
        len(column) + 1, pa.types.is_primitive(column.type) or pa.types.is_decimal(column.type)
    )
    typed[0] = False
    if pa.types.is_floating(column.type):
        column = pc.if_else(pc.is_nan(column), None, column)
    text = column.cast(pa.string())
    return Cells.of(pa.chunked_array([pa.array([name], pa.string()), *text.chunks]), typed)
