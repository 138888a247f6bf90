"""Whose readings each series and each table holds."""

import re
from collections import Counter
from itertools import combinations
from pathlib import PurePath

import numpy as np

from ctcore.readings.headers.header import REPEAT_MARK, Certainty, parse_header
from ctcore.readings.headers.vocabulary import concepts_in, fold, tidy
from ctcore.readings.layout.tables import Series, Table
from ctcore.readings.mapping import IGNORE, OWN, WEATHER, AmbiguityError, Choices, Question, quoted
from ctcore.readings.values.dates import month_numbers
from ctcore.results import Finding

DEFAULT_TOWER = "1"
# What a tower cannot be without: its cold water, or the range that gives it.
DEFINING = ("cold_water_c", "cooling_range_k")
_NO_PART_OF_A_NAME = re.compile(
    r"(?<!\d)(\d\d?[._-]\d\d?[._-](19|20)\d\d|(19|20)\d\d([._-]?\d\d(?!\d)|\d{4}){0,3})(?!\d)"
    r"|\(\d+\)|(?i:\b(towers|torres|věže|градирни|kühltürme)(?![a-z])[ _-]*\w*)"
)


def tower_key(name: str) -> str:
    """The same for "CT-01", "Tower 1" and "1.0"."""
    header = parse_header(name)
    if header.names_tower and header.is_only("tower", besides=("cell", "cooling")):
        name = header.tower
    name = tidy(name).casefold()
    if re.fullmatch(r"[0-9][.,][0-9]+e\+0?[0-9]", name):
        name = f"{float(name.replace(',', '.')):g}"
    return re.sub(r"^0+(?=\d)|[.,]0+$|[\s_]", "", name)


def towers_from_headers(tables: list[Table], choices: Choices, findings: list[Finding]) -> None:
    """A number in a header names a tower only if there is cold water under the same number."""
    for table in tables:
        _name_defining(table, choices, findings)
    known = {s.tower for table in tables for s in table.holding(*DEFINING)} - {""}
    for table in tables:
        defining = table.holding(*DEFINING)
        if defining and not any(series.tower for series in defining):
            continue
        others = [series for series in table.series if series not in defining and not series.tower]
        for series in others:
            series.tower = _owner(series, known, elsewhere=not defining)
        # Beside "Flow 1" of tower 1, "Flow 2" is not everyone's.
        numbered = {series.meaning for series in others if series.tower} - WEATHER
        for series in others:
            if series.is_quantity and series.meaning in numbered and not series.tower:
                series.tower = series.header.tower


def _name_defining(table: Table, choices: Choices, findings: list[Finding]) -> None:
    for series in table.series:
        if choice := choices.column(series.name):
            series.tower = choice.tower
    all_cold = table.holding(DEFINING[0]) or table.holding(DEFINING[1])
    cold = [series for series in all_cold if not series.tower]
    best = max((series.certainty for series in cold), default=Certainty.NONE)
    cold = [s for s in cold if s.header.names_tower or s.certainty >= min(best, Certainty.SURE)]
    names = [series.header.tower for series in cold]
    if table.row_towers is not None and len(set(names)) < 2:
        return
    if len(set(names)) < len(names):
        names = _told_apart(table, cold, findings) or _as_listed(table, cold, choices) or names
    elif len(cold) > 1 and not any(s.header.names_tower for s in cold) and best < Certainty.SAVED:
        message = (
            f"{quoted([series.name for series in cold], 3)} were read as different towers, "
            "not as sensors of one."
        )
        findings.append(Finding("towers_from_numbers", "info", message))
    elif names == ["2"] and any(map(_is_t1, table.holding("hot_water_c"))):
        # By custom t1 is the hot water and t2 the cold.
        return
    if "B" in names:
        # The third tower's letter reads like degrees Celsius.
        names = [
            n or ("C" if s.name.endswith("C") else "") for n, s in zip(names, cold, strict=True)
        ]
    named = [series for series, name in zip(cold, names, strict=True) if name]
    if "" in names and len(named) == 1 and not named[0].header.names_tower:
        return
    for series, name in zip(cold, names, strict=True):
        series.tower = name
    if any(series.tower for series in all_cold):
        for series in all_cold:
            if not series.tower and series.certainty < Certainty.SAVED:
                series.meaning = OWN


