"""Dates and times as systems and people write them."""

import numpy as np
import pandas as pd
import pytest

from ctcore.readings.mapping import AmbiguityError
from ctcore.readings.read import read_readings
from ctcore.results import InputError
from tests.findings import codes
from tests.readings.exports import (
    COLD1,
    ONE,
    TIME,
    WET,
    assert_reads,
    commas,
    rows_of,
    simple,
    stamps,
    table,
    workbook,
)

SERIAL = (TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
UNIX = (TIME - pd.Timestamp(0)) // pd.Timedelta(seconds=1)
DAY, HOUR = TIME.dt.day.astype(str), TIME.dt.hour.astype(str)
HOUR_ENDING = stamps("%d.%m.%Y %H:%M").where(
    TIME.dt.hour > 0, stamps("%d.%m.%Y 24:00", TIME - pd.Timedelta(days=1))
)


def log(times, **options):
    """A log at these times, whose cold water counts its rows."""
    cold = list(20 + np.arange(len(times)) % 100 / 10)
    return table({"Time": list(times), "Cold water °C": cold, "Wet bulb °C": 10.5}, **options)


def times_of(readings):
    return readings.frame["time"].tolist()


@pytest.mark.parametrize(
    "pattern",
    [
        *("%Y-%m-%dT%H:%M:%S.000Z", "%Y-%m-%d %H:%M:%S+02:00", "%Y-%m-%d %H:%M:%S -0500"),
        *("%Y-%m-%d %H:%M:%S.0000000 +02:00", "%Y-%m-%dT%H:%M+02:00[Europe/Prague]"),
        *("%Y/%m/%d %H:%M", "%Y.%m.%d %H:%M", "%Y-%m-%d-%H.%M.%S", "%Y-%m-%d_%H-%M-%S"),
        *("%Y-%m-%d-%H.%M.%S.000000", "%Y-%m-%d %H", "%Y-%m-%dT%H", "%Y-%b-%d %H:%M"),
        *("%Y%m%d%H%M", "%Y%m%d%H", "%Y%m%dT%H%M%SZ", "%Y%m%d %H:%M", "%Y%m%d:%H%M"),
        *("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%d/%m/%y %H:%M", "%m/%d/%y %I:%M %p"),
        *("%d-%m-%Y %H:%M:%S", "%m-%d-%Y %I:%M%p", "%y-%m-%d %H:%M", "%y/%m/%d %H:%M"),
        *("%d. %m. %Y %H:%M", "%d.%m.%y %H.%M", "%d.%m.%Y, %H:%M Uhr", "%d.%m.%Y %H:%M:%S,000"),
        *("%d.%m.%Y г. %H:%M", "%d.%m.%Y %H:%M MESZ", "%d.%m.%Y %H:%M SELČ", "%d.%m.%Y %H:%M ч"),
        *("%H:%M %d.%m.%Y", "%I:%M %p %m/%d/%Y", "%H:%M:%S %Y-%m-%d", "%d/%m/%Y %Hh%M"),
        *("%d %B %Y %H:%M", "%B %d, %Y %I:%M %p", "%b %d, %Y, %I %p", "%d%b%Y:%H:%M:%S"),
        *("%a %b %d %H:%M:%S %Y", "%a, %d %b %Y %H:%M:%S GMT", "%A, %B %d, %Y %I:%M:%S %p"),
        *("%a %b %d %Y %H:%M:%S GMT+0200 (Central European Summer Time)", "%d/%b/%Y:%H:%M:%S"),
        *("%d. května %Y %H:%M", "%d мая %Y г., %H:%M", "%d. Mai %Y %H:%M", "%d-may.-%y %H:%M"),
        *("%d de mayo de %Y %H:%M", "%d.V.%Y %H:%M", "%m/%d/%Y %I:%M:%S\u202f%p"),
        *("%m/%d/%Y %I:%M:%S.000 %p", "%m/%d/%Y %I:%M %p (UTC-05:00)", "'%d.%m.%Y %H:%M"),
        *("%d.%m.%Y %H:00 - %H:59", "%d.%m.%Y %H:00-%H:59", "%d.%m.%Y %H:00 - %d.%m.%Y %H:59"),
        *('="%Y-%m-%d %H:%M"', "%d.%m.%Y\u00a0%H:%M", "%m/%d/%Y  %H:%M", "%m.%d.%Y %H:%M"),
    ],
)
def test_one_column(pattern):
    assert_reads(read_readings(simple(stamps(pattern))), ONE)


WRITTEN = {
    "Spanish halves of the day": stamps("%d/%m/%Y %I:%M ")
    + np.where(TIME.dt.hour < 12, "a.\u00a0m.", "p.\u00a0m."),
    "a date alone at midnight": stamps("%m/%d/%Y %I:%M:%S %p").str.replace(" 12:00:00 AM", ""),
    "an ISO date alone at midnight": stamps("%Y-%m-%d %H:%M").str.replace(" 00:00", ""),
    "24:00": HOUR_ENDING,
    "24:00 in ISO form": HOUR_ENDING.str.replace(r"(..)\.(..)\.(....)", r"\3-\2-\1", regex=True),
    "serials": SERIAL,
    "serials to three decimals": SERIAL.round(3),
    "serials to two decimals": SERIAL.round(2),
    "serials with a comma": commas(SERIAL.round(5)),
    "some cells lost their format": stamps("%d.%m.%Y %H:%M").where(TIME.dt.day != 7, SERIAL),
    "Unix seconds": UNIX,
    "Unix milliseconds": UNIX * 1000,
    "Unix nanoseconds": UNIX * 10**9,
    "a second early": TIME - pd.Timedelta(seconds=1),
    "a logger's jitter": TIME + pd.to_timedelta(np.arange(360) * 7 % 41 - 20, unit="s"),
    "a round walked by hand": TIME + pd.to_timedelta(np.arange(360) * 7 % 19 - 9, unit="min"),
    "two formats": stamps("%d.%m.%Y %H:%M").where(TIME.dt.day < 9, stamps("%Y-%m-%d %H:%M")),
}


@pytest.mark.parametrize("name", WRITTEN)
def test_other_ways_to_write_a_time(name):
    assert_reads(read_readings(simple(WRITTEN[name])), ONE)


SPLIT = {
    "date and time": {"Date": stamps("%d/%m/%Y"), "Time": stamps("%I:%M %p")},
    "time and date": {"Uhrzeit": stamps("%H:%M"), "Datum": stamps("%d.%m.%Y")},
    "with a weekday": {"Day": stamps("%a"), "Date": stamps("%d.%m.%Y"), "Time": stamps("%H:%M")},
    "numbers": {"Rok": 2024, "Měsíc": 5, "Den": DAY, "Hodina": HOUR},
    "German numbers": {"Jahr": 2024, "Monat": "Mai", "Tag": DAY, "Stunde": HOUR, "Minute": 0},
    "short names": {"YEAR": 2024, "MO": 5, "DY": DAY, "HR": HOUR},
    "a buoy's names": {"YY": 2024, "MM": "05", "DD": DAY, "hh": HOUR, "mm": "00"},
    "day of the year": {"Year": 2024, "DOY": TIME.dt.day_of_year, "Hour": HOUR},
    "packed": {"Date": stamps("%Y%m%d"), "Time": stamps("%H%M")},
    "packed with seconds": {"Date": stamps("%Y%m%d"), "Time": stamps("%H%M%S")},
    "serial and fraction": {"Date": SERIAL // 1, "Time": SERIAL % 1},
    "dotted clock": {"Datum": stamps("%d.%m.%Y"), "Zeit": stamps("%H.%M")},
    "dotted clock with seconds": {"Datum": stamps("%d.%m.%Y"), "Zeit": stamps("%H.%M.%S")},
    "dashed clock": {"Дата": stamps("%d.%m.%Y"), "Время": stamps("%H-%M")},
    "spans of hours": {"Datum": stamps("%d.%m.%Y"), "Hodina": stamps("%H:00-%H:59")},
    "from and to": {"Datum": stamps("%d.%m.%Y"), "Von": stamps("%H:00"), "Bis": stamps("%H:59")},
    "halves apart": {"Date": stamps("%m/%d/%Y"), "Time": stamps("%I:%M"), "AM/PM": stamps("%p")},
    "midnight beside the date": {"Date": stamps("%Y-%m-%d 00:00:00"), "Time": stamps("%H:%M")},
    "a database's empty date": {"Date": stamps("%Y-%m-%d"), "Time": stamps("1899-12-30 %H:%M")},
    "start and end": {"Start": TIME, "End": TIME + pd.Timedelta(hours=1)},
    "UTC and local": {"Time UTC": TIME - pd.Timedelta(hours=2), "Local time": TIME},
    "a date of export first": {"Exported": "2024-06-01 08:00", "Time": TIME},
    "no header": {"": TIME},
    "serials under any name": {"Taken": SERIAL},
    "row numbers in the range of serials": {"": list(range(45_000, 45_360)), "Time": TIME},
    "an hour meter": {"Time": TIME, "Rain": 0.5, "Running time": 45_000.5 + TIME.index.to_series()},
    "an index first": {"": list(range(360)), "Time": TIME},
    "the date once a day": {"Date": stamps("%d.%m.%Y").where(HOUR == "0", ""), "Hour": HOUR},
}


@pytest.mark.parametrize("name", SPLIT)
def test_time_in_several_columns(name):
    readings = read_readings(table(SPLIT[name] | {"Cold water": COLD1, "Wet bulb": WET}, ";"))
    assert_reads(readings, ONE)
    assert "humidity_pct" not in readings.frame


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
def test_one_late_date_settles_the_whole_column(pattern):
    times = pd.Series(pd.date_range("2024-03-01 08:00", periods=13, freq="D"))
    assert times_of(read_readings(log(stamps(pattern, times)))) == times.tolist()


@pytest.mark.parametrize(
    "dates", [["03/04/2024 08:00", "03/04/2024 09:00"], [f"01/{m:02}/2024" for m in range(1, 13)]]
)
def test_dates_that_read_both_ways_are_asked_about(dates):
    with pytest.raises(AmbiguityError, match="day or with the month first"):
        read_readings(log(dates))
    for day_first in (True, False):
        expected = pd.to_datetime(dates, dayfirst=day_first).tolist()
        assert times_of(read_readings(log(dates), day_first=day_first)) == expected


@pytest.mark.parametrize(("stated", "month"), [("dd/mm/yyyy", 4), ("MM/DD/YYYY", 3)])
def test_a_format_in_the_header_settles_the_order(stated, month):
    readings = read_readings(table({f"Date ({stated})": ["03/04/2024"], "CWT": 20, "WBT": 10}))
    assert times_of(readings)[0].month == month


def test_successive_days_settle_the_order_aloud():
    readings = read_readings(log(stamps("%d/%m/%Y %H:%M")[:100]))
    assert times_of(readings) == TIME[:100].tolist()
    assert "date_order_inferred" in codes(readings)


def test_one_days_file_follows_the_plants_earlier_files():
    earlier = read_readings(log(stamps("%m/%d/%Y %H:%M")))
    readings = read_readings(log(["06/02/2024 08:00"]), mapping=earlier.mapping)
    assert times_of(readings) == [pd.Timestamp("2024-06-02 08:00")]


def test_both_orders_in_one_column_are_refused():
    times = pd.Series(pd.date_range("2024-03-01", "2024-04-30", freq="6h"))
    mixed = stamps("%d/%m/%Y %H:%M", times).where(times.dt.month == 3, stamps("%m/%d/%Y", times))
    with pytest.raises(InputError, match="mixes dates"):
        read_readings(log(mixed))


def test_an_order_that_the_file_contradicts_is_not_followed_silently():
    readings = read_readings(simple(stamps("%m/%d/%Y %H:%M")), day_first=True)
    assert_reads(readings, ONE)
    assert "date_order_overruled" in codes(readings)


def swapped_by_excel(times, pattern):
    return [t.replace(month=t.day, day=t.month) if t.day <= 12 else f"{t:{pattern}}" for t in times]


@pytest.mark.parametrize("pattern", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"])
@pytest.mark.parametrize("newest_first", [False, True])
def test_dates_that_excel_swapped_are_mended(pattern, newest_first):
    rows = rows_of(swapped_by_excel(TIME, pattern), COLD1, WET)[:: -1 if newest_first else 1]
    readings = read_readings(workbook({"Data": [["Time", "Cold water", "Wet bulb"], *rows]}))
    assert_reads(readings, ONE)
    assert "dates_swapped" in codes(readings, "warning")


def test_swapped_dates_are_mended_after_a_save_as_csv():
    assert_reads(read_readings(simple(swapped_by_excel(TIME, "%d/%m/%Y %H:%M"))), ONE)


def test_swapped_dates_are_mended_as_serials_and_in_a_weekly_log():
    def serial(time):
        return (time - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)

    cells = [
        c if isinstance(c, str) else serial(c) for c in swapped_by_excel(TIME, "%d/%m/%Y %H:%M")
    ]
    assert_reads(read_readings(simple(cells)), ONE)
    weeks = pd.date_range("2023-11-20", periods=18, freq="7D")
    assert times_of(read_readings(log(swapped_by_excel(weeks, "%Y-%m-%d")))) == weeks.tolist()


def test_the_hours_run_in_a_day_are_no_time_of_day():
    columns = {"Date": stamps("%Y-%m-%d")[::24], "Hours": 22, "CWT": 20, "WBT": 10}
    assert times_of(read_readings(table(columns))) == TIME[::24].tolist()


def test_a_true_record_in_any_order_is_left_alone():
    times = pd.Series(pd.date_range("2024-01-01", periods=900, freq="9h")).sample(
        frac=1, random_state=0
    )
    readings = read_readings(log(times))
    assert times_of(readings) == sorted(times)
    assert not codes(readings, "warning")


@pytest.mark.parametrize("offsets", [False, True])
def test_the_hour_that_autumn_repeats_is_averaged_aloud(offsets):
    local = pd.date_range("2024-10-26 20:00", periods=12, freq="h", tz="Europe/Prague")
    readings = read_readings(log(local if offsets else local.tz_localize(None)))
    cold = readings.frame.set_index("time")["cold_water_c"]
    assert len(cold) == 11
    assert cold["2024-10-27 02:00"] == pytest.approx(20.65)
    assert "repeated_times" in codes(readings, "info")


def test_the_hour_that_spring_skips_is_not_invented():
    local = pd.date_range("2024-03-30 20:00", periods=12, freq="h", tz="Europe/Prague")
    assert times_of(read_readings(log(local))) == local.tz_localize(None).tolist()


def test_utc_is_put_on_the_plants_clock():
    utc = stamps("%Y-%m-%dT%H:%MZ", TIME - pd.Timedelta(hours=2))
    assert_reads(read_readings(simple(utc), time_zone="Europe/Prague"), ONE)
    towers = table({"Time": stamps("%Y-%m-%d %H:%M+02:00"), "Cold water": COLD1})
    weather = table({"Time": utc, "Wet bulb": WET}, name="weather.csv")
    assert_reads(read_readings([towers, weather]), ONE)


def test_weather_in_utc_beside_a_local_clock_is_warned_of():
    towers = table({"Time": TIME, "Cold water": COLD1})
    weather = table({"Time (UTC)": TIME, "Wet bulb": WET}, name="weather.csv")
    assert "time_zone" in codes(read_readings([towers, weather]), "warning")


def test_faster_readings_are_averaged_and_copies_count_once():
    times = list(pd.date_range("2024-05-01", periods=8, freq="15min"))
    cold = [20, 21, 22, 23, 30, 30, 30, 34]
    readings = read_readings(table({"Time": times + times[:1], "CWT": [*cold, 20], "WBT": 10}))
    assert readings.frame["cold_water_c"].tolist() == [21.5, 31]
    assert {"averaged_to_hours", "duplicate_rows"} <= codes(readings)


@pytest.mark.parametrize(
    ("pattern", "start"),
    [
        ("%d.%m.%Y %H:%M", "2022-01-14 09:40"),
        ("%d.%m.%Y", "2022-01-01"),
        ("%d/%m/%Y", "2022-01-01"),
        ("%m/%d/%Y", "2022-01-01"),
        *((pattern, "2022-01-01") for pattern in ("%b-%y", "%B %Y", "%Y-%m", "%m/%Y", "%m.%Y")),
    ],
)
def test_a_monthly_log_is_kept_as_it_is(pattern, start):
    times = pd.Series(pd.date_range(start, periods=30, freq=pd.DateOffset(months=1)))
    assert times_of(read_readings(log(stamps(pattern, times)))) == times.tolist()


def test_a_row_with_an_unreadable_time_is_accounted_for():
    readings = read_readings(simple(stamps("%d.%m.%Y %H:%M").mask(TIME.index == 9, "31.02.2024")))
    assert_reads(readings, ONE.drop(index=9))
    assert readings.row_counts["No readable time"] == 1
    assert "rows_without_time" in codes(readings)


def test_a_mistyped_year_is_pointed_out():
    readings = read_readings(simple(TIME.mask(TIME.index == 9, pd.Timestamp("2042-05-01 09:00"))))
    assert "stray_times" in codes(readings, "warning")


@pytest.mark.parametrize("pattern", ["%d.%m. %H:%M", "%H:%M", "%m/%d  %H:%M:%S"])
def test_times_that_lack_their_date_are_not_dropped_silently(pattern):
    assert "time_unreadable" in codes(read_readings(simple(stamps(pattern))), "warning")


def test_a_twelve_hour_clock_without_its_halves_is_asked_about():
    with pytest.raises(AmbiguityError, match="different rows"):
        read_readings(simple(stamps("%Y-%m-%d %I:%M")))
