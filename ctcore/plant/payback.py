"""A tower's scenarios, evaluated under the plant's stored prices and choices."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

from ctcore.display import to_digits
from ctcore.economics.indicators import Norms, TowerDescription
from ctcore.economics.inputs import Works
from ctcore.economics.proposal import Proposal
from ctcore.economics.reconstruction import Case, Reconstruction, appraise, thermodynamic_gain_pct
from ctcore.economics.risk import Risk, Spreads, Swing, sensitivity, simulate_risk
from ctcore.plant.condition import most_urgent_tower
from ctcore.plant.scenarios import Scenario, Scope, tower_scenarios, towers_to_decide
from ctcore.plant.sisters import rough_gaps
from ctcore.plant.targets import Transition, transition
from ctcore.plant.valuation import (
    PriceList,
    Valuation,
    example_labels,
    price_list,
    tower_year,
    valuation,
)
from ctcore.results import Finding, InputError, exact
from ctcore.store.snapshot import Plant

Verdict: TypeAlias = Literal["pays", "unproven", "too_slow", "never"]

# What is typed on the Payback page.
PAYBACK_CHOICES = (Scenario, PriceList, TowerDescription, Norms)
VERDICT_LABELS: dict[Verdict, str] = {
    "pays": "Pays",
    "unproven": "Not proven",
    "too_slow": "Too slow",
    "never": "Never pays",
}
_DOUBTS = {
    "shared_shift": "may be a sensor's error",
    "sensor_change": "may be a sensor's error",
    "weak_model": "rests on a weak model",
}
# A runner-up worth this share of the best is within what the prices can tell apart.
_NEARLY_AS_GOOD = 0.8
# Round figures that only give an untouched page the right order of size.
_EXAMPLE_COST_PER_HEAT_MW: dict[Scope, float] = {
    "clean": 250,
    "refill": 3000,
    "rebuild": 9000,
    "other": 500,
}


@dataclass(frozen=True, eq=False)
class Outcome:
    """One scenario's answer. `examples` holds the labels of the example values that it rests on."""

    scenario: Scenario
    states: Transition
    case: Case
    result: Reconstruction
    spreads: Spreads
    examples: tuple[str, ...]

    @property
    def gain_is_unproven(self) -> bool:
        """Whether production is valued on a measured gain that cannot be told from zero."""
        gain = self.case.change.gain_k
        counted = self.case.works.production_per_year is None
        return counted and gain.half_width > 0 and not gain.excludes_zero

    @property
    def loss_is_noise(self) -> bool:
        """Whether the sums are negative only by chance. They must not read as harm done."""
        negative = self.result.yearly_effect < 0 and self.case.change.gain_k.value < 0
        return self.gain_is_unproven and negative

    @property
    def doubt(self) -> str:
        """Why a measured gain may not be the tower's; it finishes "The gain …". Else empty."""
        if self.case.works.production_per_year is not None:
            return ""
        return next((_DOUBTS[f.code] for f in self.states.findings if f.code in _DOUBTS), "")

    @cached_property
    def verdict(self) -> Verdict:
        if self.gain_is_unproven or self.doubt:
            without_gain = replace(self.case, change=replace(self.case.change, gain_k=exact(0)))
            if appraise(without_gain).npv <= 0 or self.result.npv <= 0:
                return "unproven"
        if self.result.payback_years > self.case.works.life_years:
            return "never"
        return "pays" if self.result.npv > 0 else "too_slow"

    @cached_property
    def risk(self) -> Risk:
        return simulate_risk(self.case, self.spreads)

    @cached_property
    def swings(self) -> tuple[Swing, ...]:
        return sensitivity(self.case, self.spreads)