def _told_apart(table: Table, cold: list[Series], findings: list[Finding]) -> list[str] | None:
    """Names from block numbers, from words of the plant's own, or from the columns' order."""
    full = ["-".join(series.header.identifiers) for series in cold]
    if len(set(full)) == len(cold) and all(series.header.names_tower for series in cold):
        return full
    words = [" ".join(series.header.unknown) for series in cold]
    others = Counter(
        " ".join(s.header.unknown) for s in table.series if s.is_quantity and s not in cold
    )
    of_towers = all("tower" in series.header.concepts for series in cold)
    if len(set(words) - {""}) == len(cold) and (of_towers or all(others[word] for word in words)):
        return words
    if marks := _by_their_marks(table, cold):
        return marks
    repeats = Counter(s.name.split(REPEAT_MARK)[0] for s in table.series if s.is_quantity)
    alike = len({series.name.split(REPEAT_MARK)[0] for series in cold}) == 1
    same = all(
        np.array_equal(cold[0].numbers.values, s.numbers.values, equal_nan=True) for s in cold
    )
    if alike and not same and list(repeats.values()).count(len(cold)) > 1:
        for series in table.series:
            stem, _, number = series.name.partition(REPEAT_MARK)
            if repeats[stem] == len(cold):
                series.tower = number or "1"
        message = (
            f"{table.section.place} has the same headers {len(cold)} times. They were read as "
            f"towers 1 to {len(cold)}, from left to right."
        )
        findings.append(Finding("towers_by_position", "warning", message))
        return [series.tower for series in cold]
    return None


def _is_t1(hot: Series) -> bool:
    return hot.header.tower == "1" and not hot.header.names_tower


def _by_their_marks(table: Table, cold: list[Series]) -> list[str] | None:
    """The one word in which the names differ, where other quantities carry it too."""
    words = {s: set(re.findall(r"[^\W_]+", s.name)) for s in table.series if s.is_quantity}
    shared = set.intersection(*(words[series] for series in cold))
    marks = [" ".join(words[series] - shared) for series in cold]
    owned = {mark: [series for series in words if mark in words[series]] for mark in marks}
    if len(owned) < len(cold) or any(
        len(group) < 2 or concepts_in(mark) - {"filler", "unknown"} for mark, group in owned.items()
    ):
        return None
    for mark, group in owned.items():
        for series in group:
            series.tower = mark.upper() if len(mark) <= 2 else mark
    return [series.tower for series in cold]


def _as_listed(table: Table, cold: list[Series], choices: Choices) -> list[str] | None:
    """Columns that the caller lists side by side are towers 1, 2 and so on."""
    if any(series.certainty != Certainty.GIVEN for series in cold):
        return None
    if cold[0].meaning not in choices.exclusive:
        return None
    order = [choice.header for choice in choices.given.columns]
    for meaning in choices.exclusive:
        listed = [s for s in table.holding(meaning) if s.is_quantity and s.name in order]
        if len(listed) == len(cold):
            for number, series in enumerate(sorted(listed, key=lambda s: order.index(s.name)), 1):
                series.tower = str(number)
    return [series.tower for series in cold]


def _owner(series: Series, known: set[str], *, elsewhere: bool) -> str:
    header = series.header
    names = ("-".join(header.identifiers), " ".join(header.unknown), header.tower)
    for name in (*names, header.tower.split("-")[0], "C" * (series.name[-2:] == " C")):
        if name in known:
            return name
    # A tower that is named outright keeps its column, so that no other tower gets it.
    foreign = header.names_tower and (elsewhere or series.meaning not in WEATHER)
    return header.tower if foreign and series.is_quantity else ""


