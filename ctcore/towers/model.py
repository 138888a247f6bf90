"""One tower's cold water as a function of its conditions."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ctcore.caching import fingerprint
from ctcore.regression.blocks import (
    Blocks,
    HeldOut,
    Replicates,
    Times,
    hold_out,
    t_limit,
    time_blocks,
)
from ctcore.regression.influence import VOTERS, Influence, measure_influence
from ctcore.regression.least_squares import Fit, least_squares, summarise
from ctcore.results import Finding, Floats
from ctcore.towers.coverage import Coverage
from ctcore.towers.forms import Form, Polynomial
from ctcore.towers.physical_sense import physical_faults
from ctcore.towers.rows import require_table, times_of, with_wet_bulb
from ctcore.towers.structures import RESPONSE
from ctcore.towers.terms import read_columns
from ctcore.towers.verdicts import judge_model


@dataclass(frozen=True)
class ModelStatistics:
    """All in kelvin and unweighted. `rmse_k` is s, the residual standard deviation.

    The held-out figures leave out whole blocks of time, or single rows when there is no time.
    """

    r2: float
    predicted_r2: float
    mep: float
    aic: float
    rmse_k: float
    held_out_rmse_k: float
    held_out_r2: float
    rows: int


@dataclass(frozen=True, eq=False)
class TowerModel:
    """A fitted model. Make one with `fit_tower` or `identify_tower`."""

    structure: str
    method: str
    rows: pd.DataFrame = field(repr=False)
    _form: Form = field(repr=False)
    _design: Floats = field(repr=False)
    _fit: Fit = field(repr=False)
    _notes: tuple[Finding, ...] = field(default=(), repr=False)
    # Undoes the narrowing of the intervals that came from leaving outliers out.
    _widening: float = field(default=1.0, repr=False)

    @property
    def terms(self) -> tuple[str, ...]:
        return self._form.names

    @property
    def inputs(self) -> tuple[str, ...]:
        """The columns that `predict` reads."""
        return self._form.inputs

    @property
    def known_effects(self) -> dict[str, float]:
        known = self._form.known if isinstance(self._form, Polynomial) else ()
        return {term.name: effect for term, effect in known}

    @property
    def fingerprint(self) -> str:
        """A digest of the values that were fitted, to tell later whether they are the same."""
        return fingerprint(pd.DataFrame(read_columns(self.rows, [RESPONSE, *self.inputs])))

    @property
    def residuals(self) -> "pd.Series[float]":
        """Measured minus fitted, in kelvin."""
        return pd.Series(self._fit.residuals, self.rows.index, name="residual_k")

    @property
    def coefficients(self) -> pd.DataFrame:
        """In the readings' units. The `robust_` columns come from blocks of time."""
        return coefficient_table(self, self._fit.to_coefficients)

    @cached_property
    def statistics(self) -> ModelStatistics:
        variance = float(np.var(self.rows[RESPONSE].to_numpy(dtype=float)))
        summary = summarise(self._fit, variance * self._fit.rows)
        held_out = float(np.mean(self._held_out.residuals**2))
        return ModelStatistics(
            r2=summary.r2,
            predicted_r2=summary.predicted_r2,
            mep=summary.mep,
            aic=summary.aic,
            rmse_k=summary.rmse,
            held_out_rmse_k=float(np.sqrt(held_out)),
            held_out_r2=1 - held_out / variance,
            rows=self._fit.rows,
        )

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """What was left out, and whether the model is weak, unphysical or short of data."""
        return (*self._notes, *judge_model(self))

    def predict(self, frame: pd.DataFrame) -> "pd.Series[float]":
        """Cold water in °C; NaN where an input is missing. See `covers` for extrapolation."""
        design, offset = self._form.evaluate(self._values(frame))
        return pd.Series(offset + self._fit.predict(design), frame.index, name=RESPONSE)

    def covers(self, frame: pd.DataFrame) -> "pd.Series[bool]":
        """Whether the fitted readings include conditions like each row's, all inputs together."""
        covered = self._coverage.contains(self._points(frame))
        return pd.Series(covered, frame.index, name="covered")

    def predict_interval(self, frame: pd.DataFrame) -> pd.DataFrame:
        """`estimate`; 95 % limits of the mean (`low`, `high`) and of one reading; `covered`."""
        coordinates, offset = self._coordinates(self._values(frame))
        solution = self._held_out.solution
        estimate = offset + coordinates @ solution.value
        covariance = solution.deviations.T @ solution.deviations
        variance = np.maximum(np.einsum("ij,ij->i", coordinates @ covariance, coordinates), 0)
        of_mean = t_limit(solution.degrees_of_freedom) * np.sqrt(variance)
        of_reading = np.hypot(
            of_mean, t_limit(self._fit.degrees_of_freedom) * self.statistics.rmse_k
        )
        return pd.DataFrame(
            {
                "estimate": estimate,
                "low": estimate - of_mean,
                "high": estimate + of_mean,
                "reading_low": estimate - of_reading,
                "reading_high": estimate + of_reading,
                "covered": self.covers(frame).to_numpy(),
            },
            index=frame.index,
        )

    def influence(self) -> pd.DataFrame:
        """Each fitted row's influence, each method's vote and the three-of-five verdict."""
        found = self._influence
        verdicts = pd.array(["ordinary", "extreme", "outlier"], dtype="str")
        return pd.DataFrame(
            {
                "leverage": found.leverage,
                "standardised_residual": found.standardised,
                "jackknife_residual": found.jackknife,
                "normalised_residual": found.normalised,
                "cook_distance": found.cook,
                "dffits": found.dffits,
                "atkinson": found.atkinson,
                **{f"{voter}_vote": found.suspects[voter] for voter in VOTERS},
                "votes": found.votes,
                "verdict": verdicts.take(found.extreme + 2 * found.outlier),
            },
            index=self.rows.index,
        )

    @cached_property
    def _influence(self) -> Influence:
        # Huber's weights would shrink the very residuals that the plots are meant to show.
        if self.method == "robust":
            return measure_influence(
                least_squares(self._design, self._fit.response, names=self._form.labels)
            )
        return measure_influence(self._fit)

    @cached_property
    def _faults(self) -> list[str]:
        return physical_faults(self)

    @cached_property
    def _times(self) -> Times | None:
        return times_of(self.rows)

    @cached_property
    def _blocks(self) -> Blocks | None:
        return None if self._times is None else time_blocks(self._times)

    @cached_property
    def _held_out(self) -> HeldOut:
        return self._hold_out(self._blocks)

    def _hold_out(self, blocks: Blocks | None) -> HeldOut:
        held_out = hold_out(self._fit, blocks)
        return replace(held_out, solution=held_out.solution.widened(self._widening))

    @cached_property
    def _coverage(self) -> Coverage:
        return Coverage.of(self._points(self.rows))

    def _points(self, frame: pd.DataFrame) -> Floats:
        return np.column_stack(list(self._values(frame).values()))

    def _values(self, frame: pd.DataFrame) -> dict[str, Floats]:
        require_table(frame)
        return read_columns(with_wet_bulb(frame), self.inputs)

    def _coordinates(self, values: dict[str, Floats]) -> tuple[Floats, Floats]:
        design, offset = self._form.evaluate(values)
        return self._fit.coordinates(design), offset


