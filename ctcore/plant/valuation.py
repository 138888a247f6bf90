"""What a kelvin is worth at this plant: its prices, its turbine and its own hours."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar

import pandas as pd

from ctcore.caching import BoundedCache
from ctcore.display import measure, to_digits
from ctcore.economics.effects import Effect, production_effect
from ctcore.economics.indicators import TowerDescription
from ctcore.economics.inputs import Prices, Production, Water
from ctcore.economics.record import hours_run, latest_year, mean_of
from ctcore.economics.risk import DRIVER_LABELS, Spreads
from ctcore.plant.screening import screened
from ctcore.results import Estimate, Finding
from ctcore.store.snapshot import Plant

EXAMPLE_PRICES = Prices(
    50, 0.02, 0.5, 60, 8000, 12, fuel_per_mwh=25, kelvin_per_year=20_000, blowdown_per_m3=0.3
)
# The heat load of the worked example, for a tower whose own is not known.
_EXAMPLE_HEAT_MW = 18.6
# A steam cycle of about 35 % efficiency generates this much for each MW that it rejects.
_EXAMPLE_OUTPUT_PER_HEAT = 0.55
_SIZED_TO_THE_TOWER = ("turbine_mw", "hours_per_year")
_FAN_CONTROLLED_SPREAD_PCT = 5.0


@dataclass(frozen=True)
class PriceList:
    """The plant's prices, stored once. None stands for the example; the fields are `Prices`'."""

    KIND: ClassVar[str] = "prices"

    electricity_per_mwh: float | None = None
    area_per_m2_year: float | None = None
    circulation_per_m3: float | None = None
    makeup_per_m3: float | None = None
    blowdown_per_m3: float | None = None
    fuel_per_mwh: float | None = None
    kelvin_per_year: float | None = None
    discount_pct: float | None = None
    production: Production = "turbine"
    acts_on: Water = "hot"
    output_pct_per_k: float = EXAMPLE_PRICES.output_pct_per_k
    fuel_pct_per_k: float = EXAMPLE_PRICES.fuel_pct_per_k
    spreads: Spreads = Spreads()  # noqa: RUF009

    def __post_init__(self) -> None:
        self.prices()

    def prices(self) -> Prices:
        given = {k: v for k, v in vars(self).items() if v is not None and k != "spreads"}
        return replace(EXAMPLE_PRICES, **given)


@dataclass(frozen=True, eq=False)
class TowerYear:
    """A tower's last twelve months: the screened `rows`, and the hours run (NaN if unknown)."""

    rows: pd.DataFrame
    hours: float
    findings: tuple[Finding, ...] = ()

    @property
    def heat_mw(self) -> float:
        load = mean_of(self.rows, "heat_load_mw")
        return load if load and load > 0 else _EXAMPLE_HEAT_MW


@dataclass(frozen=True)
class Valuation:
    """`examples` names the fields of `prices` that the plant has not supplied."""

    prices: Prices
    examples: frozenset[str]
    findings: tuple[Finding, ...]

    def overridden(self, **own: Any) -> "Valuation":
        findings = () if "hours_per_year" in own else self.findings
        return Valuation(replace(self.prices, **own), self.examples - set(own), findings)

    def examples_in(self, *effects: Effect) -> set[str]:
        """The example values that these effects' sums depend on."""
        counted = (effect for effect in effects if effect.amount)
        return {t.driver for e in counted for t in (*e.terms, e.price)} & self.examples


@dataclass(frozen=True)
class YearlyCost:
    """The production lost a year. The interval is the kelvins' alone, at the given prices.

    `examples` holds the labels of the example values used; it is empty when all are the plant's.
    """

    per_year: Estimate
    hours_per_year: float
    examples: tuple[str, ...]
    findings: tuple[Finding, ...]


_YEARS: BoundedCache[TowerYear] = BoundedCache(64)


def price_list(plant: Plant) -> PriceList:
    return plant.get(PriceList) or PriceList()


def tower_description(plant: Plant, tower: str) -> TowerDescription:
    return plant.get(TowerDescription, tower) or TowerDescription()


def tower_year(plant: Plant, tower: str) -> TowerYear:
    if tower not in plant.towers:
        return TowerYear(pd.DataFrame(), math.nan)
    screening, frame = screened(plant, tower), plant.towers[tower].frame

    def compute() -> TowerYear:
        # A tower whose sensor stuck or whose load moved was still running.
        running = ~(screening.masks["off"] | screening.masks["excluded"])
        hours, findings = hours_run(frame, running)
        return TowerYear(latest_year(screening.kept), hours, tuple(findings))

    return _YEARS.get(screening.key, compute)


def valuation(plant: Plant, tower: str) -> Valuation:
    listed, described = price_list(plant), tower_description(plant, tower)
    year = tower_year(plant, tower)
    unlisted = {field.name for field in fields(listed) if getattr(listed, field.name) is None}
    # Sized to the tower, so that an example is never absurd for a small or a large one.
    example_mw = to_digits(year.heat_mw * _EXAMPLE_OUTPUT_PER_HEAT, 2)
    prices = replace(listed.prices(), turbine_mw=example_mw)
    found = Valuation(prices, frozenset({*unlisted, *_SIZED_TO_THE_TOWER}), ())
    if described.turbine_mw is not None:
        share = described.turbine_share_pct
        found = found.overridden(turbine_mw=described.turbine_mw, turbine_share_pct=share)
    if described.hours_per_year is not None:
        return found.overridden(hours_per_year=described.hours_per_year)
    if math.isfinite(year.hours):
        return replace(found.overridden(hours_per_year=year.hours), findings=year.findings)
    message = (
        "The readings are too short, or have no timestamps, to tell the hours run in a year. "
        f"An example of {measure(prices.hours_per_year, 'hours')} is used until you enter them."
    )
    return replace(found, findings=(Finding("example_hours", "info", message),))


def yearly_cost(plant: Plant, tower: str, excess_k: Estimate) -> YearlyCost:
    """The cost of running `excess_k` warm through a year's hours, at unchanged flow and load.

    Hot and cold water then rise alike, and only production is touched.
    """
    valued = valuation(plant, tower)
    per_kelvin = production_effect(1.0, valued.prices)
    return YearlyCost(
        per_year=excess_k.scaled(per_kelvin.per_year),
        hours_per_year=valued.prices.hours_per_year,
        examples=example_labels(valued.examples_in(per_kelvin)),
        findings=(*fan_findings(plant, tower), *valued.findings),
    )


def fan_findings(plant: Plant, tower: str) -> list[Finding]:
    """A fan whose speed varies may keep a set-point, and then a kelvin is not worth output."""
    rows = tower_year(plant, tower).rows
    if "fan_speed_pct" in rows and rows["fan_speed_pct"].std() > _FAN_CONTROLLED_SPREAD_PCT:
        message = (
            "The sums hold at equal fan speed. If the fan keeps a set-point, works save fan power "
            "and give no colder water: then type the two states with their fan power in Payback."
        )
        return [Finding("fan_controlled", "warning", message)]
    return []


def example_labels(names: set[str]) -> tuple[str, ...]:
    return tuple(label.lower() for name, label in DRIVER_LABELS.items() if name in names)
