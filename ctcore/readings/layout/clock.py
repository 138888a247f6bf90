"""Which columns give the time, and the times that they give together."""

import re
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ctcore.readings.files.cells import Cells
from ctcore.readings.files.sections import Section
from ctcore.readings.headers.header import parse_header
from ctcore.readings.headers.vocabulary import fold
from ctcore.readings.mapping import TIME, Choices
from ctcore.readings.values.date_order import day_numbers
from ctcore.readings.values.dates import month_numbers, time_parts
from ctcore.readings.values.times import (
    DAY,
    HOUR,
    Times,
    numeric_time_kind,
    times_from_numbers,
    times_from_text,
    times_of_day,
)
from ctcore.results import Finding, Floats, InputError

# A column's name by its part: "date" (perhaps with the time of day), "number" (the same as a
# number), "clock", "year", "month", "day", "hour" or "minute".
Clock: TypeAlias = dict[str, str]

_PARTS = ("year", "month", "day", "hour", "minute")
_DATE_IN_TITLE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./-] ?\d\d?[./-] ?\d{4}")
_LEADING_NUMBER = re.compile(
    r"(\d+(?:[.,]\d+)?(?:[eE]\+?\d\d?)?)(?: ?[-–] ?\d\d?)?\.? ?(?:h|ч|hod\.?)?"
)


def find_clocks(section: Section, choices: Choices) -> list[Clock]:
    """One clock, or one for each tag where every tag brings its own time column."""
    chosen = {name: choice.meaning for name in section.columns if (choice := choices.column(name))}
    only_chosen = TIME in choices.exclusive and (
        TIME in chosen.values() or all(choice.meaning != TIME for choice in choices.given.columns)
    )
    parts = {
        name: _part(name, cells, insisted=name in chosen)
        for name, cells in section.columns.items()
        if chosen.get(name, None if only_chosen else TIME) == TIME
    }
    for name in chosen:
        if name in parts and not parts[name] and choices.is_given(name):
            raise InputError(
                f"{section.place}: “{name}” holds no dates or times that can be read, such as "
                "2024-05-01 13:00. Choose another column, or leave it out."
            )
    groups: list[Clock] = []
    apart = True
    for name, cells in section.columns.items():
        if not (part := parts.get(name)):
            apart = apart or bool(cells.sample)
            continue
        dated = part in ("date", "number")
        if not groups or (apart and dated and _dates(groups[-1])):
            groups.append({})
        earlier = _dates(groups[-1]) if dated else None
        if earlier is None:
            groups[-1].setdefault(part, name)
        elif _prefer(name, earlier, section):
            groups[-1] = {k: v for k, v in groups[-1].items() if v != earlier} | {part: name}
        apart = False
    clocks = [clock for group in groups if (clock := _complete(group, section))]
    # A date of calibration or export among the readings is no clock.
    variety = [max(len(set(section.columns[n].sample)) for n in c.values()) for c in clocks]
    return [
        clock
        for clock, count in zip(clocks, variety, strict=True)
        if count >= max(variety) / 10 or _is_of_a_tag(clock)
    ]


def _dates(clock: Clock) -> str | None:
    return clock.get("date") or clock.get("number")


def _is_of_a_tag(clock: Clock) -> bool:
    header = parse_header(_dates(clock) or "")
    return bool(header.concepts - {"time", "filler"}) or header.is_only("time")


def _prefer(name: str, earlier: str, section: Section) -> bool:
    """Of two timestamps side by side: the finer, then the local, then the first."""
    new, old = (len(set(section.columns[n].sample)) for n in (name, earlier))
    in_utc = (
        "utc" in parse_header(earlier).concepts or section.columns[earlier].sample[0][-1] == "Z"
    )
    return new > 1.1 * old or (in_utc and new >= 0.9 * old)