def towers_from_names(tables: list[Table], choices: Choices, findings: list[Finding]) -> None:
    """Name the tables whose columns name no tower, from their title, sheet or file."""
    open_ = [t for t in tables if t.row_towers is None and not any(s.tower for s in t.series)]
    per_file = choices.answer("tower_per_file")
    if not choices.given.tower and per_file is not False:
        for table in open_:
            table.tower = _named_in(table.context, choices.saved.towers)
            if table.tower and table.holding(*DEFINING):
                message = f"{table.section.place} was read as tower {table.tower}, by its name."
                findings.append(Finding("tower_from_name", "info", message))
    unnamed = [table for table in open_ if not table.tower and table.holding(*DEFINING)]
    _skip_summaries([table for table in tables if table.holding(*DEFINING)], findings)
    unnamed = [table for table in unnamed if table.holding(*DEFINING)]
    names = _own_names(unnamed)
    clashes = [(a, b) for a, b in combinations(unnamed, 2) if per_file is None and _clash(a, b)]
    if any(names[a] == names[b] for a, b in clashes):
        places = quoted([table.section.place for table in clashes[0]])
        text = f"{places} give different cold water for the same hours. Are they different towers?"
        options = {"Each is a tower": True, "One tower: average them": False}
        remedy = "Pass tower_per_file=True or False (--tower-per-file, --one-tower)."
        raise AmbiguityError(Question("tower_per_file", text, options), remedy)
    if per_file and len(set(names.values())) == 1:
        names = {t: t.section.sheet or PurePath(t.section.file).stem for t in unnamed}
    for table in unnamed:
        table.tower = (
            names[table] if per_file or clashes else choices.answer("tower") or DEFAULT_TOWER
        )
    if clashes:
        message = (
            "Several files or sheets give different cold water for the same hours, so each was "
            f"read as a tower: {quoted(list(dict.fromkeys(names.values())))}."
        )
        findings.append(Finding("tower_per_file", "warning", message))
    elif len({table.section.place for table in unnamed}) > 1 and per_file is None:
        places = quoted(list(dict.fromkeys(table.section.place for table in unnamed)), 3)
        findings.append(Finding("one_tower", "info", f"{places} were read as one tower."))
    known = tuple({table.tower for table in unnamed})
    for table in open_:
        table.tower = table.tower or _named_in(table.context, known)


def _named_in(context: list[str], known: tuple[str, ...]) -> str:
    for text in context:
        text = _NO_PART_OF_A_NAME.sub(" ", text)
        header = parse_header(text)
        if header.names_tower and len(header.identifiers) <= 2:
            return header.tower
        spaced = f" {' '.join(_words(text))} ".casefold()
        for name in known:
            if f" {name.casefold()} " in spaced and (
                len(name) > 2 or spaced.strip() == name.casefold()
            ):
                return name
    return ""


def _words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+", _NO_PART_OF_A_NAME.sub(" ", text))
    return [word for word in found if not month_numbers().get(fold(word))]


def _own_names(tables: list[Table]) -> dict[Table, str]:
    """What is left of each file's and sheet's name without dates and the words all share."""
    words = {t: _words(f"{PurePath(t.section.file).stem} {t.section.sheet}") for t in tables}
    if len({tuple(found) for found in words.values()}) < 2:
        words = {t: _words(" ".join(t.section.title[-1:])) for t in tables}
    shared = set.intersection(*map(set, words.values())) if tables else set()
    return {
        table: " ".join(word for word in found if word not in shared) or DEFAULT_TOWER
        for table, found in words.items()
    }


def _cold_record(table: Table) -> tuple[np.ndarray, np.ndarray]:
    series = table.holding(*DEFINING)[0]
    if not table.times:
        return np.empty(0), np.empty(0)
    known = np.isfinite(table.seconds(series) + series.numbers.values)
    return table.seconds(series)[known], series.numbers.values[known]


def _clash(first: Table, second: Table) -> bool:
    (times_a, cold_a), (times_b, cold_b) = _cold_record(first), _cold_record(second)
    if min(len(times_a), len(times_b)) < 3:
        return False
    start, end = max(times_a.min(), times_b.min()), min(times_a.max(), times_b.max())
    if end - start <= 0.3 * min(np.ptp(times_a), np.ptp(times_b)):
        return False
    _, in_a, in_b = np.intersect1d(times_a, times_b, return_indices=True)
    return not in_a.size or bool(np.mean(np.abs(cold_a[in_a] - cold_b[in_b]) > 0.051) > 0.5)


def _skip_summaries(tables: list[Table], findings: list[Finding]) -> None:
    """A workbook's daily or monthly averages repeat what its hourly sheet holds."""
    records = {table: np.unique(_cold_record(table)[0]) for table in tables if len(tables) > 1}
    steps = {table: np.median(np.diff(times)) for table, times in records.items() if len(times) > 1}
    for table, step in steps.items():
        towers = {table.tower, *(series.tower for series in table.series)}
        if step >= 86_400 and any(
            other.section.file == table.section.file
            and other_step <= step / 6
            and towers <= {other.tower, *(series.tower for series in other.series)}
            and records[other][0] - step
            <= records[table][0]
            <= records[table][-1]
            <= records[other][-1] + step
            for other, other_step in steps.items()
        ):
            for series in table.series:
                series.meaning = IGNORE
            message = f"{table.section.place}: a summary of the same period was left out."
            findings.append(Finding("sheet_skipped", "info", message))
