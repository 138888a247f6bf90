"""Test points of a tower or a fill, reduced to Merkel numbers: one point, or a table of them."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ctcore.engineering.tables import numeric_columns
from ctcore.physics.merkel import FOUR_POINTS, Rule, impossible_points, merkel_number
from ctcore.physics.moist_air import dry_air_density, humidity_from_wet_bulb, saturated_enthalpy
from ctcore.quantities import STANDARD_PRESSURE_KPA, WATER_CP_KJ_KG_K
from ctcore.results import Floats, InputError

RULE_NAMES: dict[Rule, str] = {"four_point": "Four-point", "exact": "Exact"}
_TEMPERATURES = ("hot_water_c", "cold_water_c", "wet_bulb_c")


@dataclass(frozen=True)
class FillPoint:
    """One test point and how it is reduced. The defaults are the worked example."""

    KIND: ClassVar[str] = "fill_point"

    hot_water_c: float = 40.0
    cold_water_c: float = 30.0
    wet_bulb_c: float = 25.0
    water_air_ratio: float = 1.3
    pressure_kpa: float = STANDARD_PRESSURE_KPA
    rule: Rule = "four_point"
    berman: bool = False

    def merkel(self) -> float:
        temperatures = (self.hot_water_c, self.cold_water_c, self.wet_bulb_c)
        air = (self.water_air_ratio, self.pressure_kpa)
        return float(merkel_number(*temperatures, *air, rule=self.rule, berman=self.berman))

    @property
    def range_k(self) -> float:
        return self.hot_water_c - self.cold_water_c

    @property
    def approach_k(self) -> float:
        return self.cold_water_c - self.wet_bulb_c

    @property
    def efficiency_pct(self) -> float:
        return 100 * self.range_k / (self.hot_water_c - self.wet_bulb_c)

    @property
    def can_be_drawn(self) -> bool:
        """Whether its two lines exist, even if they cross."""
        known = np.array([self.wet_bulb_c, self.cold_water_c, self.hot_water_c])
        rises = self.range_k > 0 and self.water_air_ratio > 0
        return rises and bool(np.isfinite(self.saturation_line(known)).all())

    @property
    def four_points_c(self) -> Floats:
        return np.array([self.cold_water_c + share * self.range_k for share in FOUR_POINTS])

    def saturation_line(self, water_c: Floats) -> Floats:
        """Enthalpy of air saturated at the water's temperature."""
        return np.asarray(saturated_enthalpy(water_c, self.pressure_kpa))

    def air_line(self, water_c: Floats) -> Floats:
        """Enthalpy of the air where the water has this temperature."""
        gained = self.water_air_ratio * WATER_CP_KJ_KG_K * (water_c - self.cold_water_c)
        return np.asarray(self.saturation_line(np.array([self.wet_bulb_c])) + gained)


def ratio_from_traverse(
    point: FillPoint, water_flow_t_h: float, area_m2: float, speed_m_s: float, dry_bulb_c: float
) -> float:
    """L/G from the mean speed of a traverse across the air inlet: G = area × density × speed."""
    if not min(water_flow_t_h, area_m2, speed_m_s) > 0:
        raise InputError("The water flow, the area and the air speed must all be above zero.")
    humidity = humidity_from_wet_bulb(dry_bulb_c, point.wet_bulb_c, point.pressure_kpa)
    density = float(dry_air_density(dry_bulb_c, humidity, point.pressure_kpa))
    return water_flow_t_h / (3.6 * area_m2 * density * speed_m_s)


def with_water_air_ratio(table: pd.DataFrame) -> pd.DataFrame:
    """The table with L/G worked out from its two flows, unless it gives L/G itself."""
    flows = ["water_flow_t_h", "air_flow_t_h"]
    if "water_air_ratio" in table or not set(flows) <= set(table.columns):
        return table
    water, air = (values for _, values in numeric_columns(table, flows).items())
    return table.assign(water_air_ratio=water / air.where(air > 0))


def can_reduce(table: pd.DataFrame) -> bool:
    return set(_TEMPERATURES) <= set(table.columns)


def reduce_tests(
    table: pd.DataFrame,
    *,
    rule: Rule = "four_point",
    berman: bool = False,
    pressure_kpa: float = STANDARD_PRESSURE_KPA,
) -> pd.DataFrame:
    """Each test with its `range_k`, `approach_k`, `efficiency_pct` and `merkel_number`.

    An impossible test gets NaN, and its reason in `problem`. `pressure_kpa` serves the rows that
    give no pressure of their own.
    """
    tests = numeric_columns(with_water_air_ratio(table), [*_TEMPERATURES, "water_air_ratio"])
    hot, cold, wet, ratio = (values for _, values in tests.items())
    own = pd.to_numeric(table.get("pressure_kpa", hot * np.nan), errors="coerce").astype(float)
    point = (hot, cold, wet, ratio, own.fillna(pressure_kpa))
    problems = impossible_points(*point)
    return tests.assign(
        range_k=hot - cold,
        approach_k=cold - wet,
        efficiency_pct=100 * (hot - cold) / (hot - wet).where(hot > wet),
        merkel_number=merkel_number(*point, rule=rule, berman=berman),
        problem=[problems.get(row, "") for row in range(len(tests))],
    )
