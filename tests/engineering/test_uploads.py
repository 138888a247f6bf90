import numpy as np
import pandas as pd
import pytest

from ctcore.engineering.fill_fit import example_tests
from ctcore.engineering.tables import SavedTable
from ctcore.engineering.uploads import Source, mapped_tests, read_upload, recognise_tests
from ctcore.readings.sources import SourceFile
from ctcore.results import InputError
from ctcore.store.documents import decode, encode

TESTS = example_tests().drop(columns="run")


def uploaded(text, encoding="utf-8"):
    return read_upload(SourceFile("tests.csv", text.encode(encoding)))[0]


@pytest.mark.parametrize(
    ("headers", "scale", "dialect", "encoding"),
    [
        (list(TESTS), (1, 0), {}, "utf-8"),
        (["Hot water (°F)", "L/G", "KaV/L"], (1.8, 32), {}, "utf-8-sig"),
        (["Hot water", "Water to air ratio", "Merkel number"], (1.8, 32), {"sep": "\t"}, "utf-16"),
        (
            ["Teplá voda [°C]", "L/G", "Merkelovo číslo"],
            (1, 0),
            {"sep": ";", "decimal": ","},
            "cp1250",
        ),
    ],
)
def test_fill_tests_are_recognised_and_converted(headers, scale, dialect, encoding):
    written = TESTS.assign(hot_water_c=TESTS["hot_water_c"] * scale[0] + scale[1]).round(4)
    table = uploaded(written.set_axis(headers, axis=1).to_csv(index=False, **dialect), encoding)
    tests, (how_read,) = mapped_tests(table, recognise_tests(table))
    pd.testing.assert_frame_equal(tests, TESTS, check_like=True)
    assert ("in °F" in how_read.message) == (scale[1] == 32)


def test_a_mapping_that_gives_no_tests_is_refused():
    with pytest.raises(InputError, match="The tests need L/G"):
        mapped_tests(TESTS, {"merkel_number": Source("merkel_number")})
    with pytest.raises(InputError, match="chosen twice"):
        mapped_tests(TESTS, dict.fromkeys(["merkel_number", "water_air_ratio"], Source("a")))


def test_dates_become_the_time_and_other_text_is_left_out():
    rows = "".join(f"{day}.06.2024 10:00;Eva;{day};{day * day}\n" for day in range(10, 20))
    table, findings = read_upload(SourceFile("runs.csv", f"Date;By;x;y\n{rows}".encode()))
    assert findings[-1].message == "Columns without numbers are not used: By."
    assert list(table) == ["time", "x", "y"]
    assert table["time"].iloc[-1] == pd.Timestamp("2024-06-19 10:00")


def test_a_saved_table_comes_back_as_it_was():
    table = pd.DataFrame({"time": pd.to_datetime(["2024-06-01", None]), "=a": [0.1, np.nan]})
    back = decode(SavedTable, encode(SavedTable.of("x.csv", table))).frame()
    pd.testing.assert_frame_equal(back, table, check_dtype=False)
    with pytest.raises(InputError, match="Data page"):
        SavedTable.of("long.csv", pd.DataFrame(np.zeros((60_000, 2))))
