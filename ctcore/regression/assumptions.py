"""Tests of what least squares assumes.

statsmodels has most of them and is the oracle in the tests. They are a few lines each here,
because its versions take neither gaps in time nor a fit that is already made.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ctcore.regression.blocks import Times
from ctcore.regression.least_squares import Fit
from ctcore.results import Floats, Integers

COLLINEAR_VIF = 10.0


@dataclass(frozen=True)
class Outcome:
    statistic: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Collinearity:
    vif: Floats
    condition_number: float
    scott: float


@dataclass(frozen=True)
class Memory:
    durbin_watson: float
    lag_one: float
    p_value: float


def overall_f(fit: Fit) -> Outcome:
    slopes = fit.parameters - 1
    statistic = float(fit.solution[1:] @ fit.solution[1:] / slopes / max(fit.scale**2, 1e-300))
    return Outcome(statistic, float(special.fdtrc(slopes, fit.degrees_of_freedom, statistic)))


def collinearity(fit: Fit, design: Floats) -> Collinearity:
    """The condition number is the ratio of the correlation matrix's extreme eigenvalues."""
    scaled = design - design.mean(axis=0)
    scaled /= np.linalg.norm(scaled, axis=0)
    _, values, right = np.linalg.svd(np.linalg.qr(scaled, mode="r"))
    values = np.maximum(values, 1e-16)
    t_squared = float(
        np.mean((fit.coefficients[1:] / np.maximum(fit.standard_errors[1:], 1e-150)) ** 2)
    )
    ratio = overall_f(fit).statistic / max(t_squared, 1e-300)
    vif = ((right / values[:, None]) ** 2).sum(axis=0)
    return Collinearity(vif, float((values[0] / values[-1]) ** 2), (ratio - 1) / (ratio + 1))


def cook_weisberg(fit: Fit) -> Outcome:
    """Whether the scatter changes with the prediction."""
    squares, level = fit.weighted_residuals**2, fit.fitted - fit.fitted.mean()
    statistic = float(
        (level @ squares) ** 2 / max(2 * squares.mean() ** 2 * (level @ level), 1e-300)
    )
    return Outcome(statistic, float(special.chdtrc(1, statistic)))


def jarque_bera(fit: Fit) -> Outcome:
    errors = fit.weighted_residuals - fit.weighted_residuals.mean()
    errors = errors / max(float(errors.std()), 1e-150)
    squares = errors * errors
    statistic = float(
        fit.rows * (np.mean(squares * errors) ** 2 / 6 + (np.mean(squares * squares) - 3) ** 2 / 24)
    )
    return Outcome(statistic, float(special.chdtrc(2, statistic)))


def adjacent_pairs(times: Times) -> tuple[Integers, Integers]:
    """Positions of the readings that are one usual step apart, so that no gap is bridged."""
    order = np.argsort(times, kind="stable")
    steps = np.diff(times[order]) / np.timedelta64(1, "s")
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
    adjacent = (steps > 0) & (steps < 1.5 * usual)
    return order[:-1][adjacent], order[1:][adjacent]


def memory(fit: Fit, times: Times) -> Memory | None:
    earlier, later = (fit.weighted_residuals[rows] for rows in adjacent_pairs(times))
    variance = float(np.mean(fit.weighted_residuals**2))
    if len(earlier) < 3 or variance == 0:
        return None
    lag_one = float(
        earlier @ later / max(float(np.linalg.norm(earlier) * np.linalg.norm(later)), 1e-300)
    )
    p_value = float(2 * special.ndtr(-abs(lag_one) * np.sqrt(len(earlier))))
    return Memory(float(np.mean((later - earlier) ** 2)) / variance, lag_one, p_value)


def runs_of_signs(residuals: Floats) -> Outcome:
    """Wald and Wolfowitz's z: negative when the signs change too seldom."""
    positive = residuals >= 0
    count = len(positive)
    mixed = 2.0 * positive.sum() * (count - positive.sum())
    variance = mixed * (mixed - count) / (count**2 * (count - 1.0))
    if variance <= 0:
        return Outcome(0.0, 1.0)
    runs = 1 + np.count_nonzero(positive[1:] != positive[:-1])
    z = float((runs - 1 - mixed / count) / np.sqrt(variance))
    return Outcome(z, float(2 * special.ndtr(-abs(z))))
