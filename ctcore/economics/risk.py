"""How the answer moves with what is uncertain: one input at a time, and all at once."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ctcore.economics import cash_flow
from ctcore.economics.checks import HOURS_IN_LEAP_YEAR, require
from ctcore.economics.effects import Effect, Factor, Term
from ctcore.economics.reconstruction import Case
from ctcore.results import Floats

DRAWS = 10_000
_SEED = 20150529
_Z_95 = float(ndtri(0.975))
_DISCOUNT_SWING_PCT = 2.0

DRIVER_LABELS = {
    "gain_k": "Gain in temperature",
    "recovered_pct": "Share recovered",
    "response": "Response per degree",
    "turbine_mw": "Turbine output",
    "turbine_share_pct": "Share of the turbine",
    "hours_per_year": "Hours a year",
    "electricity_per_mwh": "Electricity price",
    "fuel_per_mwh": "Fuel cost",
    "kelvin_per_year": "Value of a degree",
    "production_per_year": "Production gain",
    "area_per_m2_year": "Area price",
    "circulation_per_m3": "Circulation price",
    "makeup_per_m3": "Make-up price",
    "blowdown_per_m3": "Blowdown price",
    "cost": "Cost of the works",
    "life_years": "Life of the works",
    "discount_pct": "Discount rate",
}


@dataclass(frozen=True)
class Spreads:
    """How far each input may be off, in percent either way, 19 times in 20."""

    prices_pct: float = 30.0
    cost_pct: float = 30.0
    response_pct: float = 30.0
    hours_pct: float = 10.0
    life_pct: float = 30.0
    recovered_pct: float = 30.0

    def __post_init__(self) -> None:
        for spread in vars(self).values():
            require("An uncertainty", spread, "percent", most=100)


@dataclass(frozen=True)
class Swing:
    """The net present value with one input at each end of its range and the rest unchanged."""

    label: str
    low: Factor
    high: Factor
    npv_at_low: float
    npv_at_high: float

    @property
    def width(self) -> float:
        return abs(self.npv_at_high - self.npv_at_low)


@dataclass(frozen=True)
class Risk:
    """P10, P50 and P90: the figure lies at or below these in 10, 50 and 90 % of the draws.

    `payback_curve` is the payback at each whole percentile from 1 to 99.
    """

    payback_years: tuple[float, float, float]
    npv: tuple[float, float, float]
    chance_of_profit_pct: float
    payback_curve: tuple[float, ...]


@dataclass(frozen=True)
class _Range:
    nominal: Factor
    low: float
    high: float
    least: float = 0.0
    most: float = math.inf


def sensitivity(case: Case, spreads: Spreads) -> tuple[Swing, ...]:
    """The inputs that move the net present value, widest swing first."""
    rate = case.prices.discount_pct
    discount = _Range(
        Factor(rate, "percent"), rate - _DISCOUNT_SWING_PCT, rate + _DISCOUNT_SWING_PCT
    )
    swings = []
    for name, span in (_ranges(case, spreads) | {"discount_pct": discount}).items():
        ends = np.clip([span.low, span.high], span.least, span.most)
        npv, _ = _outcomes(case, {name: ends}, len(ends))
        low, high = (Factor(float(end), span.nominal.kind, span.nominal.per) for end in ends)
        swings.append(Swing(DRIVER_LABELS[name], low, high, float(npv[0]), float(npv[1])))
    return tuple(sorted((s for s in swings if s.width > 0), key=lambda s: -s.width))


def simulate_risk(case: Case, spreads: Spreads) -> Risk:
    """Draw every input independently from a normal curve whose 95 % range is the input's own.

    The draws are a seeded Latin hypercube, and each input has a stream of its own, so the answer
    is repeatable and scenarios side by side meet the same prices.
    """
    scores = ndtri((np.arange(DRAWS) + 0.5) / DRAWS) / _Z_95
    drawn = {}
    for name, span in _ranges(case, spreads).items():
        stream = np.random.default_rng([_SEED, list(DRIVER_LABELS).index(name)])
        score, middle = stream.permutation(scores), span.nominal.value
        reach = np.where(score < 0, middle - span.low, span.high - middle)
        drawn[name] = np.clip(middle + score * reach, span.least, span.most)
    npv, payback = _outcomes(case, drawn, DRAWS)
    # Interpolating between a finite payback and "never" would give no number at all.
    curve = np.percentile(payback, np.arange(1, 100), method="inverted_cdf").tolist()
    low, middle, high = np.percentile(npv, [10, 50, 90]).tolist()
    return Risk(
        payback_years=(curve[9], curve[49], curve[89]),
        npv=(low, middle, high),
        chance_of_profit_pct=float(100 * np.mean(npv > 0)),
        payback_curve=tuple(curve),
    )


def _ranges(case: Case, spreads: Spreads) -> dict[str, _Range]:
    def around(nominal: Factor, pct: float, least: float = 0, most: float = math.inf) -> _Range:
        reach = abs(nominal.value) * pct / 100
        return _Range(nominal, nominal.value - reach, nominal.value + reach, least, most)

    effects = (*case.effects, case.downtime)
    used = {t.driver: t.factor for e in effects for t in (*e.terms, e.price) if t.driver}
    ranges = {
        "cost": around(Factor(case.works.cost, "money"), spreads.cost_pct),
        "life_years": around(Factor(case.works.life_years, "years"), spreads.life_pct, 1),
    }
    gain = case.change.gain_k
    for name, factor in used.items():
        if name == "gain_k" and math.isfinite(gain.half_width):
            ranges[name] = _Range(factor, gain.low, gain.high, -math.inf)
        elif name == "hours_per_year":
            ranges[name] = around(factor, spreads.hours_pct, most=HOURS_IN_LEAP_YEAR)
        elif name == "recovered_pct":
            ranges[name] = around(factor, spreads.recovered_pct, most=100)
        elif name == "response":
            ranges[name] = around(factor, spreads.response_pct)
        elif factor.kind == "money":
            ranges[name] = around(factor, spreads.prices_pct, 0 if factor.value >= 0 else -math.inf)
    return ranges


def _outcomes(case: Case, varied: Mapping[str, Floats], count: int) -> tuple[Floats, Floats]:
    """Net present value and simple payback of `count` cases, in which `varied` inputs differ."""

    def multiplier(term: Term) -> Floats:
        return varied.get(term.driver, np.full(count, term.factor.value)) * term.scale

    def worth(effect: Effect) -> Floats:
        return np.asarray(np.prod([multiplier(t) for t in (*effect.terms, effect.price)], axis=0))

    works = case.works
    sums = {effect.code: worth(effect) for effect in case.effects}
    production = sums.pop("production")
    outlay = varied.get("cost", works.cost) + worth(case.downtime)
    life = varied.get("life_years", works.life_years)
    flows = cash_flow.yearly_flows(sum(sums.values()), production, works.fade_pct, life)
    present = cash_flow.discounted(flows, varied.get("discount_pct", case.prices.discount_pct))
    fades = bool(works.fade_pct and production.any())
    return present.sum(axis=-1) - outlay, cash_flow.simple_payback(outlay, flows, fades=fades)