def coefficient_table(
    model: TowerModel, from_basis: Floats, offset: Floats | float = 0.0
) -> pd.DataFrame:
    fit = model._fit
    textbook = hold_out(fit, None).solution.combine(from_basis, offset)
    robust = model._held_out.solution.combine(from_basis, offset)
    columns = {"estimate": textbook.value}
    for prefix, figures in (("", textbook), ("robust_", robust)):
        columns |= {
            f"{prefix}std_error": figures.standard_error,
            f"{prefix}p_value": figures.p_values,
            f"{prefix}low": figures.value - figures.half_width(),
            f"{prefix}high": figures.value + figures.half_width(),
        }
    table = pd.DataFrame(columns, index=["intercept", *model.terms])
    return table.assign(significant=robust.p_values < 0.05)


def replicate_predictions(
    model: TowerModel, frame: pd.DataFrame, *, mean: bool = False, block_hours: int | None = None
) -> Replicates:
    """Predictions, or their mean, with the model's joint uncertainty from blocks of time."""
    coordinates, offset = model._coordinates(read_columns(frame, model.inputs))
    if mean:
        coordinates, offset = coordinates.mean(axis=0, keepdims=True), offset.mean(keepdims=True)
    held_out = model._held_out
    if block_hours and model._times is not None and block_hours != held_out.solution.hours:
        held_out = model._hold_out(time_blocks(model._times, block_hours))
    return held_out.solution.combine(coordinates, offset)
