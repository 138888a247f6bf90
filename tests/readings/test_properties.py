"""Random tables in random dialects read back, and no bytes raise anything but `InputError`."""

import contextlib

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ctcore.readings.read import read_readings
from ctcore.readings.sources import SourceFile
from ctcore.readings.table import read_table
from ctcore.results import InputError
from tests.readings.exports import ALL, LAYOUTS, assert_reads, rows_of, text, workbook

QUICK = settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
# The code page, then the words for time, tower and each of ALL.
LANGUAGES = [
    "cp1252|Timestamp|Tower|Cold water temp|Wet bulb|Water flow|Heat load",
    "cp1250|Datum a čas|Věž|Teplota ochlazené vody|Vlhký teploměr|Průtok vody|Tepelný výkon",
    "cp1251|Время|Градирня|Охлажденная вода|Мокрый термометр|Расход воды|Тепловая нагрузка",
    "cp1252|Zeit|Kühlturm|Kaltwassertemperatur|Feuchtkugeltemperatur|Durchfluss|Wärmeleistung",
    "cp1252|Fecha|Torre|Temperatura agua fría|Bulbo húmedo|Caudal de agua|Carga térmica",
]
# A unit, and the factor and offset that give it from the readings' own.
SCALES = [("°C", 1, 0), ("°F", 1.8, 32), ("K", 1, 273.15)]
FLOWS = [("t/h", 1, 0), ("kg/s", 1 / 3.6, 0), ("m3/h", 1 / 0.998, 0), ("gpm", 4.41169, 0)]
LOADS = [("MW", 1, 0), ("kW", 1000, 0), ("GJ/h", 3.6, 0), ("MMBtu/h", 3.412142, 0)]
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%m/%d/%y", "%d.%m.%y"]
MARKS = [("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ",")]


@st.composite
def plants(draw):
    """Readings that reach a day past the 12th, so that the order of day and month is decidable."""
    random = np.random.default_rng(draw(st.integers(0, 999)))
    end = pd.Timestamp(draw(st.integers(2001, 2030)), draw(st.integers(1, 12)), 14, 23)
    time = pd.date_range(end=end, periods=draw(st.integers(30, 90)), freq="h")
    wet = draw(st.integers(-2, 24)) + random.normal(0, 1.5, len(time))
    flow = draw(st.sampled_from([90, 1500, 66_000]))
    towers = [
        {
            "time": time,
            "tower": name,
            "cold_water_c": 15 + 0.6 * wet + random.normal(0, 0.5, len(time)),
            "wet_bulb_c": wet,
            "water_flow_t_h": flow * random.uniform(0.9, 1.1, len(time)),
            "heat_load_mw": flow / 90 * random.uniform(0.9, 1.1, len(time)),
        }
        for name in draw(st.sampled_from([["1"], ["1", "2"], ["1A", "1B", "2A"], ["9", "10"]]))
    ]
    return pd.concat(map(pd.DataFrame, towers), ignore_index=True)


def laid_out(layout, frame, words, headers):
    """The header, then the rows. `frame` already holds the cells as they are to be written."""
    time, tower = words
    if layout == "a tower column":
        return [time, tower, *headers.values()], frame[["time", "tower", *ALL]].to_numpy().tolist()
    first = frame.drop_duplicates("time")
    series = {headers["wet_bulb_c"]: first["wet_bulb_c"]}
    for name, rows in frame.groupby("tower"):
        series |= {f"{tower} {name} {headers[c]}": rows[c] for c in ALL if c != "wet_bulb_c"}
    if layout == "columns for each tower":
        return [time, *series], rows_of(first["time"], *series.values())
    rows = [row for tag, cells in series.items() for row in rows_of(tag, first["time"], cells)]
    return ["Tag", time, "Value"], rows


@QUICK
@given(plants(), st.data())
def test_a_random_table_in_a_random_dialect_reads_back(plant, data):
    def any_of(*options):
        return data.draw(st.sampled_from(options))

    code_page, *words = any_of(*LANGUAGES).split("|")
    as_workbook = any_of(False, False, False, True)
    marks = str.maketrans(dict(zip(",.", any_of(*MARKS), strict=True)))
    shape, case = any_of("{} [{}]", "{} ({})", "{}, {}", "{} {}"), any_of(str, str.upper, str.lower)
    cells, headers = plant.copy(), {}
    for name, word, units in zip(ALL, words[2:], (SCALES, SCALES, FLOWS, LOADS), strict=True):
        unit, factor, offset = any_of(*units)
        headers[name] = shape.format(case(word), unit)
        cells[name] = plant[name] * factor + offset
        if not as_workbook:
            cells[name] = cells[name].map(lambda value: f"{value:,.4f}".translate(marks))
    if not as_workbook:
        pattern = f"{any_of(*DATES)} {any_of('%H:%M', '%H:%M:%S', '%I:%M %p')}"
        cells["time"] = plant["time"].dt.strftime(pattern)
    layout = any_of("a tower column", "columns for each tower", "a tag in each row")
    header, rows = laid_out(layout, cells, words[:2], headers)
    rows = any_of(
        rows, rows[::-1], data.draw(st.randoms(use_true_random=True)).sample(rows, len(rows))
    )
    for extra in data.draw(st.lists(st.sampled_from([[], header, rows[0]]), max_size=3)):
        rows.insert(data.draw(st.integers(0, len(rows))), extra)
    rows = [*any_of([], [["Report"], []], [["Plant:", "North"]]), header, *rows]
    rows += any_of([], [["End of report"]], [[], ["Total", 1, 2]])
    if as_workbook:
        file = workbook({"Data": rows})
    else:
        dialect = {"lineterminator": any_of("\n", "\r\n"), "quoting": any_of(0, 1)}
        encoding = any_of("utf-8", "utf-8-sig", "utf-16", code_page)
        file = text(rows, any_of(",", ";", "\t", "|"), encoding, **dialect)

    readings = read_readings(file)

    assert_reads(readings, plant, ALL)
    assert sum(readings.row_counts.values()) == sum(map(bool, rows))


def read_or_refuse(content):
    file = SourceFile("upload.csv", content)
    with contextlib.suppress(InputError):
        read_table(file)
    with contextlib.suppress(InputError):
        frame = read_readings(file).frame
        assert frame["cold_water_c"].notna().any()
        assert not np.isinf(frame.select_dtypes("number")).any(axis=None)
        assert "time" not in frame or not frame.duplicated(["tower", "time"]).any()


@QUICK
@given(
    st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\xff\xfe", b"<table>"]),
    st.binary(max_size=300),
)
def test_arbitrary_bytes(start, rest):
    read_or_refuse(start + rest)


CELLS = [
    *("", "Time", "Date", "Hour", "Year", "Month", "Day", "Tower", "Tag", "Value", "Quality"),
    *("Cold water", "CT1 CWT", "CT2 CWT", "Wet bulb", "Hot water", "Range", "Flow", "Q", "RH"),
    *("Dry bulb", "Heat load", "Altitude", "Pressure", "°F", "gpm", "Total", "Good", "Bad", '"'),
    *("0", "1", "2", "20.5", "21,5", "1.234", "-9999", "1e308", "45413.5", "1714521600", "PM"),
    *("2024-05-01 13:00", "2024-05-01T14:00Z", "01/02/2024", "13/02/24", "24:00", "9999-12-31"),
]


@QUICK
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=6), max_size=9), st.sampled_from(",;\t "))
def test_a_jumble_of_likely_cells(rows, separator):
    read_or_refuse("\n".join(map(separator.join, rows)).encode())


@QUICK
@given(st.sampled_from(sorted(LAYOUTS.glob("*.*[vx]"))), st.data())
def test_a_damaged_export(path, data):
    content = bytearray(path.read_bytes()[: None if path.suffix == ".xlsx" else 1500])
    for _ in range(data.draw(st.integers(1, 5))):
        start = data.draw(st.integers(0, len(content)))
        patch = data.draw(st.binary(max_size=4) | st.sampled_from(CELLS).map(str.encode))
        content[start : start + data.draw(st.integers(0, 30))] = patch
    read_or_refuse(bytes(content))
