"""The critique of a tower's readings: what became of each, in sentences and tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ctcore.caching import BoundedCache
from ctcore.display import Display
from ctcore.plant import model_summary
from ctcore.plant.models import ModelChoice, model_choice, model_key, row_names, tower_model
from ctcore.quantities import column_label
from ctcore.regression.influence import VOTERS, Influence, chance_counts
from ctcore.results import Floats
from ctcore.store.snapshot import Plant
from ctcore.tables import Summary
from ctcore.towers.equation import equation_of
from ctcore.towers.fitting import fit_tower
from ctcore.towers.identify import (
    BY_USER,
    GROSS_ERROR,
    INCOMPLETE,
    INPUT_SPIKE,
    OUTLIER,
    Identification,
)
from ctcore.towers.method_checks import check_method
from ctcore.towers.model import TowerModel
from ctcore.towers.structures import MERKEL, RESPONSE

ORDINARY, SUSPECT, EXTREME = "Ordinary", "Suspect, stays", "Extreme, stays"
OUTLIER_KEPT, OUTLIER_OUT = "Outlier, kept", "Outlier, left out"

_EXPLAIN = {
    "Error": "Measured minus predicted cold water.",
    "Jackknife residual": "The error in standard deviations, by a fit without this reading.",
    "Leverage": "How unusual the reading's conditions are.",
    "Cook": "How far the whole fit moves without this reading.",
    "Votes": "How many of the five methods suspect it. Williams and two more make an outlier.",
    "p": "The chance of such a statistic if all were well, taking the readings as independent.",
}
_CRITIQUES: BoundedCache["Critique"] = BoundedCache(150_000, lambda c: 500 + len(c.model.rows))


@dataclass(frozen=True, eq=False)
class Critique:
    """Rows are those of the first fit, before any outlier went."""

    identification: Identification
    choice: ModelChoice

    @property
    def model(self) -> TowerModel:
        return self.identification.initial_model

    @property
    def influence(self) -> Influence:
        return self.model._influence

    @property
    def errors_k(self) -> Floats:
        return self.model._fit.residuals

    @cached_property
    def names(self) -> np.ndarray:
        return np.array(row_names(self.model.rows))

    @cached_property
    def status(self) -> np.ndarray:
        found = self.influence
        gone = self.model.rows.index.isin(self.identification.removed)
        return np.select(
            [gone, found.outlier, found.extreme, found.votes > 0],
            [OUTLIER_OUT, OUTLIER_KEPT, EXTREME, SUSPECT],
            ORDINARY,
        )

    @cached_property
    def by_chance(self) -> tuple[float, float]:
        return chance_counts(self.model._fit)

    @property
    def has_removed(self) -> bool:
        return bool(self.identification.reasons.isin([OUTLIER, GROSS_ERROR, INPUT_SPIKE]).any())

    def count(self, status: str) -> int:
        return int((self.status == status).sum())


def tower_critique(plant: Plant, tower: str) -> Critique:
    return _CRITIQUES.get(
        model_key(plant, tower),
        lambda: Critique(tower_model(plant, tower), model_choice(plant, tower)),
    )


def headline(critique: Critique) -> str:
    gone, kept, extremes = map(critique.count, (OUTLIER_OUT, OUTLIER_KEPT, EXTREME))
    outliers = "none is an outlier"
    if gone or kept:
        count = gone or kept
        outliers = f"{count:,} {'is an outlier' if count == 1 else 'are outliers'}, "
        outliers += "left out" if gone else "still in the model"
    stay = f"{extremes:,} {'extreme stays' if extremes == 1 else 'extremes stay'}"
    return f"Of {len(critique.status):,} readings {outliers}{f'; {stay}' if extremes else ''}."


def chance_sentence(critique: Critique) -> str:
    by_chance = " and ".join(
        f"{count:,.{int(count < 2)}f} {noun}"
        for count, noun in zip(critique.by_chance, ("suspects", "outliers"), strict=True)
    )
    sentence = (
        f"{int((critique.influence.votes > 0).sum()):,} are suspect to at least one method. Chance "
        f"alone would give about {by_chance}. An "
        "extreme is a reading at rare conditions, and sharpens the model."
    )
    reasons = critique.identification.reasons
    before = reasons[reasons.isin([BY_USER, INPUT_SPIKE, INCOMPLETE])].value_counts()
    if len(before):
        counts = ", ".join(f"{str(why).lower()} ({count:,})" for why, count in before.items())
        sentence += f" Not in these plots: {counts}."
    if critique.count(OUTLIER_OUT) and (kept := critique.count(OUTLIER_KEPT)):
        sentence += f" Outliers kept, by a ruling or as part of a lasting shift: {kept:,}."
    return sentence


def suspect_positions(critique: Critique) -> np.ndarray:
    """The most suspect first."""
    positions = np.flatnonzero(critique.status != ORDINARY)
    return positions[np.argsort(-np.abs(critique.influence.jackknife[positions]), kind="stable")]


def suspect_table(critique: Critique, positions: np.ndarray) -> Summary:
    found, rows = critique.influence, critique.model.rows.iloc[positions]
    measured = {column_label(name): name for name in (RESPONSE, *critique.model.inputs)}
    frame = pd.DataFrame(
        {
            "Reading": [shown_name(name) for name in critique.names[positions]],
            "Verdict": critique.status[positions],
            "Error": critique.errors_k[positions],
            "Votes": found.votes[positions],
            **{n: np.where(found.suspects[v][positions], "●", "") for v, n in VOTERS.items()},
            "Jackknife residual": found.jackknife[positions],
            "Leverage": found.leverage[positions],
            "Cook": found.cook[positions],
            **{label: rows[name].to_numpy() for label, name in measured.items()},
        }
    )
    decimals = {"Jackknife residual": 2, "Leverage": 4, "Cook": 4}
    return Summary(frame, {"Error": "difference", **measured}, decimals, _EXPLAIN)


def ruling_table(choice: ModelChoice) -> Summary:
    rows = [
        (shown_name(r.row), "Keep" if r.keep else "Leave out", r.reason) for r in choice.rulings
    ]
    return Summary(pd.DataFrame(rows, columns=["Reading", "Ruling", "Reason"]))


def shown_name(row_name: str) -> str:
    return row_name if row_name.startswith("row") else row_name.replace("T", " ")[:16]


def both_fits(critique: Critique) -> dict[str, TowerModel]:
    """With all the readings of the plots, and without those that are or would be left out."""
    first, without = critique.model, critique.identification.model
    if not critique.choice.remove_outliers:
        without = fit_tower(
            first.rows[~critique.influence.outlier],
            MERKEL if first.structure == MERKEL else first.terms,
            method=first.method,
            known_effects=first.known_effects,
            merkel_inputs=first.inputs,
        )
    return {"With outliers": first, "Without outliers": without}


def before_and_after(models: dict[str, TowerModel], display: Display) -> tuple[Summary, Summary]:
    """The scores and the coefficients of both fits."""
    equations = {name: equation_of(model, display) for name, model in models.items()}
    return model_summary.score_table(models, "Fit"), model_summary.coefficients_side_by_side(
        equations
    )


def check_table(model: TowerModel) -> Summary:
    rows = [
        {
            "Test": check.name,
            "Statistic": check.statistic,
            "p": check.p_value,
            "Result": "Passes" if check.passed else "Fails",
            "Meaning": check.verdict,
            "What to do": check.advice,
        }
        for check in check_method(model)
    ]
    return Summary(pd.DataFrame(rows), decimals={"Statistic": 2, "p": 3}, explain=_EXPLAIN)
