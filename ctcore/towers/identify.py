"""The whole procedure for one tower: screen, choose a structure, critique the data, refit."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ctcore.display import listed
from ctcore.quantities import COLUMNS, column_label
from ctcore.readings.screening import MASK_LABELS, ScreeningSettings, screen_readings
from ctcore.regression.blocks import hold_out, time_blocks
from ctcore.regression.least_squares import least_squares
from ctcore.results import Finding, Flags, InputError
from ctcore.towers.candidates import Candidate
from ctcore.towers.gross_errors import gross_errors, input_spikes, lasting_shift
from ctcore.towers.inputs import usable_inputs
from ctcore.towers.model import TowerModel, fit_tower, require_one_tower, times_of
from ctcore.towers.selection import SEARCHED, select_structure
from ctcore.towers.side_by_side import input_columns
from ctcore.towers.structures import RESPONSE
from ctcore.towers.terms import read_columns
from ctcore.towers.verdicts import WEAK_BELOW_R2

OUTLIER, GROSS_ERROR, INPUT_SPIKE = "Outlier", "Gross error", "Spike in an input"
INCOMPLETE, BY_USER = "Missing input", "Left out by the user"

# Whether a step in load or a frosty hour is unfit depends on the plant, so it is the user's call.
_UNATTENDED = ScreeningSettings(disabled=("unsteady", "freezing"))


@dataclass(frozen=True, eq=False)
class Identification:
    """`initial_model` is `model` before outliers were removed: the one that the plots critique.

    `reasons` says, for each label in `removed`, why the row was left out.
    """

    model: TowerModel
    initial_model: TowerModel = field(repr=False)
    candidates: tuple[Candidate, ...] = field(repr=False)
    reasons: "pd.Series[str]" = field(repr=False)
    findings: tuple[Finding, ...]

    @property
    def removed(self) -> pd.Index:
        return self.reasons.index


def identify_tower(
    frame: pd.DataFrame,
    *,
    structure: str | Sequence[str] | None = None,
    method: str | None = None,
    known_effects: Mapping[str, float] | None = None,
    exclude_inputs: Collection[str] = (),
    screen: bool = True,
    remove_outliers: bool = True,
    keep_rows: Collection[Hashable] = (),
    exclude_rows: Collection[Hashable] = (),
) -> Identification:
    """Find one tower's model unattended. Each argument overrules one decision.

    `screen` leaves out hours with the tower off, a stuck sensor or impossible values.
    `keep_rows` and `exclude_rows` are index labels, and overrule the outlier rules.
    """
    require_one_tower(frame)
    known = dict(known_effects or {})
    rows = _Rows(frame)
    kept_by_user = frame.index.isin(list(keep_rows))
    rows.leave_out(frame.index.isin(list(exclude_rows)), BY_USER)
    if screen:
        for name, mask in screen_readings(_tidy(frame), _UNATTENDED).masks.items():
            rows.leave_out(mask.to_numpy(), MASK_LABELS[str(name)])

    inputs = usable_inputs(rows.kept, exclude_inputs)
    comparable = rows.spread(inputs.complete)
    spikes = rows.spread(inputs.complete)
    spikes[comparable] = input_spikes(
        frame[comparable], inputs.columns, times_of(frame[comparable])
    )
    if remove_outliers:
        rows.leave_out(spikes & ~kept_by_user, INPUT_SPIKE)
    selection = select_structure(
        frame[comparable & ~spikes], inputs.columns, known, structure, method
    )

    def fit() -> TowerModel:
        """On the rows still kept, after giving a reason to those that the structure cannot use."""
        model = fit_tower(
            rows.kept.reset_index(drop=True),
            selection.structure,
            method=selection.method,
            known_effects=known,
            merkel_inputs=inputs.columns,
        )
        rows.leave_out(rows.spread(~np.isin(np.arange(rows.count), model.rows.index)), INCOMPLETE)
        return _on_rows(model, rows.kept)

    model = initial = fit()
    findings = [*inputs.findings, *selection.findings]
    if remove_outliers:
        outlier, gross, lasting = (rows.spread(flags) for flags in _critique(initial))
        if rows.count - (outlier | gross).sum() >= initial._fit.parameters + 2:
            before = rows.reasons.copy()
            rows.leave_out(gross & ~kept_by_user, GROSS_ERROR)
            rows.leave_out(outlier & ~kept_by_user, OUTLIER)
            try:
                if rows.count < len(initial.rows):
                    model = _with_untrimmed_spread(fit(), initial, gross[before == 0])
            except InputError as error:
                rows.reasons = before
                findings.append(
                    Finding(
                        "outliers_kept",
                        "warning",
                        f"The outliers stay, as no fit is possible without them. {error}",
                    )
                )
        if lasting.any():
            findings.append(_lasting_shift(int(lasting.sum())))
    findings += _advice(model, selection.candidates[0])
    reasons = rows.left_out()
    return Identification(
        model,
        initial,
        selection.candidates,
        reasons,
        (*model.findings, *findings, *_account(reasons, len(frame))),
    )


class _Rows:
    """Why each row is left out, by position, since a user's index may repeat labels."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame
        self._names = [""]
        self.reasons = np.zeros(len(frame), dtype=np.int64)

    @property
    def kept(self) -> pd.DataFrame:
        return self._frame[self.reasons == 0] if self.reasons.any() else self._frame

    @property
    def count(self) -> int:
        return int((self.reasons == 0).sum())

    def spread(self, of_kept: Flags) -> Flags:
        flags = np.zeros(len(self.reasons), dtype=bool)
        flags[self.reasons == 0] = of_kept
        return flags

    def leave_out(self, flags: Flags, reason: str) -> None:
        self._names.append(reason)
        self.reasons[flags & (self.reasons == 0)] = len(self._names) - 1
        if not self.count:
            raise InputError(f"No rows are left to model: {_tally(self.left_out())}.")

    def left_out(self) -> "pd.Series[str]":
        out = self.reasons > 0
        names = np.array(self._names)[self.reasons[out]]
        return pd.Series(names, self._frame.index[out], dtype="str", name="reason")


