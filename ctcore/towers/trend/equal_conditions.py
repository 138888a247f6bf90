"""What "at equal conditions" means when a tower is judged against its own past."""

import numpy as np
import pandas as pd

from ctcore.quantities import has_readings
from ctcore.readings.screening import screen_readings
from ctcore.regression.blocks import Blocks, Replicates, hold_out, time_blocks
from ctcore.regression.least_squares import least_squares
from ctcore.results import Finding, Flags, Floats
from ctcore.towers.identify import _UNATTENDED, _tidy, identify_tower
from ctcore.towers.model import TowerModel, times_of
from ctcore.towers.structures import HOT, LOAD
from ctcore.towers.terms import read_columns

_ROWS_PER_ADJUSTER = 4


def reference_model(screened_rows: pd.DataFrame) -> TowerModel:
    """The identified model, without hot water where there is a heat load.

    In a closed circuit hot water rises with the cold, so a model given it would explain much of
    a degradation away.
    """
    excluded = (HOT,) if has_readings(screened_rows, LOAD) else ()
    return identify_tower(screened_rows, exclude_inputs=excluded, screen=False).model


def sound_rows(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Without the hours in which the tower was off, a sensor stuck or a value was impossible."""
    screening = screen_readings(_tidy(frame), _UNATTENDED)
    return frame[~screening.masks.any(axis="columns").to_numpy()], list(screening.findings)


def reference_findings(model: TowerModel) -> list[Finding]:
    """What limits a judgement made with this model."""
    found = [finding for finding in model.findings if finding.severity != "info"]
    if HOT in model.inputs:
        message = (
            "Shifts are measured at equal hot water. In a closed circuit hot water rises with the "
            "cold, so at equal heat load they are larger. A model with heat load avoids this."
        )
        found.append(Finding("equal_hot_water", "warning", message))
    elif LOAD not in model.inputs and not has_readings(model.rows, LOAD):
        message = (
            "The readings hold no heat load, so a lasting change of load would look like a "
            "change in the tower."
        )
        found.append(Finding("no_load", "info", message))
    return found


def adjusters(model: TowerModel, frame: pd.DataFrame) -> Floats:
    """Columns that take up what a deviation still owes to conditions: the model's own terms,
    and a curve in wet-bulb whether or not the model has one."""
    values = read_columns(frame, model.inputs)
    design = model._form.evaluate(values)[0]
    if "wet_bulb_c" not in values:
        return design
    return np.column_stack([values["wet_bulb_c"], values["wet_bulb_c"] ** 2, design])


def adjusted_levels(
    design: Floats, deviation_k: Floats, blocks: Blocks | None, at: Floats
) -> Replicates:
    """The deviation fitted to `design`, at the rows of `at`, with its block jackknife.

    Columns that add nothing to those before them are left out, as are any for which there are
    too few rows.
    """
    kept = _independent(design)
    kept &= np.cumsum(kept) <= len(design) // _ROWS_PER_ADJUSTER
    fit = least_squares(design[:, kept], deviation_k, names=["Condition"] * int(kept.sum()))
    return hold_out(fit, blocks).solution.combine(fit.coordinates(at[:, kept]))


def _independent(design: Floats) -> Flags:
    centred = design - design.mean(axis=0)
    kept, basis = np.zeros(design.shape[1], dtype=bool), np.empty((len(design), 0))
    for position, column in enumerate(centred.T):
        left = column - basis @ (basis.T @ column)
        length = np.linalg.norm(left)
        if length > 1e-6 * np.linalg.norm(column) + 1e-10 * np.linalg.norm(design[:, position]):
            kept[position] = True
            basis = np.column_stack([basis, left / length])
    return kept


def blocks_of(frame: pd.DataFrame) -> Blocks | None:
    times = times_of(frame)
    return None if times is None else time_blocks(times)
