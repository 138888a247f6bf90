"""Which fitted rows go, and what their going must not do to the intervals."""

from dataclasses import replace

import numpy as np

from ctcore.regression.blocks import hold_out, time_blocks
from ctcore.regression.least_squares import least_squares
from ctcore.results import Flags
from ctcore.towers.gross_errors import gross_errors, lasting_shift
from ctcore.towers.model import TowerModel


def critique_rows(model: TowerModel) -> tuple[Flags, Flags, Flags]:
    """One pass: the outliers, the gross errors, and those spared as part of a lasting shift."""
    fit, times = model._fit, model._times
    outlier = model._influence.outlier
    gross = gross_errors(fit, times) if times is not None else np.zeros(fit.rows, dtype=bool)
    lasting = (outlier | gross) & lasting_shift(fit, times)
    return outlier & ~lasting, gross & ~lasting, lasting


def with_untrimmed_spread(model: TowerModel, initial: TowerModel, gross: Flags) -> TowerModel:
    """Most outliers are only the tails of the usual error. Cutting them off makes the intervals
    narrower but the model no more exact, so they keep the width that the tails gave them."""
    found, first = initial._influence, initial._fit
    sound = ~gross & (np.abs(found.jackknife) <= found.limits.gross_error)
    untrimmed = least_squares(
        initial._design[sound],
        first.response[sound],
        names=initial._form.labels,
        weights=first.weights[sound],
        rank=model._fit.parameters - 1,
    )
    blocks = None
    if model._blocks is not None and initial._times is not None:
        blocks = time_blocks(initial._times[sound], model._blocks.hours)
    spreads = [
        float(np.linalg.norm(held_out.solution.deviations))
        for held_out in (hold_out(untrimmed, blocks), model._held_out)
    ]
    return (
        replace(model, _widening=spreads[0] / spreads[1]) if spreads[0] > spreads[1] > 0 else model
    )
