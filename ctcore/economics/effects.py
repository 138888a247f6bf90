"""The yearly effects of a physical change, each with the working behind its sum."""

import math
from dataclasses import dataclass

from ctcore.display import Display, trimmed
from ctcore.economics.inputs import Prices, Works
from ctcore.results import Estimate


@dataclass(frozen=True)
class Factor:
    """One number of a product. `kind` is a kind of quantity or "money"; `per` divides by one."""

    value: float
    kind: str
    per: str = ""

    def shown_value(self, display: Display) -> float:
        per = display.convert(1.0, self.per) if self.per else 1.0
        return display.convert(self.value, self.kind) / per

    def unit(self, display: Display) -> str:
        return display.unit(self.kind) + (f"/{display.unit(self.per)}" if self.per else "")

    def number(self, display: Display) -> str:
        return trimmed(self.shown_value(display))

    def text(self, display: Display) -> str:
        if self.kind == "money" and not self.per:
            return display.money(self.value)
        return f"{self.number(display)} {self.unit(display)}".rstrip()


@dataclass(frozen=True)
class Term:
    """A factor of an effect, and the name of the input that it is uncertain with, if any."""

    factor: Factor
    driver: str = ""

    @property
    def scale(self) -> float:
        """Percentages enter a product as fractions, and kilowatts as megawatts."""
        return {"percent": 0.01, "electric_power": 0.001}.get(self.factor.kind, 1.0)

    @property
    def multiplier(self) -> float:
        return self.factor.value * self.scale


@dataclass(frozen=True)
class Effect:
    """A sum a year: the product of `terms` is an amount of something, which has a `price`."""

    code: str
    label: str
    terms: tuple[Term, ...]
    price: Term

    @property
    def amount(self) -> float:
        return math.prod(term.multiplier for term in self.terms)

    @property
    def per_year(self) -> float:
        return self.amount * self.price.multiplier + 0.0

    def working(self, display: Display) -> str:
        """Such as "1,780 m³/h × 8,000 h = 14,240,000 m³, at 0.02 €/m³"."""
        if not self.terms:
            return "As entered"
        product = " × ".join(term.factor.text(display) for term in self.terms)
        if len(self.terms) > 1:
            product += f" = {Factor(self.amount, self.price.factor.per).text(display)}"
        return f"{product}, at {self.price.factor.text(display)}"


@dataclass(frozen=True)
class Change:
    """What the works change, as before minus after, averaged over the operating hours.

    `gain_k` is the fall of the water temperature that production depends on; its limits equal
    its value when it was typed. With `pump_kw`, the flow is not priced by the m³ as well.
    """

    gain_k: Estimate
    area_m2: float = 0.0
    flow_m3_h: float = 0.0
    pump_kw: float | None = None
    drift_pct: float = 0.0
    flow_after_m3_h: float = 0.0
    other_makeup_m3_h: float = 0.0
    blowdown_m3_h: float = 0.0
    fan_kw: float = 0.0


def yearly_effects(change: Change, prices: Prices, works: Works) -> tuple[Effect, ...]:
    """Area, circulation, make-up and production; then the further effects that are not zero."""
    hours = Term(Factor(prices.hours_per_year, "hours"), "hours_per_year")
    electricity = _price(prices, "electricity_per_mwh", "electric_energy")
    area = _term(change.area_m2, "area")
    if change.pump_kw is None:
        circulated = _term(change.flow_m3_h, "volume_flow")
        circulation_price = _price(prices, "circulation_per_m3", "volume")
    else:
        circulated, circulation_price = _term(change.pump_kw, "electric_power"), electricity
    makeup: tuple[Term, ...] = (
        _term(change.drift_pct, "percent"),
        _term(change.flow_after_m3_h, "volume_flow"),
    )
    if change.other_makeup_m3_h:
        drift_m3_h = change.drift_pct / 100 * change.flow_after_m3_h
        makeup = (_term(drift_m3_h + change.other_makeup_m3_h, "volume_flow"),)
    main = (
        Effect("area", "Area", (area,), _price(prices, "area_per_m2_year", "area")),
        Effect("circulation", "Circulation", (circulated, hours), circulation_price),
        Effect("makeup", "Make-up", (*makeup, hours), _price(prices, "makeup_per_m3", "volume")),
        production_effect(change.gain_k.value, prices, works),
    )
    blowdown = (_term(change.blowdown_m3_h, "volume_flow"), hours)
    further = (
        Effect("blowdown", "Blowdown", blowdown, _price(prices, "blowdown_per_m3", "volume")),
        Effect("fan", "Fan energy", (_term(change.fan_kw, "electric_power"), hours), electricity),
        Effect("upkeep", "Upkeep", (), _term(-works.upkeep_per_year, "money")),
    )
    return main + tuple(effect for effect in further if effect.amount and effect.price.multiplier)


def production_effect(gain_k: float, prices: Prices, works: Works | None = None) -> Effect:
    """What water colder by `gain_k` is worth a year, in the one way that `prices` picks."""
    if works and works.production_per_year is not None:
        entered = Term(Factor(works.production_per_year, "money"), "production_per_year")
        return Effect("production", "Production", (), entered)
    terms = [Term(Factor(gain_k, "difference"), "gain_k")]
    if works and works.recovered_pct < 100:
        terms.append(Term(Factor(works.recovered_pct, "percent"), "recovered_pct"))
    if prices.production == "per_kelvin":
        price = _price(prices, "kelvin_per_year", "difference")
        return Effect("production", "Production", tuple(terms), price)
    by_fuel = prices.production == "fuel"
    response = prices.fuel_pct_per_k if by_fuel else prices.output_pct_per_k
    terms += [
        Term(Factor(response, "percent", "difference"), "response"),
        Term(Factor(prices.turbine_mw, "turbine_power"), "turbine_mw"),
    ]
    if prices.turbine_share_pct < 100:
        terms.append(Term(Factor(prices.turbine_share_pct, "percent"), "turbine_share_pct"))
    terms.append(Term(Factor(prices.hours_per_year, "hours"), "hours_per_year"))
    price = _price(prices, "fuel_per_mwh" if by_fuel else "electricity_per_mwh", "electric_energy")
    return Effect("production", "Fuel" if by_fuel else "Production", tuple(terms), price)


def downtime_effect(prices: Prices, works: Works) -> Effect:
    """The output lost while the works go on. Unlike the others, it is paid once."""
    lost = (_term(works.downtime_mw, "turbine_power"), _term(works.downtime_h, "hours"))
    price = _price(prices, "electricity_per_mwh", "electric_energy")
    return Effect("downtime", "Downtime", lost, price)


def _term(value: float, kind: str) -> Term:
    return Term(Factor(value, kind))


def _price(prices: Prices, name: str, per: str) -> Term:
    return Term(Factor(getattr(prices, name), "money", per), name)
