"""Tables that users bring to a study: read by the common reader, then given their meaning."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ctcore.engineering.fill_points import can_reduce, with_water_air_ratio
from ctcore.engineering.tables import numeric_columns
from ctcore.engineering.uncertainty import unclear_dates
from ctcore.quantities import COLUMNS, column_label
from ctcore.readings.files.cells import Cells
from ctcore.readings.headers.header import parse_header
from ctcore.readings.headers.units import UNITS, find_unit
from ctcore.readings.mapping import Choices
from ctcore.readings.sources import SourceFile
from ctcore.readings.table import read_table
from ctcore.readings.values.dates import time_parts
from ctcore.readings.values.times import times_from_text
from ctcore.results import Finding, InputError
from ctcore.words import listed

TEST_COLUMNS = {
    "water_air_ratio": "L/G",
    "merkel_number": "Merkel number",
    **{
        name: column_label(name)
        for name in (
            *("hot_water_c", "cold_water_c", "wet_bulb_c"),
            *("water_flow_t_h", "air_flow_t_h", "pressure_kpa"),
        )
    },
}
_OWN_HEADERS = {
    "water_air_ratio": re.compile(r"\bl ?(to |over )?g\b|water (to )?air|liquid (to )?gas"),
    "merkel_number": re.compile(r"merkel|меркел|\bka ?v ?l\b|^(me|ntu)$"),
}
# Water in a tower is seldom above this in °C, and seldom below it in °F.
_FAHRENHEIT_FROM = 62.0


@dataclass(frozen=True)
class Source:
    """The column of a file that holds a quantity, and its unit there."""

    header: str
    unit: str = ""


def read_upload(source: SourceFile) -> tuple[pd.DataFrame, list[Finding]]:
    """The file's columns of numbers, and its first column of dates as `time`."""
    table = read_table(source)
    findings = list(table.attrs.pop("findings", ()))
    numbers, others = table[number_headers(table)], table.select_dtypes(exclude="number")
    unused = [header for header in table if header not in numbers]
    for header, column in others.items():
        written = column.astype("str").fillna("")
        sample = written[written != ""].head(20)
        if "time" in numbers or not sum(time_parts(text)[0] for text in sample) > len(sample) / 2:
            continue
        try:
            times = times_from_text(Cells.of(list(written)), f"“{header}”", Choices(), findings)
        except InputError:
            findings.append(unclear_dates(header))
        else:
            numbers.insert(0, "time", pd.to_datetime(times.seconds, unit="s"))
            unused.remove(header)
    if unused:
        message = f"Columns without numbers are not used: {listed(unused)}."
        findings.append(Finding("columns_not_used", "info", message))
    return numbers, findings


def units_of(name: str) -> list[str]:
    return [unit.name for unit in UNITS.get(name, ())]


def number_headers(table: pd.DataFrame) -> list[str]:
    return [str(name) for name in table.select_dtypes("number").dropna(axis=1, how="all")]


def recognise_tests(table: pd.DataFrame) -> dict[str, Source]:
    """For each of `TEST_COLUMNS`, the first column whose header seems to mean it."""
    headers: dict[str, str] = {}
    for header in number_headers(table):
        words = " ".join(re.findall(r"[^\W_]+", header.casefold()))
        own = next((name for name, form in _OWN_HEADERS.items() if form.search(words)), "")
        meaning = header if header in TEST_COLUMNS else own or parse_header(header).meaning
        if meaning in TEST_COLUMNS:
            headers.setdefault(meaning, header)
    return {name: source_for(table, name, headers) for name in headers}


def source_for(table: pd.DataFrame, name: str, headers: Mapping[str, str]) -> Source:
    """With the unit that the header states, or else the likeliest."""
    header = headers[name]
    if name not in UNITS:
        return Source(header)
    if stated := _stated_unit(name, header):
        return Source(header, stated)
    if COLUMNS[name].kind != "temperature":
        return Source(header, units_of(name)[0])
    warmest = float(table[headers.get("hot_water_c", header)].median())
    return Source(header, "K" if warmest > 250 else "°F" if warmest > _FAHRENHEIT_FROM else "°C")


def mapped_tests(
    table: pd.DataFrame, sources: Mapping[str, Source]
) -> tuple[pd.DataFrame, list[Finding]]:
    """The tests in SI units under the names of `TEST_COLUMNS`, and how each column was read."""
    headers = [source.header for source in sources.values()]
    if len(set(headers)) < len(headers):
        raise InputError("One column of the file is chosen twice. Choose each at most once.")
    numbers = numeric_columns(table, headers)
    columns, read = {}, []
    for name, source in sources.items():
        unit = find_unit(name, source.unit) if name in UNITS else None
        values = numbers[source.header].to_numpy()
        columns[name] = unit.convert(values) if unit else values
        read.append(
            f'{TEST_COLUMNS[name]} from "{source.header}"{f" in {unit.name}" if unit else ""}'
        )
    tests = pd.DataFrame(columns)
    has_ratio = "water_air_ratio" in with_water_air_ratio(tests)
    if not (has_ratio and ("merkel_number" in tests or can_reduce(tests))):
        raise InputError(
            "The tests need L/G (or the water and air flows), and the Merkel number (or hot water, "
            "cold water and wet-bulb). Choose their columns below."
        )
    if "time" in table and table["time"].dtype.kind == "M":
        tests.insert(0, "time", table["time"].to_numpy())
    return tests, [Finding("columns_read", "info", f"Read {'; '.join(read)}.")]


def _stated_unit(name: str, header: str) -> str:
    if header == name:
        return units_of(name)[0]
    stated = parse_header(header).unit
    unit = find_unit(name, stated) if stated else None
    return unit.name if unit else ""
