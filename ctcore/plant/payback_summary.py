"""The sentences and tables of a payback, shared by its page and the report."""

import math
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from ctcore.display import MISSING, Display, format_number, listed
from ctcore.economics.effects import Factor, trimmed
from ctcore.economics.record import State
from ctcore.economics.risk import DRIVER_LABELS
from ctcore.plant.payback import VERDICT_LABELS, Options, Outcome
from ctcore.plant.scenarios import DO_NOTHING, TARGET_LABELS
from ctcore.plant.targets import STATE_FIELDS
from ctcore.plant.valuation import EXAMPLE_PRICES
from ctcore.tables import Summary

FIGURE_EXPLANATIONS = {
    "Yearly effect": "All savings of the first year, less extra energy and upkeep.",
    "Outlay": "The cost of the works, and the output lost in their downtime.",
    "Payback": "The time until the yearly effects have repaid the outlay, without interest.",
    "Discounted payback": "The same with interest at the discount rate.",
    "Net present value": "All effects over the works' life in today's money, less the outlay.",
    "Rate of return": "The discount rate at which the works would just break even.",
    "Efficiency": "The yearly effect divided by the outlay.",
    "Thermodynamic gain": "The rise of K, the range divided by the cold water in °C.",
    "Value a year": "The net present value spread over the life. It ranks works of unlike lives.",
    "Chance of profit": "The share of simulated cases with a net present value above zero.",
}
_SCENARIO_KINDS = {
    "Gain": "difference",
    "Outlay": "money",
    "Yearly effect": "money",
    "Payback": "years",
    "Life": "years",
    "Net present value": "money",
    "Value a year": "money",
    "Chance of profit": "percent",
}
ALTERNATIVES = "A tower's scenarios are alternatives: they claim the same gain and do not add up."
_SIGNIFICANT = 3
# No simulation of assumed ranges makes a profit certain.
_SUREST_PCT = 99


def years(value: float, *, like: float | None = None) -> str:
    """With the decimals that suit `like`, or else the value itself."""
    if math.isinf(value):
        return "never"
    decimals = 2 if (value if like is None else like) < 2 else 1
    return "over 100 years" if value > 100 else f"{format_number(value, decimals)} years"


def payback_with_range(outcome: Outcome) -> str:
    """Such as "5.4 years (likely 3.8 to 8.1)"."""
    payback = outcome.result.payback_years
    low, _, high = (
        years(end, like=payback).removesuffix(" years") for end in outcome.risk.payback_years
    )
    return years(payback) + (f" (likely {low} to {high})" if low != high else "")


def subject_of(outcome: Outcome) -> str:
    name, tower = outcome.scenario.name, outcome.scenario.tower
    return f"{name} ({tower})" if tower and not name.endswith(f"tower {tower}") else name


def prices_mark(outcome: Outcome) -> str:
    return "Example" if outcome.examples else "Own"


def headline(outcome: Outcome, display: Display) -> str:
    subject, result = subject_of(outcome), outcome.result
    if outcome.verdict == "unproven":
        gain = display.estimate(outcome.case.change.gain_k, "difference")
        if outcome.gain_is_unproven:
            return f"{subject} is not justified: its gain of {gain} cannot be told from zero."
        return f"{subject} is not justified yet: its gain of {gain} {outcome.doubt}."
    if result.yearly_effect <= 0:
        return f"{subject} never pays back: it brings no yearly gain."
    caveat = " at example prices" if outcome.examples else ""
    if outcome.verdict == "never":
        life = format_number(outcome.case.works.life_years, 0)
        return f"{subject} does not pay back within its {life}-year life{caveat}."
    sentence = f"{subject} pays back in {payback_with_range(outcome)}{caveat}"
    if outcome.scenario.target == "norm":
        sentence += ", if it reaches the norms"
    if outcome.verdict == "too_slow":
        return f"{sentence}, too slowly to earn {outcome.case.prices.discount_pct:g} % a year."
    return f"{sentence}."


def gain_sentence(outcome: Outcome, display: Display) -> str:
    gain, works = outcome.case.change.gain_k, outcome.case.works
    size = (
        display.estimate(gain, "difference")
        if gain.half_width
        else display.format(gain.value, "difference")
    )
    target, water = outcome.scenario.target, outcome.case.prices.acts_on
    if target == "typed" and outcome.states.before == outcome.states.after:
        return "The states before and after are the same: type what the works change."
    if target == "typed":
        sentence = f"As typed, the {water} water, on which production depends, falls by {size}."
    else:
        where = f" in {water} water" if target == "norm" else ""
        how_large = f", {size}," if gain.value else ""
        sentence = f"The gain{where}{how_large} is {display.text(outcome.states.basis)}."
    if not gain.value:
        return sentence
    if works.recovered_pct < 100:
        sentence += f" The works are assumed to recover {works.recovered_pct:g} % of it."
    if works.fade_pct:
        sentence += f" Each year {works.fade_pct:g} % of the gain is lost again."
    if outcome.gain_is_unproven and outcome.verdict != "unproven":
        sentence += " It cannot be told from zero, but the other effects pay without it."
    return sentence


