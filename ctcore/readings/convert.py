"""Bring each series to the readings' units, and turn what is no reading into a missing value."""

import numpy as np

from ctcore.quantities import WATER_CP_KJ_KG_K
from ctcore.readings.headers.header import Certainty
from ctcore.readings.headers.units import UNITS, Unit, find_unit
from ctcore.readings.layout.tables import Series, Table
from ctcore.readings.mapping import (
    IGNORE,
    OWN,
    QUANTITY_LABELS,
    AmbiguityError,
    Choices,
    ColumnChoice,
    Question,
    quoted,
)
from ctcore.readings.missing import count_bad_cells, count_empty_cells
from ctcore.readings.values.faults import dead_thermometer, fault_codes
from ctcore.results import Finding, Flags, Floats, InputError

# Where a column's middle value lies, in the readings' units; and what no cell can exceed.
_USUAL = {
    "cold_water_c": (2, 50),
    "hot_water_c": (3, 75),
    "wet_bulb_c": (-40, 34),
    "dry_bulb_c": (-45, 52),
    "dew_point_c": (-50, 33),
    "humidity_pct": (1.2, 101),
    "pressure_kpa": (55, 110),
    "altitude_m": (-450, 5000),
    "fan_speed_pct": (0, 120),
    "wind_m_s": (0, 30),
}
_POSSIBLE = {
    "cold_water_c": (-10, 100),
    "hot_water_c": (-10, 100),
    "wet_bulb_c": (-60, 45),
    "dry_bulb_c": (-65, 70),
    "dew_point_c": (-80, 60),
    "humidity_pct": (0.01, 105),
    "pressure_kpa": (50, 115),
    "fan_speed_pct": (-5, 150),
    "wind_m_s": (0, 90),
}
_RATES = ("water_flow_t_h", "heat_load_mw", "air_flow_t_h", "fan_power_kw")
_WATER = ("cold_water_c", "hot_water_c")
_TEMPERATURES = (*_WATER, "wet_bulb_c", "dry_bulb_c", "dew_point_c")
_US_UNITS = {"water_flow_t_h": "gpm", "heat_load_mw": "MMBtu/h", "wind_m_s": "mph"}
_US_UNITS |= {"cooling_range_k": "°F", "altitude_m": "ft", "air_flow_t_h": "klb/h"}


def convert(tables: list[Table], choices: Choices, findings: list[Finding]) -> None:
    pairs = [(table, s) for table in tables for s in table.series if s.meaning != IGNORE]
    for table, series in pairs:
        series.values = _without(fault_codes(series.numbers.values), series.numbers.values)
        if series.meaning in _TEMPERATURES:
            order, dead = table.tower_by_tower(series), np.empty(len(series.values), bool)
            dead[order] = dead_thermometer(series.values[order], in_water=series.meaning in _WATER)
            series.values = _without(dead, series.values)
    unstated = [
        (table, series)
        for table, series in pairs
        if series.is_quantity
        and np.isfinite(series.values).any()
        and not _apply_stated(series, table, choices, findings)
    ]
    _infer_temperatures(
        [pair for pair in unstated if pair[1].meaning in _TEMPERATURES], tables, findings
    )
    american = any(series.unit == "°F" for _, series in pairs)
    for table, series in sorted(unstated, key=lambda pair: pair[1].meaning == "heat_load_mw"):
        if series.is_quantity and not series.unit:
            _infer_other(series, table, findings, american=american)
    for table, series in pairs:
        low, high = _possible(series)
        series.values = _without((series.values < low) | (series.values > high), series.values)
        if series.meaning == "humidity_pct":
            # Hygrometers read a little over 100 % in fog.
            series.values = np.minimum(series.values, 100)
        count_bad_cells(series, table, findings)
    for table in tables:
        count_empty_cells(table, findings)


def _without(faulty: Flags, values: Floats) -> Floats:
    return np.where(faulty, np.nan, values) if faulty.any() else values


def _possible(series: Series) -> tuple[float, float]:
    if series.meaning in _RATES and (full := _middle(series.values, 99)) > 0:
        # A meter at rest may read a little below zero.
        return -0.1 * full, np.inf
    return _POSSIBLE.get(series.meaning, (-np.inf, np.inf))