@dataclass(frozen=True)
class Options:
    """A tower's scenarios by name: those evaluated, and why each of the others could not be."""

    outcomes: dict[str, Outcome]
    problems: dict[str, str]

    @property
    def best(self) -> Outcome | None:
        """Of the works still to do that pay, those worth most a year; None favours doing nothing.

        Present values would favour whatever lasts longest, although short works can be repeated.
        """
        return next(iter(self.paying), None)

    @property
    def runner_up(self) -> Outcome | None:
        """Cheaper works that are worth nearly as much as the best."""
        for other in self.paying[1:]:
            best = self.paying[0].result
            near = other.result.yearly_value >= _NEARLY_AS_GOOD * best.yearly_value
            if near and other.result.outlay < best.outlay:
                return other
        return None

    @property
    def leading(self) -> Outcome | None:
        """The best; or else, of the works still to do, those that come nearest to paying."""
        nearest = max(self._still_to_do, key=lambda o: o.result.yearly_value, default=None)
        return self.best or nearest

    @cached_property
    def paying(self) -> list[Outcome]:
        """The works still to do that pay, best first."""
        paying = [outcome for outcome in self._still_to_do if outcome.verdict == "pays"]
        return sorted(paying, key=lambda outcome: -outcome.result.yearly_value)

    @property
    def _still_to_do(self) -> list[Outcome]:
        return [o for o in self.outcomes.values() if o.scenario.target != "measured"]


def example_cost(plant: Plant, scenario: Scenario) -> float:
    cost = _EXAMPLE_COST_PER_HEAT_MW[scenario.scope] * tower_year(plant, scenario.tower).heat_mw
    return to_digits(cost, 2)


def evaluate_scenario(plant: Plant, scenario: Scenario) -> Outcome:
    valued = _valuation_for(plant, scenario)
    prices = valued.prices
    served_mw = prices.turbine_mw * prices.turbine_share_pct / 100
    works = Works(
        example_cost(plant, scenario) if scenario.cost is None else scenario.cost,
        life_years=scenario.life_years,
        recovered_pct=scenario.recovered_pct if scenario.target in ("baseline", "sister") else 100,
        fade_pct=scenario.fade_pct,
        upkeep_per_year=scenario.upkeep_per_year,
        downtime_h=scenario.downtime_h,
        downtime_mw=served_mw if scenario.downtime_mw is None else scenario.downtime_mw,
        production_per_year=scenario.production_per_year,
    )
    states = transition(plant, scenario, prices)
    case = Case(states.change, prices, works)
    result = appraise(case)
    findings = [*states.findings, *result.findings, *valued.findings]
    if not math.isfinite(case.change.gain_k.half_width):
        message = "The readings give the gain no interval, so the risk shown leaves the gain's out."
        findings.append(Finding("gain_without_interval", "warning", message))
    gain_pct = thermodynamic_gain_pct(states.before.k_coefficient, states.after.k_coefficient)
    result = replace(result, thermodynamic_gain_pct=gain_pct, findings=tuple(findings))
    examples = valued.examples_in(*case.effects, case.downtime) | (
        {"discount_pct"} & valued.examples
    )
    if scenario.cost is None:
        examples.add("cost")
    spreads = price_list(plant).spreads
    return Outcome(scenario, states, case, result, spreads, example_labels(examples))


def tower_options(plant: Plant, tower: str) -> Options:
    outcomes, problems = {}, {}
    for name, scenario in tower_scenarios(plant, tower).items():
        try:
            outcomes[name] = evaluate_scenario(plant, scenario)
        except InputError as error:
            problems[name] = str(error)
    return Options(outcomes, problems)


def tower_to_open(plant: Plant) -> str | None:
    """The most degraded; or else one with works in hand; or else the furthest behind a sister.

    Prices play no part, so that typing one never swaps the tower in view.
    """
    urgent = most_urgent_tower(plant)
    return urgent or next(iter(towers_to_decide(plant) or rough_gaps(plant)), None)


def _valuation_for(plant: Plant, scenario: Scenario) -> Valuation:
    valued = valuation(plant, scenario.tower)
    proposal = plant.get(Proposal, scenario.name) if scenario.target == "proposal" else None
    if proposal and proposal.hours_per_year:
        return valued.overridden(hours_per_year=proposal.hours_per_year)
    if scenario.target == "typed" and scenario.hours_per_year is not None:
        valued = valued.overridden(hours_per_year=scenario.hours_per_year)
    if scenario.target == "typed" and scenario.served_mw is not None:
        valued = valued.overridden(turbine_mw=scenario.served_mw, turbine_share_pct=100)
    return valued