def examples_sentence(labels: Iterable[str]) -> str:
    """Empty when every figure is the plant's own."""
    names = ", ".join(dict.fromkeys(labels))
    return f"Example values, not the plant's own: {names}." if names else ""


def choice_sentence(options: Options, display: Display) -> str:
    if options.leading is None:
        return "No scenario of works still to do can be evaluated yet."
    if options.best is None:
        return "None of the works still to do is shown to pay, so doing nothing is best for now."
    value = display.money(options.best.result.yearly_value, significant=_SIGNIFICANT)
    sentence = (
        f"{options.best.scenario.name} is worth most: {value} a year more than doing nothing, "
        "after paying for the works."
    )
    if other := options.runner_up:
        less = display.money(other.result.yearly_value, significant=_SIGNIFICANT)
        small, large = (display.money(o.result.outlay) for o in (other, options.best))
        return (
            f"{sentence} {other.scenario.name} is nearly as good, at {less} a year, and "
            f"costs {small} in place of {large}."
        )
    return sentence


def problem_sentences(options: Options) -> list[str]:
    """Each reason once, with the scenarios that it keeps from being evaluated."""
    problems = options.problems
    return [
        f"Left out: {listed(name for name in problems if problems[name] == reason)}. {reason}"
        for reason in dict.fromkeys(problems.values())
    ]


def effects_sentence(outcome: Outcome) -> str:
    """Why three of the four effects are nil, where the gain was measured; otherwise empty."""
    result = outcome.result
    others = result.area_saving or result.circulation_saving or result.makeup_saving
    if others or outcome.scenario.target not in ("baseline", "sister", "measured"):
        return ""
    return (
        "Colder water at the same flow and load counts once, as production. Area, circulation and "
        "make-up count when the works change the area, the flow or the drift."
    )


def key_figures(outcome: Outcome, display: Display) -> dict[str, str]:
    result = outcome.result
    discounted = years(result.discounted_payback_years)
    rate = "over 1,000 %" if result.irr > 10 else display.format(100 * result.irr, "percent", 0)
    # A sum that rests on readings has no more digits than they have.
    is_exact = outcome.scenario.target in ("typed", "proposal")
    digits = None if is_exact and not outcome.case.change.gain_k.half_width else _SIGNIFICANT
    figures = {
        "Yearly effect": display.money(result.yearly_effect, significant=digits),
        "Outlay": display.money(result.outlay),
        "Payback": years(result.payback_years),
        "Net present value": display.money(result.npv, significant=_SIGNIFICANT),
        "Rate of return": rate,
        "Chance of profit": _chance(outcome.risk.chance_of_profit_pct),
        "Discounted payback": discounted,
        "Efficiency": format_number(result.efficiency, 4),
        "Thermodynamic gain": display.format(result.thermodynamic_gain_pct, "percent", 2),
    }
    if (
        outcome.gain_is_unproven
        and result.yearly_effect < 0
        and outcome.case.change.gain_k.value < 0
    ):
        # Noise below zero must not read as harm that the works would do.
        figures |= dict.fromkeys(("Net present value", "Efficiency", "Thermodynamic gain"), MISSING)
        figures["Yearly effect"] = "None shown"
    return figures


def scenario_table(options: Options) -> Summary:
    """Side by side. A payback that never comes is left empty."""
    rows = [
        {
            "Scenario": name,
            "Verdict": "Best" if outcome is options.best else VERDICT_LABELS[outcome.verdict],
            "Gain": outcome.case.change.gain_k.value * outcome.case.works.recovered_pct / 100,
            "Outlay": outcome.result.outlay,
            "Yearly effect": outcome.result.yearly_effect,
            "Payback": outcome.result.payback_years,
            "Life": outcome.case.works.life_years,
            "Net present value": outcome.result.npv,
            "Value a year": outcome.result.yearly_value,
            "Chance of profit": min(outcome.risk.chance_of_profit_pct, _SUREST_PCT),
            "Prices": prices_mark(outcome),
        }
        for name, outcome in options.outcomes.items()
    ]
    zeros = dict.fromkeys(
        ("Gain", "Outlay", "Yearly effect", "Net present value", "Value a year"), 0
    )
    verdict = "Best" if options.leading and not options.best else "Reference"
    nothing = {"Scenario": DO_NOTHING, "Verdict": verdict, "Prices": MISSING, **zeros}
    table = pd.DataFrame([*rows, nothing])
    table = table.reindex(columns=["Scenario", "Verdict", *_SCENARIO_KINDS, "Prices"])
    decimals = {"Life": 0, "Chance of profit": 0}
    return Summary(
        table.replace(math.inf, math.nan), _SCENARIO_KINDS, decimals, FIGURE_EXPLANATIONS
    )