def _middle(values: Floats, percentile: float = 50) -> float:
    some = values[:: max(len(values) // 20_000, 1) | 1]
    known = some[np.isfinite(some)] if np.isfinite(some).any() else values[np.isfinite(values)]
    return float(np.percentile(known, percentile)) if known.size else np.nan


def _fits(series: Series, unit: Unit) -> bool:
    low, high = _USUAL.get(series.meaning, (-np.inf, np.inf))
    middle = _middle(series.values) * unit.factor + unit.offset
    return not (middle < low or middle > high)


def _apply(series: Series, unit: Unit) -> None:
    """A cell that names another unit than most of its column keeps its own."""
    converted, usual = unit.convert(series.values), _unit_of_most_cells(series)
    for spelling, where in series.numbers.units.items():
        other = find_unit(series.meaning, spelling)
        if other != unit and spelling != usual:
            converted = np.where(
                where, other.convert(series.values) if other else np.nan, converted
            )
    series.unit, series.values = unit.name, converted


def _unit_of_most_cells(series: Series) -> str:
    if not series.numbers.units:
        return ""
    counts = {name: where.sum() for name, where in series.numbers.units.items()}
    bare = np.isfinite(series.numbers.values).sum() - sum(counts.values())
    return next((name for name, n in counts.items() if n >= max(bare, *counts.values())), "")


def _apply_stated(series: Series, table: Table, choices: Choices, findings: list[Finding]) -> bool:
    """Use the unit that the user or the file states. False if there is none."""
    choice = choices.column(series.name)
    chosen = choice.unit if choice else ""
    given = choices.units.get(series.name) or choices.units.get(series.meaning)
    given = given or (chosen if choices.is_given(series.name) else "")
    label = QUANTITY_LABELS[series.meaning].lower()
    if given:
        if not (unit := find_unit(series.meaning, given)):
            known = ", ".join(unit.name for unit in UNITS[series.meaning])
            raise InputError(f"“{given}” is no unit of {label}. Use one of: {known}.")
        if not _fits(series, unit) and series.meaning in _TEMPERATURES:
            _ask_unit(series, table, f"is no likely {label} in {unit.name}")
        _apply(series, unit)
        return True
    spelling = _unit_of_most_cells(series) or chosen or series.header.unit or series.header.odd_unit
    if spelling == "Hz" and chosen:
        spelling = chosen
    unit = find_unit(series.meaning, spelling) if spelling else None
    if not spelling or (spelling == "Hz" and series.meaning == "fan_speed_pct"):
        return False
    if unit and unit.name == "%" and 0 < _middle(series.values, 99) <= 1.05:
        # A spreadsheet stores 55 % as 0.55.
        return False
    if unit and _fits(series, unit):
        _apply(series, unit)
        return True
    if series.meaning in _TEMPERATURES and not unit and spelling == series.header.odd_unit:
        return False
    problem = (
        f"is no likely {label} in {unit.name}"
        if unit
        else f"is in “{spelling}”, which is no known unit of {label}"
    )
    _give_up(series, table, problem, findings)
    return True


def _give_up(series: Series, table: Table, problem: str, findings: list[Finding]) -> None:
    if series.certainty >= Certainty.SAVED or (
        series.meaning in _TEMPERATURES and series.certainty > Certainty.GUESS
    ):
        _ask_unit(series, table, problem)
    message = f"“{series.name}” (about {_middle(series.values):g}) {problem}. It is kept as it is."
    findings.append(Finding("unit_unclear", "warning", message))
    series.meaning = OWN


def _ask_unit(series: Series, table: Table, problem: str) -> None:
    units = [unit.name for unit in UNITS[series.meaning] if _fits(series, unit)]
    options = {
        name: (ColumnChoice(series.name, series.meaning, name, series.tower),) for name in units
    }
    options[f"It is not the {QUANTITY_LABELS[series.meaning].lower()}"] = (
        ColumnChoice(series.name, OWN),
    )
    text = (
        f"{table.section.place}: “{series.name}” (about {_middle(series.values):g}) {problem}. "
        "What is its unit?"
    )
    remedy = (
        f'Pass units={{"{series.meaning}": "{units[0]}"}} (--unit).'
        if units
        else "Check the column."
    )
    raise AmbiguityError(Question("columns", text, options), remedy)


def _infer_temperatures(
    pairs: list[tuple[Table, Series]], tables: list[Table], findings: list[Finding]
) -> None:
    """Each column by its values and, where these fit two scales, by the columns beside it."""
    fitting = {}
    for table, series in pairs:
        fitting[series] = [unit for unit in UNITS[series.meaning] if _fits(series, unit)]
        # No wet-bulb on Earth reaches 36 °C, and no cold water stays below freezing.
        if len(fitting[series]) == 2 and _middle(series.values, 90) > _USUAL[series.meaning][1] + 3:
            del fitting[series][0]
        if not fitting[series]:
            _give_up(series, table, "fits no scale of temperature", findings)
    scales = {
        s: s.unit or fitting[s][0].name
        for t in tables
        for s in t.holding(*_TEMPERATURES)
        if s.unit or len(fitting.get(s, ())) == 1
    }
    inferred: dict[str, list[str]] = {}
    for table, series in pairs:
        if not (units := fitting[series]):
            continue
        names = {unit.name for unit in units}
        beside = {scales[s] for s in table.series if s in scales} & names
        beside = beside or set(scales.values()) & names
        if (
            len(units) > 1
            and len(beside) != 1
            and series.meaning == "cold_water_c"
            and _middle(series.values) > 42
        ):
            _ask_unit(series, table, "could be in °C or in °F")
        unit = next(unit for unit in units if len(beside) != 1 or unit.name in beside)
        _apply(series, unit)
        inferred.setdefault(unit.name, []).append(series.name)
    for name, columns in inferred.items():
        listed = quoted(list(dict.fromkeys(columns)))
        message = f"No unit is given for {listed}; the values point to {name}."
        findings.append(Finding("unit_inferred", "info", message))


def _infer_other(series: Series, table: Table, findings: list[Finding], *, american: bool) -> None:
    meaning, top = series.meaning, _middle(series.values, 99)
    name, reason = "", "the values point to"
    if meaning in ("humidity_pct", "fan_speed_pct"):
        name = "fraction" if top <= 1.05 else "%"
        if "Hz" in (series.header.unit, *series.numbers.units):
            name, reason = ("Hz of 60" if top > 51 or american else "Hz of 50"), ""
    elif meaning == "pressure_kpa":
        name = next((unit.name for unit in UNITS[meaning] if _fits(series, unit)), "kPa")
        if name == "hPa" and _middle(series.values) < 790:
            name = "mmHg"
    elif meaning in ("water_flow_t_h", "heat_load_mw"):
        name, reason = _by_heat_balance(series, table), "the heat balance points to"
    if not name:
        usual = (
            "m³/h" if "symbol_q" in series.header.concepts and meaning == "water_flow_t_h" else ""
        )
        name, reason = _US_UNITS.get(meaning, "") * american or usual or UNITS[meaning][0].name, ""
        if series.certainty == Certainty.GIVEN and not american and not usual:
            reason = "it was read in"
    unit = find_unit(meaning, name)
    assert unit
    if not _fits(series, unit):
        _give_up(series, table, f"is no likely {QUANTITY_LABELS[meaning].lower()}", findings)
        return
    _apply(series, unit)
    if reason:
        message = f"No unit is given for “{series.name}”; {reason} {name}."
        findings.append(Finding("unit_inferred", "info", message))
    else:
        series.unit_assumed = True
        message = f"The file gives no clear unit for “{series.name}”; {name} was assumed. Check it."
        findings.append(
            Finding("unit_assumed", "info" if meaning == "cooling_range_k" else "warning", message)
        )


def _by_heat_balance(series: Series, table: Table) -> str:
    """The unit under which load = flow × heat capacity × range, where the table has the rest."""
    middle = {
        other.meaning: _middle(other.values)
        for other in table.series
        if other.unit and other.tower in (series.tower, "")
    }
    cooling = middle.get("hot_water_c", np.nan) - middle.get("cold_water_c", np.nan)
    mw_per_t_h = cooling * WATER_CP_KJ_KG_K / 3600
    if not mw_per_t_h > 0:
        return ""
    if series.meaning == "heat_load_mw":
        expected = middle.get("water_flow_t_h", np.nan) * mw_per_t_h
    else:
        expected = middle.get("heat_load_mw", np.nan) / mw_per_t_h
    if not (expected > 0 and _middle(series.values) > 0):
        return ""
    misses = {
        u.name: abs(np.log(_middle(series.values) * u.factor / expected))
        for u in UNITS[series.meaning]
    }
    return next((name for name, miss in misses.items() if miss < 0.04), "")
