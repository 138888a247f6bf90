"""What a duty demands of a fill, and what a fill gives at that duty."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from ctcore.engineering.fill import Fill
from ctcore.engineering.fill_fit import EXAMPLE_NAME
from ctcore.engineering.fill_points import FillPoint
from ctcore.physics.arrays import FloatOrArray
from ctcore.physics.merkel import cold_water_at_range, merkel_number
from ctcore.quantities import STANDARD_PRESSURE_KPA
from ctcore.results import Finding, Floats

SHORTFALL_PCT = 10.0
_RATIO_SEARCH = (0.02, 20.0)
_BISECTIONS = 30


@dataclass(frozen=True)
class Design:
    """The duty that a tower is designed for, and the fill to hold against it."""

    KIND: ClassVar[str] = "fill_design"

    wet_bulb_c: float = 21.0
    range_k: float = 9.0
    approach_k: float = 5.5
    water_air_ratio: float = 1.2
    pressure_kpa: float = STANDARD_PRESSURE_KPA
    fill: str = EXAMPLE_NAME
    through_test_point: bool = False

    @property
    def cold_water_c(self) -> float:
        return self.wet_bulb_c + self.approach_k

    def demand(self, ratios: ArrayLike, approach_k: float, *, berman: bool) -> FloatOrArray:
        """The KaV/L that this wet-bulb and range take at each L/G, for an approach."""
        cold = self.wet_bulb_c + approach_k
        point = (cold + self.range_k, cold, self.wet_bulb_c, ratios, self.pressure_kpa)
        return merkel_number(*point, berman=berman)


@dataclass(frozen=True)
class Rating:
    """A fill at the design duty.

    `capability_pct` is the water flow, in percent of design, that the fill cools to the design
    temperatures with the design air: `capability_ratio` over the design L/G. Both are NaN when no
    flow is small enough. `shortfall_k` is how much warmer the water is if the fill falls
    `SHORTFALL_PCT` short of its curve.
    """

    fill: Fill
    design: Design
    demanded_merkel: float
    merkel: float
    cold_water_c: float
    shortfall_k: float
    capability_ratio: float
    capability_pct: float
    findings: tuple[Finding, ...]


def rate_fill(fill: Fill, design: Design) -> Rating:
    ratio = design.water_air_ratio
    demanded = float(design.demand(ratio, design.approach_k, berman=fill.berman))
    cold = _cold_water(fill, design)
    merkel = float(fill.merkel(ratio, cold + design.range_k))
    poorer = _cold_water(fill.scaled(1 - SHORTFALL_PCT / 100), design)
    crossing = _crossing(fill, design)
    findings = list(fill.hot_water_findings(cold + design.range_k))
    for what, value in (("cold water", ratio), ("capability", crossing)):
        if math.isfinite(value) and not fill.covers(value):
            message = (
                f"The {what} is extrapolated: it lies at L/G = {value:.3g}, and {fill.name} "
                f"holds for {fill.valid_range}."
            )
            findings.append(Finding("outside_valid_ratio", "warning", message))
    capability = 100 * crossing / ratio
    return Rating(
        fill, design, demanded, merkel, cold, poorer - cold, crossing, capability, tuple(findings)
    )


def through_point(fill: Fill, point: FillPoint) -> Fill:
    """The fill's curve moved up or down to pass through a tower's test point."""
    tested = replace(point, rule="four_point", berman=fill.berman).merkel()
    return fill.scaled(tested / float(fill.merkel(point.water_air_ratio, point.hot_water_c)))


def demand_curves(rating: Rating, step_k: float = 1.0) -> tuple[Floats, dict[float, Floats]]:
    """L/G around the design's, and the demand there by approach; NaN where the air runs out.

    Besides the design's own, the approaches are whole multiples of `step_k`.
    """
    design = rating.design
    ratios = np.geomspace(design.water_air_ratio / 3, design.water_air_ratio * 2.5, 120)
    steps = {round(design.approach_k * share / step_k) for share in (0.5, 0.75, 1.5, 2.0)} - {0}
    approaches = sorted({design.approach_k, *(step * step_k for step in steps)})
    return ratios, {a: design.demand(ratios, a, berman=rating.fill.berman) for a in approaches}


def _cold_water(fill: Fill, design: Design) -> float:
    """With k, the fill depends on the hot water, and that on the fill."""

    def surplus(cold: float) -> float:
        merkel = float(fill.merkel(design.water_air_ratio, cold + design.range_k))
        air = (design.wet_bulb_c, design.water_air_ratio, design.pressure_kpa)
        return float(cold_water_at_range(merkel, design.range_k, *air, berman=fill.berman)) - cold

    # Beyond its tested hot water the fill is constant, so its two ends bracket the answer.
    ends = [hot - design.range_k for hot in (fill.min_hot_water_c, fill.max_hot_water_c)]
    low, high = sorted(end + surplus(end) for end in ends)
    return low if high - low < 1e-6 else float(optimize.brentq(surplus, low - 1e-3, high + 1e-3))


def _crossing(fill: Fill, design: Design) -> float:
    """Bisection, since the demand does not exist beyond the L/G at which the air saturates."""

    def suffices(ratio: float) -> bool:
        demanded = design.demand([ratio], design.approach_k, berman=fill.berman)[0]
        return bool(fill.merkel(ratio, design.cold_water_c + design.range_k) >= demanded)

    low, high = _RATIO_SEARCH
    if not suffices(low):
        return math.nan
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if suffices(middle) else (low, middle)
    return low