def _part(name: str, cells: Cells, *, insisted: bool) -> str | None:
    sample = cells.sample[:: max(len(cells.sample) // 60, 1)]
    if not sample:
        return None
    header = parse_header(name)
    timely = insisted or bool(header.concepts & {"time", "utc", "day", "hour"})
    dated, clocked = np.mean([time_parts(text) for text in sample], axis=0)
    if dated > (0.2 if timely else 0.6):
        return "date"
    if clocked > 0.6:
        return "clock"
    if header.meaning and not insisted and "time" not in header.concepts:
        return None
    values = np.array([_number(text) for text in sample])
    if np.isfinite(values).mean() < 0.6:
        return None
    if (timely or name == "Column 1") and numeric_time_kind(values):
        return "number"
    for part in _PARTS:
        if header.is_only(part, besides=("time", "utc", "day", "length")):
            return part
    # Spanish has one word for the hour and the time, and German's "Tag" is English's "tag".
    if fold(name) == "tag":
        return "day"
    if fold(name) in ("hr", "mm", "min"):
        return "hour" if fold(name) == "hr" else None
    return "hour" if (insisted or header.is_only("time")) and np.nanmax(values) <= 2400 else None


def _complete(clock: Clock, section: Section) -> Clock | None:
    if _dates(clock):
        kept = {part: name for part, name in clock.items() if part not in ("year", "month", "day")}
        dates = section.columns[_dates(clock) or ""].sample
        if len({re.sub(r"^.*?(\d\d?:\d\d|$)", r"\1", text, count=1) for text in dates} - {""}) > 2:
            return {part: name for part, name in kept.items() if part in ("date", "number")}
        return kept
    if {"year", "month"} <= clock.keys():
        return clock
    if ("clock" in clock or "hour" in clock) and _title_date(section):
        return {part: name for part, name in clock.items() if part in ("clock", "hour", "minute")}
    return None


def _title_date(section: Section) -> str | None:
    """A day's log sheet gives its date once."""
    texts = (*reversed(section.title), section.sheet, section.file)
    return next((found[0] for text in texts if (found := _DATE_IN_TITLE.search(text))), None)


def _number(text: str) -> float:
    if number := _LEADING_NUMBER.fullmatch(text):
        return float(number[1].replace(",", "."))
    return month_numbers().get(fold(text).rstrip(".")) or np.nan


def _numbers(cells: Cells) -> Floats:
    texts, codes = cells.distinct
    return np.array([_number(text) for text in texts.to_pylist()])[codes]


def read_clock(section: Section, clock: Clock, choices: Choices, findings: list[Finding]) -> Times:
    columns = {part: section.columns[name] for part, name in clock.items()}
    where = f"{section.place}, “{next(iter(clock.values()))}”"
    hourly = "clock" in clock or "hour" in clock
    if hourly:
        # A log that is kept by hand gives the date on each day's first row only.
        for part in columns.keys() & {"date", "number", "year", "month", "day"}:
            if columns[part].filled.mean() < 0.6:
                columns[part] = columns[part].filled_down()
    if "number" in columns:
        values = _numbers(columns["number"])
        times = times_from_numbers(values, numeric_time_kind(values) or "serial")
    elif "year" in columns:
        pieces = [_numbers(columns[p]) if p in columns else np.ones(1) for p in _PARTS[:3]]
        year, month, day = (np.nan_to_num(p.clip(0, 9999), nan=-1).astype(np.int64) for p in pieces)
        times = Times(np.where(year < 0, np.nan, day_numbers(year, month, day)) * DAY)
    else:
        dates = columns.get("date") or Cells.of([_title_date(section)] * len(section.lines))
        many = hourly and len(set((columns.get("clock") or columns["hour"]).sample)) >= 6
        times = times_from_text(dates, where, choices, findings, hourly=many)
    if times.offsets is None and any(_is_utc(name) for name in clock.values()):
        times = replace(times, offsets=np.zeros(len(times.seconds)))
    if not hourly or (
        np.nanmax(times.seconds % DAY, initial=0) % (DAY - 1) > 0 and "number" in clock
    ):
        return times
    since_midnight = _since_midnight(columns, where, findings)
    return replace(times, seconds=np.floor(times.seconds / DAY) * DAY + since_midnight)


def _is_utc(name: str) -> bool:
    """“Time (GMT+8)” is the plant's own clock."""
    return "utc" in parse_header(name).concepts and not re.search(r"(?i)(utc|gmt) ?[+−-]", name)


def _since_midnight(columns: dict[str, Cells], where: str, findings: list[Finding]) -> Floats:
    if "clock" in columns:
        seconds = times_of_day(columns["clock"])
        # Excel shows midnight as 0, and a time without its format as a fraction of a day.
        plain = _numbers(columns["clock"]) if (seconds < 0).any() else seconds
        return np.where(seconds < 0, np.where(plain <= 1, np.round(plain * DAY), np.nan), seconds)
    hours = _numbers(columns["hour"])
    known = hours[np.isfinite(hours)]
    highest = np.percentile(known, 99) if known.size else 0
    if highest <= 1 and np.any(known % 1):
        return np.round(hours * DAY)
    if highest > 25:
        return np.where(
            (hours <= 2400) & (hours % 100 < 60), hours // 100 * HOUR + hours % 100 * 60, np.nan
        )
    if highest >= 24 and known.min() >= 1:
        message = f"{where}: the hours run from 1 to 24, and were read as 01:00 to midnight."
        findings.append(Finding("hours_from_one", "info", message))
    minutes = _numbers(columns["minute"]) if "minute" in columns else np.zeros(1)
    if (
        "minute" not in columns
        and set(np.round(known % 1, 2)) <= {0, 0.1, 0.15, 0.2, 0.3, 0.4, 0.45, 0.5}
        and np.any(np.round(known % 1, 2) == 0.3)
    ):
        # 8.30 is half past eight.
        hours, minutes = np.floor(hours), np.round(hours % 1 * 100)
    return np.where((hours <= 25) & (minutes < 60), np.round(hours * HOUR + minutes * 60), np.nan)
