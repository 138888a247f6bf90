"""The water that a wet tower uses: make-up = evaporation + blowdown + drift.

An impossible scalar raises `InputError`; an impossible row of an array is NaN.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ctcore.display import measure
from ctcore.physics.arrays import FloatOrArray, Limits, Rows, solve_rising
from ctcore.physics.merkel import WATER_TEMPERATURES
from ctcore.physics.moist_air import require_air, wet_bulb
from ctcore.physics.saturation import (
    TEMPERATURES,
    air_enthalpy,
    heat_to_saturate,
    ratio_from_vapour,
    vapour_pressure,
)
from ctcore.quantities import STANDARD_PRESSURE_KPA, WATER_CP_KJ_KG_K
from ctcore.results import Floats

_DRIFT_SHARES = Limits(0.0, 5.0, "percent")


@dataclass(frozen=True, eq=False)
class WaterBalance:
    """Flows in t/h. `cycles` is what is reached: less than was asked where drift alone caps it."""

    evaporation_t_h: FloatOrArray
    drift_t_h: FloatOrArray
    blowdown_t_h: FloatOrArray
    makeup_t_h: FloatOrArray
    cycles: FloatOrArray


def evaporation(
    hot_water_c: ArrayLike,
    cold_water_c: ArrayLike,
    water_flow_t_h: ArrayLike,
    dry_bulb_c: ArrayLike,
    humidity_pct: ArrayLike,
    pressure_kpa: ArrayLike = STANDARD_PRESSURE_KPA,
    *,
    air_flow_t_h: ArrayLike | None = None,
) -> FloatOrArray:
    """Water evaporated in t/h: the dry-air flow times its rise in humidity ratio.

    The air leaves saturated. With `air_flow_t_h` (dry air) the energy balance gives its
    temperature. Without, it leaves at the mean water temperature and the balance gives its flow.

    >>> round(evaporation(35, 25, 1000, 25, 50))
    15
    """
    rows = Rows(
        *(hot_water_c, cold_water_c, water_flow_t_h, dry_bulb_c, humidity_pct, pressure_kpa),
        1.0 if air_flow_t_h is None else air_flow_t_h,
    )
    hot, cold, flow, dry, humidity, pressure, air = rows.columns
    rows.require_within("The hot water", hot, WATER_TEMPERATURES)
    rows.require_within("The cold water", cold, WATER_TEMPERATURES)
    rows.require_positive("The water flow", flow, "water_flow")
    rows.require_positive("The air flow", air, "air_flow")
    require_air(rows, dry, humidity, pressure)
    rows.require_warmer("hot water", hot, "cold water", cold)
    rows.require_warmer("cold water", cold, "wet-bulb", wet_bulb(dry, humidity, pressure))

    hot, cold, flow, dry, humidity, pressure, air = rows.kept()
    vapour = vapour_pressure(dry, humidity, pressure)
    inlet = (air_enthalpy(dry, vapour, pressure), ratio_from_vapour(vapour, pressure), pressure)
    heat = flow * WATER_CP_KJ_KG_K * (hot - cold)
    outlet = (hot + cold) / 2
    if air_flow_t_h is not None:
        outlet = solve_rising(
            _heat_surplus,
            (heat / air, cold, *inlet),
            start=outlet,
            low=np.full_like(hot, TEMPERATURES.low),
            high=hot,
        )
    heat_per_air, _, evaporated_per_air = heat_to_saturate(outlet, cold, *inlet)
    found = rows.spread(heat * evaporated_per_air / heat_per_air)
    least_air = rows.spread(heat / heat_per_air)
    rows.require(
        rows.spread(hot - outlet) > 0,
        lambda row: (
            "This air flow cannot carry the heat, even if it left saturated at the hot water's "
            f"temperature. It takes at least {measure(least_air[row] / flow[row], 'number', 2)} "
            "times the water flow, by mass."
        ),
    )
    return rows.result(found[rows.possible])


def water_balance(
    evaporation_t_h: ArrayLike, water_flow_t_h: ArrayLike, drift_pct: ArrayLike, cycles: ArrayLike
) -> WaterBalance:
    """The flows that hold `cycles` of concentration = make-up / (blowdown + drift).

    `drift_pct` is a share of the circulating flow. Blowdown is never negative.
    """
    rows = Rows(evaporation_t_h, water_flow_t_h, drift_pct, cycles)
    evaporated, flow, drift_share, target = rows.columns
    rows.require_positive("The evaporation", evaporated, "water_flow")
    rows.require_positive("The water flow", flow, "water_flow")
    rows.require_within("The drift", drift_share, _DRIFT_SHARES)
    rows.require(
        (target > 1) & np.isfinite(target),
        lambda _: "The cycles of concentration must be above 1; 1 would take endless make-up.",
    )
    evaporated, flow, drift_share, target = rows.kept()
    drift = flow * drift_share / 100
    purge = np.maximum(evaporated / (target - 1), drift)
    makeup = evaporated + purge
    flows = (evaporated, drift, purge - drift, makeup, makeup / purge)
    return WaterBalance(*map(rows.result, flows))


def _heat_surplus(outlet: Floats, heat: Floats, *others: Floats) -> tuple[Floats, Floats]:
    taken, slope, _ = heat_to_saturate(outlet, *others)
    return taken - heat, slope
