"""Linear least squares from one QR of the centred and scaled design.

Written here because statsmodels works on the raw design, which loses digits when an input varies
by 2 %, and because influence and the block jackknife need the orthonormal basis.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from ctcore.results import Floats, InputError

# A scaled column with less than this left after the earlier ones are taken out is rounding noise.
_SINGULAR = 1e-9


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted linear model with an intercept.

    The work is done in an orthonormal `basis` of the weighted design, in which the fit has the
    coordinates `solution`; `to_coefficients` takes those back to the columns' own units.
    """

    response: Floats
    weights: Floats
    basis: Floats
    solution: Floats
    centre: Floats
    to_basis: Floats
    residuals: Floats
    # An M-estimate's rows count in its curvature only inside the Huber limit; None otherwise.
    curvature: Floats | None = None

    @property
    def rows(self) -> int:
        return len(self.response)

    @property
    def parameters(self) -> int:
        return int(self.basis.shape[1])

    @property
    def degrees_of_freedom(self) -> int:
        return self.rows - self.parameters

    @property
    def fitted(self) -> Floats:
        return self.response - self.residuals

    @cached_property
    def weighted_residuals(self) -> Floats:
        return self.residuals * np.sqrt(self.weights)

    @cached_property
    def leverage(self) -> Floats:
        return np.asarray(np.minimum(np.einsum("ij,ij->i", self.basis, self.basis), 1.0))

    @cached_property
    def scale(self) -> float:
        """s, such that s² times the identity is the textbook covariance of `solution`."""
        if self.curvature is None:
            total = self.weighted_residuals @ self.weighted_residuals
            return float(np.sqrt(total / self.degrees_of_freedom))
        pull = self.weights * self.residuals
        variance = pull @ pull / self.degrees_of_freedom / self.curvature.mean() ** 2
        return float(np.sqrt(variance * self.weights.mean()))

    @cached_property
    def to_coefficients(self) -> Floats:
        matrix = self.to_basis.copy()
        matrix[0] -= self.centre @ matrix[1:]
        return matrix

    @property
    def coefficients(self) -> Floats:
        """The intercept, then one for each column."""
        return self.to_coefficients @ self.solution

    @property
    def standard_errors(self) -> Floats:
        """The textbook ones, which take the rows to be independent."""
        return np.asarray(self.scale * np.linalg.norm(self.to_coefficients, axis=1))

    @cached_property
    def deleted_residuals(self) -> Floats:
        """Each row's error when it is left out; infinite for a row that alone fixes a term."""
        free = 1 - self.leverage
        return np.where(free > 1e-10, self.residuals / np.maximum(free, 1e-10), np.inf)

    def coordinates(self, design: Floats) -> Floats:
        """Rows of a design in the basis: `coordinates(design) @ solution` is the prediction."""
        return np.asarray((design - self.centre) @ self.to_basis[1:] + self.to_basis[0])

    def predict(self, design: Floats) -> Floats:
        return self.coordinates(design) @ self.solution


@dataclass(frozen=True)
class FitSummary:
    """Unweighted, so that all methods compare in the response's own unit."""

    r2: float
    adjusted_r2: float
    predicted_r2: float
    mep: float
    aic: float
    rmse: float


def least_squares(
    design: Floats,
    response: Floats,
    *,
    names: Sequence[str],
    weights: Floats | None = None,
    rank: int | None = None,
) -> Fit:
    """Fit `response` to an intercept and the columns of `design`, which errors call by `names`.

    With `rank`, only that many of the design's largest principal components are used.
    """
    rows, columns = design.shape
    if rows < columns + 3:
        raise InputError(
            f"Too few rows: {columns + 1} coefficients need at least {columns + 3} complete rows, "
            f"and there {'is' if rows == 1 else 'are'} {rows}. Add readings or use fewer terms."
        )
    for name, low, high in zip(names, design.min(axis=0), design.max(axis=0), strict=True):
        if is_constant(low, high):
            raise InputError(
                f"{name} is constant in these rows, so its effect cannot be found. "
                "Choose a structure without it, or add readings in which it varies."
            )
    weights = np.ones(rows) if weights is None else weights
    root, total = np.sqrt(weights), weights.sum()
    centre = weights @ design / total
    scaled = np.empty((rows, columns + 1), order="F")
    scaled[:, 0] = root
    scaled[:, 1:] = (design - centre) * root[:, None]
    lengths = np.sqrt(np.einsum("ij,ij->j", scaled, scaled))
    scaled /= lengths
    factors = linalg.qr(scaled, mode="economic", overwrite_a=True, check_finite=False)
    basis, triangle = (np.asarray(factor, dtype=float) for factor in factors)
    if rank is None:
        _refuse_singular(triangle, names)
        to_basis = linalg.solve_triangular(triangle, np.eye(columns + 1), check_finite=False)
    else:
        left, values, right = np.linalg.svd(triangle[1:, 1:])
        rank = min(rank, int((values > _SINGULAR).sum()))
        basis = basis @ linalg.block_diag(np.eye(1), left[:, :rank])
        to_basis = linalg.block_diag([[1 / triangle[0, 0]]], right[:rank].T / values[:rank])
    solution = basis.T @ (response * root)
    residuals = response - basis @ solution / root
    return Fit(response, weights, basis, solution, centre, to_basis / lengths[:, None], residuals)


def is_constant(low: float, high: float) -> bool:
    """Whether a range is no more than rounding error."""
    return bool(high - low <= 1e-12 * max(abs(low), abs(high)))


def _refuse_singular(triangle: Floats, names: Sequence[str]) -> None:
    for position, name in enumerate(names, start=1):
        if abs(triangle[position, position]) < _SINGULAR:
            shares = np.linalg.solve(triangle[:position, :position], triangle[:position, position])
            others = [n for n, share in zip(names, shares[1:], strict=False) if abs(share) > 1e-6]
            raise InputError(
                f"{name} follows exactly from {' and '.join(others)} in these rows, so their "
                "effects cannot be told apart. Leave one of them out."
            )


def summarise(fit: Fit, total_squares: float | None = None) -> FitSummary:
    """`total_squares` replaces the response's own when part of it was taken out before the fit."""
    rows, squares = fit.rows, float(fit.residuals @ fit.residuals)
    total = float(np.var(fit.response) * rows) if total_squares is None else total_squares
    press = float(fit.deleted_residuals @ fit.deleted_residuals)
    return FitSummary(
        r2=1 - squares / total,
        adjusted_r2=1 - squares / total * (rows - 1) / fit.degrees_of_freedom,
        predicted_r2=1 - press / total,
        mep=press / rows,
        aic=float(rows * np.log(squares / rows) + 2 * fit.parameters) if squares else -np.inf,
        rmse=float(np.sqrt(squares / fit.degrees_of_freedom)),
    )
