"""Present value, payback and rate of return of an outlay now and a sum at each year's end.

Years run along the last axis, so one call serves a single case or thousands of draws.
Written by hand because the usual libraries have no payback time.
"""

import math

import numpy as np

from ctcore.results import Floats

# Wider than the ratio of any two floats, so the root is always inside.
_LOG_GROWTH_LIMIT = 1500.0


def yearly_flows(
    steady: Floats | float, fading: Floats | float, fade_pct: float, life_years: Floats | float
) -> Floats:
    """`fading` shrinks by `fade_pct` each year after the first. A last part-year counts in part."""
    life = np.asarray(life_years, dtype=float)[..., None]
    elapsed = np.arange(math.ceil(life.max()))
    left = (1 - fade_pct / 100) ** elapsed
    full = np.asarray(steady)[..., None] + np.asarray(fading)[..., None] * left
    return np.asarray(full * np.clip(life - elapsed, 0, 1))


def discounted(flows: Floats, discount_pct: Floats | float) -> Floats:
    years = np.arange(1, flows.shape[-1] + 1)
    return np.asarray(flows / (1 + np.asarray(discount_pct)[..., None] / 100) ** years)


def years_to_recover(outlay: Floats | float, flows: Floats) -> Floats:
    """When the flows' running sum first reaches the outlay, within its year; else infinity."""
    owed = np.asarray(outlay)[..., None] - np.cumsum(flows, axis=-1)
    reached = (owed <= 0) & (flows > 0)
    year = reached.argmax(axis=-1)[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        within = year + 1 + np.take_along_axis(owed, year, -1) / np.take_along_axis(flows, year, -1)
    return np.where(reached.any(axis=-1), np.maximum(within[..., 0], 0), np.inf)


def simple_payback(outlay: Floats | float, flows: Floats, *, fades: bool) -> Floats:
    """Outlay over the yearly effect, however long; a fading effect must repay within its life."""
    if fades:
        return years_to_recover(outlay, flows)
    first = flows[..., 0]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(first > 0, outlay / first, np.inf)


def internal_rate(outlay: float, flows: Floats) -> float:
    """The discount rate, as a fraction, at which the flows are worth the outlay.

    NaN unless the whole series changes sign exactly once, since only then is there one such
    rate. Infinite for a gain that costs nothing.
    """
    series = np.concatenate([[-outlay], flows])
    signs = np.sign(series[series != 0])
    changes = np.count_nonzero(np.diff(signs))
    if changes == 0 and signs.size and signs[0] > 0:
        return math.inf
    if changes != 1 or signs[0] > 0:
        return math.nan
    from scipy.optimize import brentq

    years = np.flatnonzero(series)

    def worth(log_growth: float) -> float:
        # Rescaled so that no power overflows, which leaves the root where it is.
        exponents = -log_growth * years
        return float(series[years] @ np.exp(exponents - exponents.max()))

    root = brentq(worth, -_LOG_GROWTH_LIMIT, _LOG_GROWTH_LIMIT, xtol=1e-14, maxiter=500)
    with np.errstate(over="ignore"):
        return float(np.expm1(root))


def level_yearly_value(npv: float, discount_pct: float, life_years: int) -> float:
    """The equal sum a year that is worth `npv`: it compares works of different lives."""
    return npv / float(discounted(np.ones(life_years), discount_pct).sum())
