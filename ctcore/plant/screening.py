"""A stored tower's readings under the plant's screening settings."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ctcore.caching import BoundedCache
from ctcore.display import Display
from ctcore.quantities import COLUMNS
from ctcore.readings.review import extent
from ctcore.readings.screening import MASK_LABELS, Screening, ScreeningSettings, screen_readings
from ctcore.results import Finding
from ctcore.store.snapshot import Plant

_CACHED_ROWS = 2_500_000


@dataclass(frozen=True, eq=False)
class ScreenedTower(Screening):
    """`key` changes whenever the readings or the settings that apply to them do."""

    key: Hashable


_CACHE: BoundedCache[ScreenedTower] = BoundedCache(_CACHED_ROWS, lambda s: len(s.masks) + 1000)


def screening_settings(plant: Plant) -> ScreeningSettings:
    return plant.get(ScreeningSettings) or ScreeningSettings()


def screened(plant: Plant, tower: str) -> ScreenedTower:
    readings = plant.towers[tower]
    settings = screening_settings(plant)
    # Another tower's exclusions must not change this tower's key.
    own = tuple(period for period in settings.excluded if period.tower in ("", tower))
    settings = replace(settings, excluded=own)
    key = (tower, readings.fingerprint, settings)

    def compute() -> ScreenedTower:
        result = screen_readings(readings.frame, settings)
        return ScreenedTower(result.kept, result.masks, result.findings, key)

    return _CACHE.get(key, compute)


def scale_doubts(plant: Plant) -> list[Finding]:
    """Each tower's warnings that a meter reads on two scales."""
    return [
        replace(finding, message=f"Tower {tower}: {finding.message}")
        for tower in plant.towers
        for finding in screened(plant, tower).findings
        if finding.code in ("off_scale", "off_but_cooling") and finding.severity != "info"
    ]


def with_verdicts(rows: pd.DataFrame, masks: pd.DataFrame) -> pd.DataFrame:
    """Some of a tower's rows, with what the screening made of each beside its time."""
    own = masks.loc[rows.index]
    verdicts = own.idxmax(axis="columns").map(MASK_LABELS).where(own.any(axis="columns"), "Kept")
    table = rows.rename(columns={"Screening": "Screening (as given)"})
    table.insert(int("time" in table), "Screening", verdicts)
    return table


def readings_table(frame: pd.DataFrame, display: Display) -> pd.DataFrame:
    """Readings under people's names and in their units, as the reader can read them again."""
    titles = {
        name: display.column_title(name) for name in ("time", "tower", *COLUMNS) if name in frame
    }
    # A column of the user's own may be called what a known one is.
    titles |= {name: f"{name} (as given)" for name in titles.values() if name in frame}
    converted = {name: display.convert(frame[name], name) for name in COLUMNS if name in frame}
    return frame.assign(**converted).rename(columns=titles)


def screening_account(plant: Plant) -> pd.DataFrame:
    """For each tower: its rows, those kept, and those that each mask took. The parts add up."""
    rows = []
    for tower in plant.towers:
        result = screened(plant, tower)
        taken = {MASK_LABELS[name]: count for name, count in result.counts.items()}
        rows.append({"Tower": tower, "Rows": len(result.masks), "Kept": len(result.kept), **taken})
    return pd.DataFrame(rows)


def monthly_coverage(plant: Plant) -> pd.DataFrame:
    """`tower`, `month`, `rows`, `kept` and `kept_pct` where rows exist.

    The share is of the rows that a full month has at the tower's usual interval.
    """
    tables = []
    for tower, readings in plant.towers.items():
        if "time" not in readings.frame:
            continue
        kept = ~screened(plant, tower).masks.any(axis="columns")
        months = readings.frame["time"].to_numpy().astype("datetime64[M]")
        table = kept.groupby(months).agg(rows="size", kept="sum").rename_axis("month").reset_index()
        interval_h = np.fmax(readings.frame["time"].diff().median() / pd.Timedelta(hours=1), 1)
        due = (table["month"].dt.days_in_month * 24 // interval_h).clip(lower=table["rows"])
        tables.append(table.assign(tower=tower, kept_pct=100 * table["kept"] / due))
    columns = ["tower", "month", "rows", "kept", "kept_pct"]
    return (
        pd.concat(tables, ignore_index=True)[columns] if tables else pd.DataFrame(columns=columns)
    )


def readings_sentence(plant: Plant) -> tuple[str, str]:
    """What the plant holds, and how much of it passes the screening."""
    frames = [readings.frame for readings in plant.towers.values()]
    ends = [frame["time"].iloc[[0, -1]] for frame in frames if "time" in frame]
    account = screening_account(plant)
    rows, kept = (int(account[name].sum()) for name in ("Rows", "Kept"))
    holds = extent(rows, len(frames), pd.concat(ends) if ends else None)
    if kept == rows:
        return f"{holds}. All pass the screening.", ""
    taken = account[list(MASK_LABELS.values())].sum().sort_values(ascending=False)
    reasons = ", ".join(
        f"{str(label).lower()} {count:,}" for label, count in taken.items() if count
    )
    share = f"{max(100 * kept // rows, 1)} % pass" if kept else "None passes"
    return f"{holds}. {share} the screening.", f"Left out of every analysis: {reasons}."
