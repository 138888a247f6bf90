"""The report's figures as an Excel workbook: numbers as numbers, and text always as text."""

import datetime
import io
import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd
import xlsxwriter

from ctcore.report.document import Report, Table, Text
from ctcore.tables import Summary

_HEAD_ROW = 3
_NARROWEST_COLUMN, _WIDEST_COLUMN = 15, 80


def workbook_bytes(report: Report) -> bytes:
    """One sheet for each kind of table, and a last one with every sentence."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for table in (*_merged_tables(report), _sentences(report)):
            _Sheet(book, table, report).write()
    return content.getvalue()


def _merged_tables(report: Report) -> list[Table]:
    by_title = defaultdict(list)
    for section in report.sections:
        for block in section.blocks:
            if isinstance(block, Table) and block.in_book and len(block.content.frame):
                by_title[block.title].append(block)
    merged = []
    for first, *others in by_title.values():
        tables = (first, *others)
        frame = pd.concat([t.content.frame.assign(**t.about) for t in tables], ignore_index=True)
        order = list(dict.fromkeys([*first.about, *frame.columns]))
        kinds = {name: kind for table in tables for name, kind in table.content.kinds.items()}
        content = replace(first.content, frame=frame[order], kinds=kinds)
        merged.append(replace(first, content=content))
    return merged


def _sentences(report: Report) -> Table:
    rows = []
    for section in report.sections:
        subject = ""
        for text in (block for block in section.blocks if isinstance(block, Text)):
            if text.role == "heading":
                subject = text.words
            else:
                rows.append((section.title, subject, "Yes" * (text.role == "warning"), text.words))
    columns = ["Section", "Subject", "Warning", "Text"]
    return Table("Text", Summary(pd.DataFrame(rows, columns=columns)))


class _Sheet:
    def __init__(self, book: Any, table: Table, report: Report) -> None:
        self._table, self._report = table, report
        self._sheet = book.add_worksheet(table.title)
        self._style = cache(lambda **settings: book.add_format({"valign": "top", **settings}))

    def write(self) -> None:
        table, report, sheet = self._table, self._report, self._sheet
        shown = table.shown(report.display)
        self._text(0, 0, f"{report.plant}: {table.title}", bold=True, font_size=13)
        self._text(1, 0, ("Simulated data. " if report.simulated else "") + report.subtitle)
        self._text(2, 0, report.display.text(table.lead), bold=True)
        named = zip(table.content.frame, shown.items(), table.places(), strict=True)
        for column, (name, (title, values), places) in enumerate(named):
            self._text(_HEAD_ROW, column, str(title), bold=True, bottom=1, text_wrap=True)
            if meaning := table.content.explain.get(str(name)):
                sheet.write_comment(_HEAD_ROW, column, report.display.text(meaning), {"x_scale": 2})
            for row, value in enumerate(values, _HEAD_ROW + 1):
                self._cell(row, column, value, places)
            longest = max((len(value) for value in values if isinstance(value, str)), default=0)
            width = min(max(longest + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN)
            sheet.set_column(column, column, width)
        sheet.freeze_panes(_HEAD_ROW + 1, 0)
        sheet.autofilter(_HEAD_ROW, 0, _HEAD_ROW + len(shown), len(shown.columns) - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _cell(self, row: int, column: int, value: Any, places: int | None) -> None:
        if isinstance(value, str):
            self._text(row, column, value, text_wrap=True)
        elif pd.isna(value):
            return
        elif isinstance(value, datetime.date):
            style = self._style(num_format="yyyy-mm-dd hh:mm")
            self._sheet.write_datetime(row, column, value, style)
        elif math.isinf(value):
            self._text(row, column, "∞" if value > 0 else "−∞", align="right")
        else:
            digits = "General" if places is None else f"#,##0.{'0' * places}".rstrip(".")
            self._sheet.write_number(row, column, value, self._style(num_format=digits))

    def _text(self, row: int, column: int, words: str, **settings: object) -> None:
        if words.startswith("<r>"):
            # XlsxWriter takes text from <r> to </r> for its own markup, and writes it unescaped.
            words += " "
        if words:
            # The quote prefix keeps "=1+1" text even after someone edits the cell.
            self._sheet.write_string(row, column, words, self._style(quote_prefix=True, **settings))
