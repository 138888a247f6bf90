"""A stored tower's operating indicators, held against the plant's norms."""

import math
from dataclasses import dataclass

import pandas as pd

from ctcore.display import MISSING, Display
from ctcore.economics.indicators import (
    INDICATORS,
    Limit,
    Norms,
    draft_of,
    norm_limits,
    operating_indicators,
    share_meeting,
    warm_hours,
)
from ctcore.economics.record import latest_year
from ctcore.plant.screening import screened
from ctcore.plant.valuation import tower_description
from ctcore.quantities import has_readings
from ctcore.results import InputError
from ctcore.store.snapshot import Plant
from ctcore.tables import Summary


@dataclass(frozen=True, eq=False)
class OperatingRecord:
    """`rows` has a row for each screened reading: its `indicators`, `wet_bulb_c`, `time` if there
    is one, and `warm`, which says that the norms judge it."""

    tower: str
    rows: pd.DataFrame
    indicators: tuple[str, ...]
    norms: Norms
    limits: dict[str, Limit]

    @property
    def latest(self) -> pd.DataFrame:
        """The last twelve months."""
        return latest_year(self.rows)

    @property
    def shows_heat_removal(self) -> bool:
        return "heat_removal_mcal_m2_h" in self.indicators


def operating_record(plant: Plant, tower: str) -> OperatingRecord:
    kept = screened(plant, tower).kept
    if kept.empty:
        raise InputError(f"Screening leaves no readings of tower {tower}, so it has no indicators.")
    description, norms = tower_description(plant, tower), plant.get(Norms) or Norms()
    values = operating_indicators(kept, description)
    rows = values.assign(wet_bulb_c=kept["wet_bulb_c"], warm=warm_hours(kept, norms))
    if has_readings(kept, "time"):
        rows["time"] = kept["time"]
    limits = norm_limits(norms, draft_of(kept, description))
    return OperatingRecord(tower, rows, tuple(values.columns), norms, limits)


def indicator_sentence(record: OperatingRecord, name: str, display: Display) -> str:
    indicator, latest = INDICATORS[name], record.latest
    values, warm = latest[name].dropna(), latest.loc[latest["warm"], name].dropna()
    when = " in the last twelve months" if len(latest) < len(record.rows) else ""
    if values.empty:
        return f"{indicator.label} has no value{when}."
    sentence = f"{indicator.label} averaged {display.format(values.mean(), indicator.kind)}{when}."
    if name not in record.limits:
        return sentence
    norm = norm_words(record.limits[name], indicator.kind, display)
    if warm.empty:
        wet_bulb = display.format(record.norms.warm_wet_bulb_c, "temperature", 0)
        return f"{sentence} The norm of {norm} is for a wet-bulb from {wet_bulb}, which never came."
    share = display.format(share_meeting(warm, record.limits[name]), "percent", 0)
    return f"{sentence} It met its norm, {norm}, in {share} of the warm hours."


def norm_table(record: OperatingRecord, display: Display) -> Summary:
    """The last twelve months. The means are already in the reader's units."""
    latest, rows = record.latest, []
    for name in record.indicators:
        indicator, limit = INDICATORS[name], record.limits.get(name)
        warm = latest.loc[latest["warm"], name]
        rows.append(
            {
                "Indicator": display.title(indicator.label, indicator.kind),
                "Mean": display.convert(float(latest[name].mean()), indicator.kind),
                "Mean in warm weather": display.convert(float(warm.mean()), indicator.kind),
                "Norm": norm_words(limit, indicator.kind, display) if limit else MISSING,
                "Within the norm": share_meeting(warm, limit) if limit else math.nan,
            }
        )
    return Summary(
        pd.DataFrame(rows),
        kinds={"Within the norm": "percent"},
        decimals={"Mean": 2, "Mean in warm weather": 2, "Within the norm": 0},
        explain={"Within the norm": "The share of the last twelve months' warm hours."},
    )


def missing_sentence(record: OperatingRecord) -> str:
    """What the other indicators and norms need; empty when nothing is missing."""
    needs: dict[str, list[str]] = {}
    for name, indicator in INDICATORS.items():
        if name not in record.indicators:
            needs.setdefault(indicator.needs, []).append(indicator.label)
    if "approach_k" not in record.limits:
        needs["the kind of draft"] = ["The approach's norm"]
    listed = "; ".join(f"{', '.join(labels)} (needs {what})" for what, labels in needs.items())
    return f"Not shown: {listed}." if listed else ""


def norm_words(limit: Limit, kind: str, display: Display) -> str:
    return f"{'at most' if limit.ceiling else 'at least'} {display.format(limit.value, kind, 1)}"
