"""The contest of structures: who takes part, who wins, and why the others lost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from ctcore.display import measure
from ctcore.regression.blocks import block_mean
from ctcore.regression.methods import METHODS
from ctcore.results import InputError
from ctcore.towers.model import ModelStatistics, TowerModel, fit_tower
from ctcore.towers.structures import (
    AIR_MOVERS,
    DRY_BULB,
    FLOW,
    HOT,
    LOAD,
    MERKEL,
    STRUCTURES,
    WET_BULB,
    WIND,
    structure_named,
    structure_title,
)
from ctcore.towers.terms import parse_term

Verdict = Literal["chosen", "not_better", "insignificant", "unphysical", "incomplete", "unfit"]

# Standard errors by which held-out error must fall. What came from a search has had many tries.
_CLEARLY, _CLEARLY_AFTER_SEARCH = 1.0, 2.0
_LEAST_GAIN = 0.005
_ALWAYS_CLEAR = 0.5


@dataclass(frozen=True)
class Candidate:
    """One structure and method that was tried. All were scored on the same rows."""

    name: str
    structure: str
    terms: tuple[str, ...]
    method: str
    verdict: Verdict
    reason: str
    statistics: ModelStatistics | None

    @property
    def chosen(self) -> bool:
        return self.verdict == "chosen"


@dataclass(frozen=True)
class Entry:
    """`extras` are the terms that must prove their worth. A `reserve` leaves out a main input."""

    structure: str | tuple[str, ...]
    extras: tuple[str, ...] = ()
    name: str = ""
    method: str = "ols"
    reserve: bool = False
    margin: float = _CLEARLY


def named_entries(frame: pd.DataFrame, inputs: Sequence[str]) -> Iterator[Entry]:
    """The thesis's structures as far as the inputs allow, and their extensions, simplest first.

    Wet-bulb, its square, flow and load need not prove themselves: physics says that they act,
    and dropping one would claim that its effect is exactly zero.
    """
    weather = STRUCTURES["wet_bulb"]
    mains = tuple(name for name in (FLOW, LOAD) if name in inputs)
    air = [name for name in AIR_MOVERS if name in inputs]
    base = (*weather, *mains)
    yield Entry(base)
    for extra in (
        *(f"{name}^2" for name in mains),
        *air,
        *(n for n in (DRY_BULB, WIND) if n in inputs),
    ):
        yield Entry((*base, extra), (extra,))
    if len(mains) == 2:
        yield Entry(STRUCTURES["a"], (f"{FLOW}^2", f"{LOAD}^2"))
    if HOT in inputs:
        hot = (*(term for term in base if term != LOAD), HOT)
        yield Entry(hot, (HOT,))
        for name in air:
            extra = f"ln({name})" if frame[name].min() > 0 else name
            yield Entry((*hot, extra), (HOT, extra))
    for left_out in mains if len(mains) == 2 else ():
        yield Entry(tuple(term for term in base if term != left_out), reserve=True)
    if mains:
        yield Entry(weather, reserve=True)
    yield Entry((WET_BULB,), name="Straight line in wet-bulb", reserve=True)


def searched_entry(terms: tuple[str, ...], name: str) -> Entry:
    return Entry(terms, name=name, margin=_CLEARLY_AFTER_SEARCH)


def merkel_entry() -> Entry:
    """It must win clearly, because it has no equation that a spreadsheet could hold."""
    return Entry(MERKEL, margin=_CLEARLY_AFTER_SEARCH)


class Contest:
    """Entries come simplest first, and one displaces the leader only by predicting clearly better."""

    def __init__(self, frame: pd.DataFrame, known_effects: Mapping[str, float]) -> None:
        self._frame, self._known = frame, known_effects
        self._candidates: list[Candidate] = []
        self._seen: set[tuple[frozenset[str], str]] = set()
        self._leader: tuple[int, TowerModel] | None = None
        self.leader_is_reserve = False
        self._least_bad: tuple[int, TowerModel] | None = None

    def enter(self, entry: Entry) -> Verdict | None:
        """The entry's verdict so far; None if the same terms and method were already tried."""
        terms = (entry.structure,) if isinstance(entry.structure, str) else entry.structure
        if (identity := (frozenset(terms), entry.method)) in self._seen:
            return None
        self._seen.add(identity)
        structure = entry.structure if isinstance(entry.structure, str) else structure_named(terms)
        name = entry.name or _title(structure, terms)
        if entry.method != "ols":
            name = f"{name}, {METHODS[entry.method].lower()}"
        try:
            model = fit_tower(
                self._frame, entry.structure, method=entry.method, known_effects=self._known
            )
            if len(model.rows) < len(self._frame):
                raise InputError(
                    f"It has no answer for {len(self._frame) - len(model.rows):,} of the rows."
                )
        except InputError as error:
            self._candidates.append(
                Candidate(name, structure, terms, entry.method, "unfit", str(error), None)
            )
            return "unfit"
        verdict, reason = self._judge(entry, model)
        self._candidates.append(
            Candidate(name, structure, model.terms, entry.method, verdict, reason, model.statistics)
        )
        return verdict

    @property
    def leader(self) -> TowerModel:
        """The best valid model or, when none is valid, the best of the rest."""
        return self._winner()[1]

    def candidates(self) -> tuple[Candidate, ...]:
        """The winner first, then the others in the order in which they were tried."""
        position, _ = self._winner()
        winner = self._candidates[position]
        if self._leader is None:
            winner = replace(
                winner,
                verdict="chosen",
                reason=f"The best of those tried, though none passed. {winner.reason}",
            )
        return (winner, *self._candidates[:position], *self._candidates[position + 1 :])

    def _winner(self) -> tuple[int, TowerModel]:
        winner = self._leader or self._least_bad
        if winner is None:
            raise InputError(self._candidates[-1].reason)
        return winner

    def _judge(self, entry: Entry, model: TowerModel) -> tuple[Verdict, str]:
        position = len(self._candidates)
        if self._least_bad is None or _clearly_better(model, self._least_bad[1], entry.margin):
            self._least_bad = position, model
        if model._faults:
            return "unphysical", f"Unphysical: {'; '.join(model._faults)}."
        if weak := _insignificant(model, entry.extras):
            return (
                "insignificant",
                f"Insignificant term: the effect of {' and '.join(weak)} cannot be told from zero.",
            )
        if self._leader is None:
            self._leader, self.leader_is_reserve = (position, model), entry.reserve
            return (
                "chosen",
                "The simplest valid structure; no other predicts unseen readings clearly better.",
            )
        former, leader = self._leader
        if entry.reserve and not self.leader_is_reserve and np.isfinite(leader.statistics.mep):
            return (
                "incomplete",
                "It leaves out an effect that physics expects, and is needed only when fuller structures fail.",
            )
        errors = [measure(m.statistics.held_out_rmse_k, "difference", 3) for m in (model, leader)]
        if not _clearly_better(model, leader, entry.margin):
            return (
                "not_better",
                f"Not clearly better on unseen readings than a simpler one: it errs by {errors[0]} against {errors[1]}.",
            )
        beaten = f"Valid, but clearly worse on unseen readings: it errs by {errors[1]} against {errors[0]}."
        self._candidates[former] = replace(
            self._candidates[former], verdict="not_better", reason=beaten
        )
        self._leader, self.leader_is_reserve = (position, model), entry.reserve
        return (
            "chosen",
            f"It predicts unseen readings clearly better than any simpler structure: it errs by {errors[0]} against {errors[1]}.",
        )


def _title(structure: str, terms: tuple[str, ...]) -> str:
    if structure in STRUCTURES or structure == MERKEL:
        return structure_title(structure)
    return ", ".join(parse_term(term, ()).label for term in terms if term != f"{WET_BULB}^2")


def _insignificant(model: TowerModel, extras: tuple[str, ...]) -> list[str]:
    p_values = model._held_out.solution.combine(model._fit.to_coefficients).p_values[1:]
    tested = zip(model.terms, model._form.labels, p_values, strict=True)
    return [label.lower() for term, label, p in tested if term in extras and p >= 0.05]


def _clearly_better(model: TowerModel, than: TowerModel, margin: float) -> bool:
    ours, theirs = model.statistics.held_out_rmse_k, than.statistics.held_out_rmse_k
    if not ours < theirs * (1 - _LEAST_GAIN) or theirs < 1e-6:
        return False
    if ours < theirs * _ALWAYS_CLEAR:
        return True
    # On absolute errors, which one bad stretch cannot dominate as it does squared ones.
    gain = block_mean(
        np.abs(than._held_out.residuals) - np.abs(model._held_out.residuals), model._blocks
    )
    return bool(gain.value[0] > margin * gain.standard_error[0])
