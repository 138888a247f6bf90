"""What another fill would give over a tower's own hours of weather and load."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pandas as pd

from ctcore.engineering.fill import Fill, find_fill
from ctcore.engineering.fill_fit import EXAMPLE_NAME
from ctcore.engineering.hours import OperatingHours
from ctcore.physics.merkel import berman_factor, cold_water_at_range, merkel_number
from ctcore.results import Estimate, Finding, Floats, InputError

EXAMPLE_RATIO = 1.2
_RATIO_DOUBT_PCT, _EXAMPLE_RATIO_DOUBT_PCT = 15.0, 30.0
_MOST_ROUNDS, _SETTLED_K = 12, 0.02
_PLAUSIBLE_FACTOR = 2.0
_MOST_IMPOSSIBLE_SHARE = 0.5
_STEADY_FAN_SPREAD_PCT = 5.0
_SAME_AIR = Finding(
    "same_air_flow",
    "info",
    "The air flow is taken to stay as it is. A denser or deeper fill resists the air more and "
    "gives less than this, so ask its maker for the pressure drop.",
)
_CONTROLLED_FAN = Finding(
    "controlled_fan",
    "warning",
    "The fan speed varies. If it holds a set-point, a better fill saves fan power and leaves the "
    "water as it is; this gain is that of unchanged fan speeds.",
)
_WHOLE_TOWER = Finding(
    "against_whole_tower",
    "info",
    "The tower's own Merkel number includes its spray and rain zones, and any poor distribution "
    "of water or air. A fill's test includes neither.",
)


@dataclass(frozen=True)
class FillSwap:
    """A change of fill in one tower, stored under the tower's name.

    Without a `present` fill, the new one is held against the Merkel numbers of the readings.
    `water_air_ratio` is the L/G at the usual flow and fan speed, None for an example; measured
    air flow replaces it. The two uncertainties are 95 % limits.
    """

    KIND: ClassVar[str] = "fill_swap"

    fill: str = EXAMPLE_NAME
    present: str | None = None
    depth_factor: float = 1.0
    water_air_ratio: float | None = None
    ratio_uncertainty_pct: float | None = None
    fill_uncertainty_pct: float = 10.0

    def __post_init__(self) -> None:
        if not (0 < self.depth_factor <= 20 and 0 < self.usual_ratio <= 20):
            raise InputError("The depth and L/G must be above zero and at most 20.")
        if not (0 <= self.ratio_doubt_pct() <= 50 and 0 <= self.fill_uncertainty_pct <= 50):
            raise InputError("An uncertainty must be between 0 and 50 %.")

    @property
    def usual_ratio(self) -> float:
        return EXAMPLE_RATIO if self.water_air_ratio is None else self.water_air_ratio

    def ratio_doubt_pct(self, measured: bool = False) -> float:
        """As set; otherwise wider for an example than for the tower's own L/G."""
        if self.ratio_uncertainty_pct is not None:
            return self.ratio_uncertainty_pct
        is_own = measured or self.water_air_ratio is not None
        return _RATIO_DOUBT_PCT if is_own else _EXAMPLE_RATIO_DOUBT_PCT


@dataclass(frozen=True, eq=False)
class SwapOutcome:
    """`gain_k` is the mean fall of the cold water at each hour's own load; negative is warmer.

    `break_even_depth` is the `depth_factor` near which the new fill matches the present one.
    `rows` holds the judged hours: `wet_bulb_c`, `cold_water_c`, `new_cold_water_c` and `gain_k`.
    """

    fill: Fill
    gain_k: Estimate
    present_merkel: float
    new_merkel: float
    break_even_depth: float
    rows: pd.DataFrame
    findings: tuple[Finding, ...]


def require_swap_readings(hours: OperatingHours) -> None:
    hours.require("A fill's effect over the year", "hot_water_c")


def swap_fill(hours: OperatingHours, swap: FillSwap, library: Mapping[str, Fill]) -> SwapOutcome:
    """Scale each hour's achieved Merkel number by the new fill over the present one.

    Scaling, rather than replacing, keeps what the tower's draft and the wind do to each hour.
    """
    require_swap_readings(hours)
    fill = find_fill(library, swap.fill).scaled(swap.depth_factor)
    present = None if swap.present is None else find_fill(library, swap.present)
    hot, cold, wet = (hours[name] for name in ("hot_water_c", "cold_water_c", "wet_bulb_c"))
    ratios = _hourly_ratios(hours, swap.usual_ratio)
    covered = fill.covers(ratios) & (present or fill).covers(ratios)
    _require_coverage(ratios, [fill, *filter(None, [present])])
    judged = np.where(covered, ratios, np.nan)
    gain, achieved, new = _hourly_gain(hours, judged, fill, present)
    sound = covered & (hot > cold) & (cold > wet)
    if sound.any() and np.isnan(achieved[sound]).mean() > _MOST_IMPOSSIBLE_SHARE:
        raise InputError(
            f"At an L/G of about {_median(ratios):.3g} there is too little air for the cooling "
            "that this tower achieves in most hours. Its real L/G must be lower."
        )
    usable = np.isfinite(gain)
    findings = hours.unusable(
        usable,
        "a reading is missing, L/G is outside the fill's range, the point is impossible at that "
        "L/G, or the water would freeze",
    )
    mean = float(gain[usable].mean())
    measured = _has_both_flows(hours)
    ratio_doubt, fill_doubt = swap.ratio_doubt_pct(measured) / 100, swap.fill_uncertainty_pct / 100

    def shift(ratio_factor: float, fill_factor: float) -> float:
        changed = _hourly_gain(hours, judged * ratio_factor, fill.scaled(fill_factor), present)
        return _mean(changed[0] - gain)

    shifts = [
        _ends([shift(1 + sign * ratio_doubt, 1) for sign in (-1, 1)]),
        _ends([shift(1, 1 + sign * fill_doubt) for sign in (-1, 1)]),
    ]
    below, above = (math.hypot(*ends) for ends in zip(*shifts, strict=True))
    table = hours.rows[["wet_bulb_c", "cold_water_c"]]
    return SwapOutcome(
        fill=fill,
        gain_k=Estimate(mean, mean - below, mean + above),
        present_merkel=_median(achieved),
        new_merkel=_median(new),
        break_even_depth=swap.depth_factor * _median(achieved / new),
        rows=table.assign(new_cold_water_c=cold - gain, gain_k=gain)[usable],
        findings=(
            *_implausible(_median(new / achieved)),
            *_ratio_findings(hours, swap),
            *[_CONTROLLED_FAN] * bool(hours.rows["fan_speed_pct"].std() > _STEADY_FAN_SPREAD_PCT),
            *findings,
            *fill.hot_water_findings((hot - gain)[usable]),
            *hours.findings,
            _SAME_AIR,
            *([] if present else [_WHOLE_TOWER]),
        ),
    )


