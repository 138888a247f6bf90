"""Check the recognised columns against each other, since a header can mislead."""

import numpy as np

from ctcore.readings.headers.header import Certainty
from ctcore.readings.layout.tables import Series, Table
from ctcore.readings.mapping import OWN
from ctcore.results import Finding


def cross_check(tables: list[Table], findings: list[Finding]) -> None:
    for table in tables:
        for cold, hot in _pairs(table, "cold_water_c", "hot_water_c"):
            _check_direction(cold, hot, findings)
        for air, water in _pairs(table, "air_flow_t_h", "water_flow_t_h"):
            _check_air_flow(air, water, findings)


def _pairs(table: Table, first: str, second: str) -> list[tuple[Series, Series]]:
    return [
        (a, b)
        for a in table.holding(first)
        for b in table.holding(second)
        if a.tower == b.tower and np.isfinite(a.values).any() and np.isfinite(b.values).any()
    ]


def _check_direction(cold: Series, hot: Series, findings: list[Finding]) -> None:
    """“Inlet” and "supply" depend on whether one stands at the tower or at the condenser."""
    relative = all(
        not s.header.concepts & {"cold", "hot"} and s.certainty < Certainty.SAVED
        for s in (cold, hot)
    )
    if relative and np.nanmean(cold.values) > np.nanmean(hot.values) + 0.5:
        cold.meaning, hot.meaning = hot.meaning, cold.meaning
        cold.certainty = hot.certainty = Certainty.LIKELY
        message = (
            f"“{hot.name}” is the colder, so it was read as cold water and “{cold.name}” as hot."
        )
        findings.append(Finding("hot_and_cold_exchanged", "info", message))


def _check_air_flow(air: Series, water: Series, findings: list[Finding]) -> None:
    if air.certainty >= Certainty.SAVED or len(air.values) != len(water.values):
        return
    varies = np.nanstd(water.values) > 0.05 * np.nanmean(water.values)
    if varies and np.mean(np.abs(air.values - water.values) < 0.03 * water.values) > 0.8:
        air.meaning, air.unit, air.values = OWN, "", air.numbers.values
        message = (
            f"“{air.name}” only repeats the water flow “{water.name}”, so it was not taken as "
            "air flow. It is kept under its own name."
        )
        findings.append(Finding("air_flow_repeats_water", "warning", message))
