"""An argument is used, reported as unused, or refused by name."""

import io

import numpy as np
import pandas as pd
import pytest

from ctcore.readings.read import read_readings
from ctcore.readings.sources import SourceFile
from ctcore.results import InputError
from tests.plants import hours
from tests.readings.exports import COLD1, TIME, WET, simple, table

NEVER_RIGHT = [["a"], {"a": 1}, {1: "a"}, b"a", 1j, object(), np.arange(2), pd.Series([1, 2])]
WRONG = {
    "columns": ["a", 5, [], {"cold_water_c": 5}, {"cold_water_c": [["a"]]}],
    "units": ["a", 5, {"cold_water_c": None}],
    "pressure_kpa": ["a", True, np.nan],
    "altitude_m": ["300", True, np.inf],
    "day_first": ["no", 2],
    "decimal": [5, ";"],
    "encoding": [1250],
    "time_zone": [1],
    "tower": [True],
    "tower_per_file": ["no"],
    "average_repeats": ["no"],
    "mapping": ["a", {}],
}


@pytest.mark.parametrize("name", WRONG)
def test_an_option_of_a_wrong_type_is_refused_by_name(name):
    for value in NEVER_RIGHT + WRONG[name]:
        with pytest.raises(InputError, match=f"{name}= must be"):
            read_readings(simple(), **{name: value})


def test_numpy_numbers_are_numbers():
    readings = read_readings(simple(), altitude_m=np.int64(0), tower=np.int64(3))
    assert readings.mapping.pressure_kpa == pytest.approx(101.325)


@pytest.mark.parametrize("source", [5, b"a,b", {"a": 1}, [[]], np.array(1), SourceFile("a", "b")])
def test_a_source_of_a_wrong_type(source):
    with pytest.raises(InputError, match=r"must be a path|as bytes"):
        read_readings(source)


def test_a_closed_file():
    stream = io.BytesIO()
    stream.close()
    with pytest.raises(InputError, match="cannot be read"):
        read_readings(stream)


def test_a_data_frame_is_refused_with_a_remedy_that_works():
    with pytest.raises(InputError, match=r"not a table in memory.*StringIO"):
        read_readings(hours())
    read = read_readings(io.StringIO(hours().to_csv())).frame
    np.testing.assert_allclose(read["cold_water_c"], hours()["cold_water_c"])


@pytest.mark.parametrize(
    ("key", "unused"),
    [("hot_water_c", True), ("Xq", True), ("cold_water_c", False), ("CWT", False)],
)
def test_a_unit_that_no_column_takes_is_reported(key, unused):
    file = table({"Time": TIME, "CWT": COLD1, "WBT": WET, "Xq": WET})
    findings = read_readings(file, units={key: "degC"}).findings
    assert any(finding.code == "unit_unused" for finding in findings) == unused


@pytest.mark.parametrize(
    ("names", "severities"),
    [(["01", "1"], ["warning"]), (["a", "A"], ["info"]), (["1", "2"], []), (["A", "A "], [])],
)
def test_spellings_that_become_one_tower_are_reported(names, severities):
    file = table({"Time": TIME, "Tower": names * 180, "CWT": COLD1, "WBT": WET})
    findings = read_readings(file).findings
    assert [f.severity for f in findings if f.code == "towers_merged"] == severities