def _hourly_gain(
    hours: OperatingHours, ratio: Floats, fill: Fill, present: Fill | None
) -> tuple[Floats, Floats, Floats]:
    """Each hour's fall of the cold water, and its Merkel number before and after."""
    hot, cold = hours["hot_water_c"], hours["cold_water_c"]
    air = (hours["wet_bulb_c"], ratio, hours["pressure_kpa"])
    achieved = merkel_number(hot, cold, *air, berman=fill.berman)
    gain = np.zeros_like(hot)
    for _ in range(_MOST_ROUNDS):  # With k, the new fill depends on the hot water that it yields.
        offered = fill.merkel(ratio, hot - np.nan_to_num(gain))
        if present:
            # Two fills compare only when both are reduced with Berman's factor, or both without.
            alike = berman_factor(hot, cold) ** (present.berman - fill.berman)
            new = achieved * offered / (present.merkel(ratio, hot) * alike)
        else:
            new = achieved * _median(offered / achieved)
        found = cold - cold_water_at_range(new, hot - cold, *air, berman=fill.berman)
        step = found - np.nan_to_num(gain)
        if not (fill.k and (np.abs(step) > _SETTLED_K).any()):
            break
        gain = found - step * abs(fill.k) / (abs(fill.k) + 5)
    return found, achieved, new


def _hourly_ratios(hours: OperatingHours, usual: float) -> Floats:
    def relative(column: str) -> Floats:
        values = np.where(hours[column] > 0, hours[column], np.nan)
        return values / _median(values) if hours.has(column) else np.ones(len(values))

    if _has_both_flows(hours):
        air = hours["air_flow_t_h"]
        ratios = hours["water_flow_t_h"] / np.where(air > 0, air, np.nan)
        return np.where(ratios > 0, ratios, np.nan)
    return usual * relative("water_flow_t_h") / relative("fan_speed_pct")


def _has_both_flows(hours: OperatingHours) -> bool:
    return hours.has("air_flow_t_h") and hours.has("water_flow_t_h")


def _require_coverage(ratios: Floats, fills: list[Fill]) -> None:
    for fill in fills:
        if np.isfinite(ratios).any() and not fill.covers(ratios).any():
            raise InputError(
                f"{fill.name} holds for {fill.valid_range}, and this tower runs at about "
                f"{_median(ratios):.3g}. Choose another fill, or check L/G."
            )


def _ratio_findings(hours: OperatingHours, swap: FillSwap) -> list[Finding]:
    if _has_both_flows(hours):
        return [Finding("measured_ratio", "info", "L/G is that of the measured flows.")]
    taken = (
        f"The readings do not give L/G, so it is taken as {swap.usual_ratio:.3g} at the usual flow "
        "and fan speed."
    )
    if swap.water_air_ratio is not None:
        return [Finding("entered_ratio", "info", taken)]
    message = f"{taken} That is an example, and the result depends on it: enter the design value."
    return [Finding("example_ratio", "warning", message)]


def _implausible(factor: float) -> list[Finding]:
    if factor <= _PLAUSIBLE_FACTOR:
        return []
    message = (
        f"The new fill would make KaV/L {factor:.1f} times what it is, which new fill alone seldom "
        "does. The tower may be short of air, and not of fill: check L/G before relying on this."
    )
    return [Finding("implausible_gain", "warning", message)]


def _ends(shifts: list[float]) -> tuple[float, float]:
    """How far down and up two opposite changes move the gain; an impossible one is mirrored."""
    known = [shift for shift in shifts if math.isfinite(shift)]
    if len(known) == 1:
        known.append(-known[0])
    return -min([0.0, *known]), max([0.0, *known])


def _median(values: Floats) -> float:
    return float(pd.Series(values).dropna().median())


def _mean(values: Floats) -> float:
    return float(pd.Series(values).mean())
