"""A simulated fortnight of two towers, and ways to write it as plants do."""

import csv
import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from ctcore.readings.sources import SourceFile

LAYOUTS = Path(__file__).parent / "layouts"
CLEAN = pd.read_csv(LAYOUTS / "clean.csv", parse_dates=["time"], dtype={"tower": str})
ONE, TWO = (CLEAN[CLEAN["tower"] == name].reset_index(drop=True) for name in "12")
TIME, WET = ONE["time"], ONE["wet_bulb_c"]
COLD1, COLD2 = ONE["cold_water_c"], TWO["cold_water_c"]
FLOW1, FLOW2 = ONE["water_flow_t_h"], TWO["water_flow_t_h"]
LOAD1, LOAD2 = ONE["heat_load_mw"], TWO["heat_load_mw"]
HOT1 = (COLD1 + LOAD1 * 3600 / 4.186 / FLOW1).round(2)
TEMPERATURES = ("cold_water_c", "wet_bulb_c")
ALL = (*TEMPERATURES, "water_flow_t_h", "heat_load_mw")


def fahrenheit(celsius):
    return (celsius * 1.8 + 32).round(2)


def gpm(t_h):
    return (t_h / 0.998 / 0.2271247).round()


def stamps(pattern, times=TIME):
    return times.dt.strftime(pattern)


def commas(values):
    return values.astype(str).str.replace(".", ",")


def rows_of(*columns):
    """Rows from columns; a single value stands for a whole column."""
    height = max(len(c) for c in columns if isinstance(c, pd.Series | list))
    full = [list(c) if isinstance(c, pd.Series | list) else [c] * height for c in columns]
    return [list(row) for row in zip(*full, strict=True)]


def text(rows, separator=",", encoding="utf-8", name="export.csv", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, **dialect).writerows(rows)
    return SourceFile(name, stream.getvalue().encode(encoding))


def table(columns, *arguments, **options):
    """A text file from a dict of headers and columns."""
    return text([list(columns), *rows_of(*columns.values())], *arguments, **options)


def simple(time=TIME, name="export.csv", **changed):
    columns = {"Time": time, "Cold water (°C)": COLD1, "Wet bulb (°C)": WET}
    return table(columns | changed, name=name)


def workbook(sheets, name="export.xlsx"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if isinstance(cell, str) and not cell else cell for cell in row])
    stream = io.BytesIO()
    book.save(stream)
    return SourceFile(name, stream.getvalue())


def assert_reads(readings, expected, columns=TEMPERATURES, towers=None):
    """The readings equal `expected` to the files' rounding. `towers` renames its towers."""
    frame = readings.frame
    expected = expected.assign(tower=expected["tower"].replace(towers or {}))
    expected = expected.sort_values(["tower", "time"])
    frame = frame.sort_values(["tower", "time"])
    assert frame["tower"].tolist() == expected["tower"].tolist()
    assert frame["time"].tolist() == expected["time"].tolist()
    for name in columns:
        limits = {"atol": 0.011} if name.endswith("_c") else {"rtol": 2e-4}
        np.testing.assert_allclose(frame[name], expected[name], err_msg=name, **limits)
