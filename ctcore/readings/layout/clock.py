"""Which columns give the time."""

import re
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from ctcore.readings.files.cells import Cells
from ctcore.readings.files.sections import Section
from ctcore.readings.headers.header import REPEAT_MARK, Certainty, parse_header
from ctcore.readings.headers.vocabulary import fold
from ctcore.readings.mapping import TIME, Choices
from ctcore.readings.values.dates import month_numbers, time_parts
from ctcore.readings.values.times import (
    DOTTED_CLOCK,
    numeric_time_kind,
)
from ctcore.results import InputError

# A column's name by its part: "date" (perhaps with the time of day), "number" (the same as a
# number), "clock", "year", "month", "day", "hour", "minute" or "half" (AM and PM).
Clock: TypeAlias = dict[str, str]

_PARTS = ("year", "month", "day", "hour", "minute")
# By name, and by whether the hour stands before it: the part and its highest value.
_SHORT_NAMES = {
    ("mm", False): ("month", 12),
    ("hr", False): ("hour", 24),
    **{(name, True): ("minute", 59) for name in ("mm", "mi", "mn", "min")},
}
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
        name: _part(name, cells, insisted=name in chosen, leading=position == 0)
        for position, (name, cells) in enumerate(section.columns.items())
        if chosen.get(name, None if only_chosen else TIME) == TIME
    }
    if "date" in parts.values():
        # Beside written dates, a number in their range is a counter or a meter.
        parts = {name: part for name, part in parts.items() if part != "number" or name in chosen}
    _add_short_names(parts, section)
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


def _add_short_names(parts: dict[str, str | None], section: Section) -> None:
    """“MM” and “HR” mean a month, a minute or an hour only by the column before them."""
    for before, name in pairwise(parts):
        if parts[before] and not parts[name] and (sample := section.columns[name].sample):
            timed = parts[before] in ("hour", "clock")
            part, highest = _SHORT_NAMES.get((fold(name.split(REPEAT_MARK)[0]), timed), (None, -1))
            if all(part_number(text) <= highest for text in sample):
                parts[name] = part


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


def _part(name: str, cells: Cells, *, insisted: bool, leading: bool) -> str | None:
    sample = cells.sample[:: max(len(cells.sample) // 40, 1)]
    if not sample:
        return None
    header = parse_header(name)
    timely = insisted or bool(header.concepts & {"time", "utc", "day", "hour"})
    if all(re.fullmatch(r"(?i)[ap]\.? ?m\.?", text) for text in sample):
        return "half"
    if timely and all(re.fullmatch(r"\d\d?\.(19|20)\d\d", text) for text in sample):
        return "date"
    # 13.00.00 is no date.
    if all(re.match(DOTTED_CLOCK, text) for text in sample) and any(".00." in t for t in sample):
        return "clock"
    dated, clocked = np.mean([time_parts(text) for text in sample], axis=0)
    # The other cells may be Excel's serial numbers.
    if dated > (0 if header.is_only("time") else 0.2 if timely else 0.6):
        return "date"
    if clocked > 0.6:
        return "clock"
    if header.certainty > Certainty.GUESS and not insisted and "time" not in header.concepts:
        return None
    values = np.array([part_number(text) for text in sample])
    if np.isfinite(values).mean() < 0.6:
        return None
    if kind := numeric_time_kind(values):
        # Row numbers and hour meters pass through the range of serials too, but in whole steps.
        advancing = np.mean(np.diff(values) > 0) > 0.9 if len(values) > 5 else False
        fine = kind != "serial" or (np.any(values % 1 > 0) and "hour" not in header.concepts)
        if insisted or header.concepts & {"time", "utc", "day"} or (leading and advancing and fine):
            return "number"
    for part in _PARTS:
        if header.is_only(part, besides=("time", "utc", "day", "length")):
            return part
    # Spanish has one word for the hour and the time, and German's "Tag" is English's "tag".
    if fold(name) == "tag":
        return "day"
    if (insisted or header.is_only("time")) and np.nanmax(values) <= 240_000:
        return "hour"
    return None


def _complete(clock: Clock, section: Section) -> Clock | None:
    if _dates(clock):
        kept = {part: name for part, name in clock.items() if part not in ("year", "month", "day")}
        dates = section.columns[_dates(clock) or ""].sample
        if fold(kept.get("hour", "")) == "hours" and len(set(dates)) == len(dates):
            # The hours run on each day.
            del kept["hour"]
        if len({found[0] for text in dates if (found := re.search(r"\d:\d\d.*", text))}) > 2:
            return {part: name for part, name in kept.items() if part in ("date", "number")}
        return kept
    if "year" in clock and clock.keys() & {"month", "day"}:
        return clock
    if ("clock" in clock or "hour" in clock) and title_date(section):
        return {part: name for part, name in clock.items() if part in ("clock", "hour", "minute")}
    return None


def title_date(section: Section) -> str | None:
    """A day's log sheet gives its date once."""
    texts = (*reversed(section.title), section.sheet, section.file)
    return next((found[0] for text in texts if (found := _DATE_IN_TITLE.search(text))), None)


def part_number(text: str) -> float:
    if number := _LEADING_NUMBER.fullmatch(text):
        return float(number[1].replace(",", "."))
    return month_numbers().get(fold(text).rstrip(".")) or np.nan
