"""Choosing a structure and a method: what is entered in the contest, and in which order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from ctcore.regression.assumptions import collinearity, cook_weisberg
from ctcore.regression.least_squares import least_squares
from ctcore.results import Finding
from ctcore.towers.candidates import (
    Candidate,
    Contest,
    Entry,
    merkel_entry,
    named_entries,
    searched_entry,
)
from ctcore.towers.gross_errors import gross_errors, lasting_shift
from ctcore.towers.model import times_of
from ctcore.towers.search import TermPool, term_pool
from ctcore.towers.structures import FLOW, HOT, LOAD, MERKEL, RESPONSE
from ctcore.towers.verdicts import SET_POINT_HINT

_PROPOSALS_TRIED = 4
_COLLINEAR_VIF = 10


@dataclass(frozen=True)
class Selection:
    structure: str | tuple[str, ...]
    method: str
    candidates: tuple[Candidate, ...]
    findings: tuple[Finding, ...]


def select_structure(
    frame: pd.DataFrame,
    inputs: Sequence[str],
    known: Mapping[str, float],
    structure: str | Sequence[str] | None,
    method: str | None,
) -> Selection:
    """On complete rows. The contest is held even when the user overrules it, to show its view."""
    # Hot water and heat load never meet in one model: with the flow they give the answer.
    families = {"": [name for name in inputs if name != HOT]}
    if HOT in inputs:
        families[" with hot water"] = [name for name in inputs if name != LOAD]
    frame = _without_gross_errors(frame, term_pool(frame, list(families.values())[-1]))

    contest = Contest(frame, known)
    for entry in named_entries(frame, inputs):
        contest.enter(entry)
    for suffix, family in families.items():
        for terms in term_pool(frame, family).proposals()[:_PROPOSALS_TRIED]:
            if contest.enter(searched_entry(terms, f"Searched terms{suffix}")) != "unphysical":
                break
    if not known and (HOT in inputs or {FLOW, LOAD} <= set(inputs)):
        contest.enter(merkel_entry())
    if method is None and structure is None:
        _try_remedies(contest)

    candidates = contest.candidates()
    winner = candidates[0]
    chosen = MERKEL if winner.structure == MERKEL else winner.terms
    if structure is None and method is None:
        return Selection(chosen, winner.method, candidates, _set_point_warning(candidates))
    if structure is not None:
        chosen = structure if isinstance(structure, str) else tuple(structure)
    note = (
        f"The structure or method is the user's choice. Left alone, the choice is: {winner.name}."
    )
    return Selection(chosen, method or "ols", candidates, (Finding("overruled", "info", note),))


def _without_gross_errors(frame: pd.DataFrame, pool: TermPool) -> pd.DataFrame:
    """Judged by the most flexible model, so that a wrong structure is not taken for bad data."""
    columns = sorted(pool.search.largest())
    if len(frame) < 48:
        return frame
    response = frame[RESPONSE].to_numpy(dtype=float)
    fit = least_squares(
        pool.design[:, columns], response, names=pool.terms(frozenset(columns)), rank=len(columns)
    )
    times = times_of(frame)
    gross = gross_errors(fit, times)
    return frame[~gross | lasting_shift(fit, times)] if gross.any() else frame


def _try_remedies(contest: Contest) -> None:
    leader = contest.leader
    if leader.structure == MERKEL:
        return
    entry = Entry(
        leader.terms, name=contest.candidates()[0].name, reserve=contest.leader_is_reserve
    )
    if collinearity(leader._fit, leader._design).vif.max() > _COLLINEAR_VIF:
        contest.enter(replace(entry, method="rank", margin=3.0))
    if cook_weisberg(leader._fit).p_value < 0.05:
        contest.enter(replace(entry, method="weighted", margin=3.0))


def _set_point_warning(candidates: Sequence[Candidate]) -> tuple[Finding, ...]:
    """When the readings follow an unphysical structure much better, or the plain one is such."""
    winner = candidates[0].statistics
    for position, candidate in enumerate(candidates):
        if candidate.verdict != "unphysical" or candidate.statistics is None or winner is None:
            continue
        much_better = candidate.statistics.held_out_rmse_k < 0.9 * winner.held_out_rmse_k
        if much_better or (position == 1 and set(candidate.terms) > set(candidates[0].terms)):
            message = (
                f"The readings behave unphysically, so “{candidate.name}” was rejected. "
                f"{candidate.reason} {SET_POINT_HINT}"
            )
            return (Finding("unphysical_readings", "warning", message),)
    return ()
