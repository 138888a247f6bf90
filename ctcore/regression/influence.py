"""Each row's influence on a fit, and the three-of-five rule. All in closed form."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ctcore.regression.blocks import t_limit
from ctcore.regression.least_squares import Fit
from ctcore.results import Flags, Floats, Integers

VOTERS = {
    "williams": "Williams",
    "pregibon": "Pregibon",
    "rankit": "Rankit",
    "hat": "Hat diagonal",
    "lr": "L-R",
}
_RANKIT_TAIL = 0.005


@dataclass(frozen=True)
class Limits:
    residual: float
    gross_error: float
    leverage: float
    pregibon: float
    pregibon_strong: float
    dffits: float


@dataclass(frozen=True, eq=False)
class Influence:
    limits: Limits
    leverage: Floats
    standardised: Floats
    jackknife: Floats
    normalised: Floats
    cook: Floats
    dffits: Floats
    atkinson: Floats
    suspects: dict[str, Flags]
    votes: Integers
    outlier: Flags
    extreme: Flags


def limits_for(rows: int, parameters: int) -> Limits:
    freedom = rows - parameters - 1
    return Limits(
        residual=t_limit(freedom),
        gross_error=t_limit(freedom, 1 - 0.05 / rows),
        leverage=2 * parameters / rows,
        pregibon=2 * (parameters + 1) / rows,
        pregibon_strong=3 * (parameters + 1) / rows,
        dffits=2 * float(np.sqrt(parameters / rows)),
    )


def measure_influence(fit: Fit) -> Influence:
    limits = limits_for(fit.rows, fit.parameters)
    leverage, freedom = fit.leverage, fit.degrees_of_freedom
    errors = fit.weighted_residuals
    # An exact fit, or a row that alone fixes a term, leaves only rounding: no evidence either way.
    exact = np.abs(errors).max() <= 1e-11 * np.abs(fit.response).max()
    errors = np.where(exact | (leverage > 1 - 1e-10), 0.0, errors)
    squares = max(float(errors @ errors), 1e-300)
    free = np.maximum(1 - leverage, 1e-10)
    standardised = errors / np.sqrt(free * (squares / freedom))
    jackknife = standardised * np.sqrt((freedom - 1) / np.maximum(freedom - standardised**2, 1e-12))
    normalised = errors**2 / squares
    dffits = jackknife * np.sqrt(leverage / free)
    williams = np.abs(jackknife) > limits.residual
    suspects = {
        "williams": williams,
        "pregibon": leverage + normalised > limits.pregibon,
        "rankit": _outside_rankit_band(jackknife, williams),
        "hat": leverage > limits.leverage,
        "lr": np.abs(dffits) > limits.dffits,
    }
    votes = np.asarray(np.sum(list(suspects.values()), axis=0), dtype=np.int64)
    spared = suspects["hat"] & (np.abs(jackknife) <= limits.gross_error)
    outlier = williams & (votes >= 3) & ~spared
    return Influence(
        limits=limits,
        leverage=leverage,
        standardised=standardised,
        jackknife=jackknife,
        normalised=normalised,
        cook=standardised**2 * leverage / (fit.parameters * free),
        dffits=dffits,
        atkinson=np.abs(dffits) * np.sqrt(freedom / fit.parameters),
        suspects=suspects,
        votes=votes,
        outlier=outlier,
        extreme=suspects["hat"] & ~outlier,
    )


def rankit_positions(ranks: Integers, rows: int) -> tuple[Floats, Floats, Floats]:
    """For ranks counted from 1: the normal quantile and the pointwise 99 % band around it."""
    low, high = (
        np.asarray(special.ndtri(special.betaincinv(ranks, rows + 1 - ranks, tail)), dtype=float)
        for tail in (_RANKIT_TAIL, 1 - _RANKIT_TAIL)
    )
    return special.ndtri((ranks - 0.375) / (rows + 0.25)), low, high


def _outside_rankit_band(jackknife: Floats, past_williams: Flags) -> Flags:
    outside = np.zeros(len(jackknife), dtype=bool)
    for sign in (-1, 1):
        tail = np.flatnonzero(past_williams & (sign * jackknife > 0))
        tail = tail[np.argsort(-np.abs(jackknife[tail]), kind="stable")]
        ranks = np.arange(1, len(tail) + 1)
        further_out = special.ndtr(-np.abs(jackknife[tail]))
        outside[tail] = (
            special.betainc(ranks, len(jackknife) + 1 - ranks, further_out) < _RANKIT_TAIL
        )
    return outside


def chance_counts(fit: Fit) -> tuple[float, float]:
    """How many rows would be suspects and outliers if the errors were purely normal.

    By seeded simulation on the fit's own design, since the leverages decide much of it.
    """
    generator = np.random.default_rng(0)
    counts = []
    for _ in range(int(np.clip(40_000 // fit.rows, 2, 200))):
        noise = generator.standard_normal(fit.rows)
        errors = noise - fit.basis @ (fit.basis.T @ noise)
        ones = np.ones(fit.rows)
        found = measure_influence(
            Fit(noise, ones, fit.basis, fit.solution, fit.centre, fit.to_basis, errors)
        )
        counts.append(((found.votes > 0).sum(), found.outlier.sum()))
    suspects, outliers = np.mean(counts, axis=0)
    return float(suspects), float(outliers)