def working_table(outcome: Outcome, display: Display) -> Summary:
    """Each effect with its arithmetic, then the outlay."""
    case, result = outcome.case, outcome.result
    rows = [
        (effect.label, effect.working(display) if effect.amount else "No change", effect.per_year)
        for effect in case.effects
    ]
    rows.append(("Yearly effect", "The sum of the above, in the first year", result.yearly_effect))
    source = (
        "An example, sized from the heat load" if outcome.scenario.cost is None else "As entered"
    )
    rows.append(("Cost of the works", source, case.works.cost))
    if case.downtime.per_year:
        rows.append(("Downtime", case.downtime.working(display), case.downtime.per_year))
        rows.append(("Outlay", "The works and their downtime", result.outlay))
    return Summary(pd.DataFrame(rows, columns=["Item", "Working", "Sum"]), {"Sum": "money"})


def state_table(outcome: Outcome, display: Display) -> Summary:
    """Before and after, already in the reader's units, without what is not known."""
    quantities = STATE_FIELDS | {
        "range_k": ("Range", "difference"),
        "heat_removal_mcal_m2_h": ("Specific heat removal", "heat_removal"),
        "k_coefficient": ("Coefficient K", "number"),
    }

    def column(state: State) -> list[float]:
        values = ((getattr(state, name), kind) for name, (_, kind) in quantities.items())
        return [math.nan if v is None else display.convert(float(v), kind) for v, kind in values]

    table = pd.DataFrame(
        {
            "Quantity": [display.title(label, kind) for label, kind in quantities.values()],
            "Before": column(outcome.states.before),
            "After": column(outcome.states.after),
        }
    )
    return Summary(table.dropna(subset=["Before", "After"], how="all"))


def risk_sentence(outcome: Outcome, display: Display) -> str:
    risk = outcome.risk
    paybacks = ", ".join(
        f"P{p} {years(y)}" for p, y in zip((10, 50, 90), risk.payback_years, strict=True)
    )
    share = _chance(risk.chance_of_profit_pct)
    low, _, high = (display.money(npv, significant=2) for npv in risk.npv)
    return (
        f"Payback: {paybacks}. The net present value is above zero in {share} of the simulated "
        f"cases, and between {low} and {high} in eight of ten."
    )


def swing_table(outcome: Outcome, display: Display) -> Summary:
    rows = [
        (
            swing.label,
            *(end.shown_value(display) for end in (swing.low, swing.high)),
            swing.low.unit(display),
            swing.npv_at_low,
            swing.npv_at_high,
        )
        for swing in outcome.swings
    ]
    kinds = dict.fromkeys(("Net present value at low", "Net present value at high"), "money")
    return Summary(pd.DataFrame(rows, columns=["Input", "Low", "High", "Unit", *kinds]), kinds)


def assumption_table(outcome: Outcome, display: Display) -> Summary:
    """Every price and choice that the outcome depends on, in the reader's units."""
    case, works = outcome.case, outcome.case.works
    used = {
        term.driver: term.factor
        for effect in (*case.effects, case.downtime)
        for term in (*effect.terms, effect.price)
        if effect.amount and term.driver
    }
    used |= {
        "cost": Factor(works.cost, "money"),
        "life_years": Factor(works.life_years, "years"),
        "discount_pct": Factor(case.prices.discount_pct, "percent"),
    }
    factors = {label: used[name] for name, label in DRIVER_LABELS.items() if name in used}
    if works.fade_pct:
        factors["Gain lost each year"] = Factor(works.fade_pct, "percent")
    rows = [
        (label, factor.shown_value(display), factor.unit(display), _source(outcome, label))
        for label, factor in factors.items()
    ]
    return Summary(pd.DataFrame(rows, columns=["Input", "Value", "Unit", "Source"]))


def written(table: Summary) -> Summary:
    """For columns whose rows differ in unit: each number as text, with the digits it needs."""
    mixed = table.frame.drop(columns=list(table.kinds)).select_dtypes("number")
    texts = {str(name): values.map(trimmed) for name, values in mixed.items()}
    return replace(table, frame=table.frame.assign(**texts))


def _source(outcome: Outcome, label: str) -> str:
    if label.lower() in outcome.examples:
        return "Example"
    if label == DRIVER_LABELS["gain_k"]:
        return TARGET_LABELS[outcome.scenario.target]
    if label == DRIVER_LABELS["response"]:
        prices = outcome.case.prices
        name = "fuel_pct_per_k" if prices.production == "fuel" else "output_pct_per_k"
        return (
            "Published rule" if getattr(prices, name) == getattr(EXAMPLE_PRICES, name) else "Plant"
        )
    judged = (DRIVER_LABELS["life_years"], DRIVER_LABELS["recovered_pct"], "Gain lost each year")
    return "Assumed" if label in judged else "Plant"


def _chance(percent: float) -> str:
    if percent > _SUREST_PCT:
        return f"over {_SUREST_PCT} %"
    return "under 1 %" if percent < 1 else f"{percent:.0f} %"