def _tidy(frame: pd.DataFrame) -> pd.DataFrame:
    """The known columns as screening expects them, with a clear error for any that is unusable."""
    names = dict.fromkeys(
        [RESPONSE, "wet_bulb_c", *(name for name in COLUMNS if name in frame.columns)]
    )
    tidy = pd.DataFrame(read_columns(frame, names))
    for name in (RESPONSE, "wet_bulb_c"):
        if tidy[name].isna().all():
            raise InputError(
                f"{column_label(name)} has no value in any row, and every model needs it."
            )
    if (times := times_of(frame)) is not None:
        tidy["time"] = times
    tidy.attrs = frame.attrs
    return tidy


def _on_rows(model: TowerModel, rows: pd.DataFrame) -> TowerModel:
    return replace(model, rows=rows.copy(deep=False), _notes=())


def _critique(model: TowerModel) -> tuple[Flags, Flags, Flags]:
    """One pass: the outliers, the gross errors, and those spared as part of a lasting shift."""
    fit, times = model._fit, model._times
    outlier = model._influence.outlier
    gross = gross_errors(fit, times) if times is not None else np.zeros(fit.rows, dtype=bool)
    lasting = (outlier | gross) & lasting_shift(fit, times)
    return outlier & ~lasting, gross & ~lasting, lasting


def _with_untrimmed_spread(model: TowerModel, initial: TowerModel, gross: Flags) -> TowerModel:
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


def _advice(model: TowerModel, winner: Candidate) -> list[Finding]:
    found = []
    if winner.name.startswith(SEARCHED) and winner.terms == model.terms:
        message = (
            "The terms were picked from many on these same readings, so expect a somewhat larger "
            "miss on new ones than the held-out error."
        )
        found.append(Finding("searched_terms", "info", message))
    unused = [name for name in input_columns(model.rows) if name not in (*COLUMNS, *model.inputs)]
    if unused and model.statistics.held_out_r2 < WEAK_BELOW_R2:
        message = (
            f"The readings also hold {listed(unused)}. Such columns are never used unattended. "
            "If one acts on the tower, add it as a term of your own."
        )
        found.append(Finding("own_columns", "warning", message))
    return found


def _lasting_shift(hours: int) -> Finding:
    message = (
        f"{hours:,} readings far from the model were kept, because they are part of a shift that "
        "lasts for days. The tower may have changed: see the trend."
    )
    return Finding("lasting_shift", "info", message)


def _tally(reasons: "pd.Series[str]") -> str:
    return ", ".join(
        f"{str(reason).lower()} ({n:,})" for reason, n in reasons.value_counts().items()
    )


def _account(reasons: "pd.Series[str]", total: int) -> list[Finding]:
    if reasons.empty:
        return []
    message = f"The model leaves out {len(reasons):,} of {total:,} rows: {_tally(reasons)}."
    return [Finding("rows_removed", "warning" if len(reasons) > total / 2 else "info", message)]
