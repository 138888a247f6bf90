"""Named masks over one tower's readings. They select rows and never change a value."""

from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

import numpy as np
import pandas as pd

from ctcore.quantities import DERIVED, has_readings
from ctcore.readings.stuck import stuck_readings
from ctcore.results import Finding, Flags, Floats, InputError

# A row that several masks take is counted under the first.
MASK_LABELS = {
    "excluded": "Excluded period",
    "off": "Tower off",
    "incomplete": "No cold water or wet-bulb",
    "stuck": "Stuck sensor",
    "impossible": "Impossible values",
    "freezing": "Freezing weather",
    "unsteady": "Unsteady",
}
_DUTY = ("water_flow_t_h", "heat_load_mw")
_FAN = ("fan_speed_pct", "fan_power_kw")
_IDLE_SHARE = 0.02
_ADJACENT_HOURS = 1.5


@dataclass(frozen=True)
class ExcludedPeriod:
    """From `start` up to but not including `end`; for every tower unless one is named."""

    start: datetime
    end: datetime
    reason: str = ""
    tower: str = ""

    def __post_init__(self) -> None:
        if self.end <= self.start:
            raise InputError("An excluded period must end after it starts.")


@dataclass(frozen=True)
class ScreeningSettings:
    """The masks' limits. Percentages are of the tower's full duty (its 95th percentile)."""

    KIND: ClassVar[str] = "screening"

    disabled: tuple[str, ...] = ()
    off_below_pct: float = 10.0
    off_when_fan_stands: bool = True
    step_pct: float = 10.0
    settling_hours: int = 1
    stuck_hours: int = 6
    tolerance_k: float = 0.3
    freezing_below_c: float = 0.0
    excluded: tuple[ExcludedPeriod, ...] = ()


@dataclass(frozen=True, eq=False)
class Screening:
    """`masks` has a column for each mask, true where it took the row. No row is true twice."""

    kept: pd.DataFrame
    masks: pd.DataFrame
    findings: tuple[Finding, ...]

    @property
    def counts(self) -> dict[str, int]:
        return {name: int(self.masks[name].sum()) for name in MASK_LABELS}


def screen_readings(frame: pd.DataFrame, settings: ScreeningSettings | None = None) -> Screening:
    """Screen one tower's rows. Rows without time are taken as steady test points."""
    settings = settings or ScreeningSettings()
    if "tower" in frame and frame["tower"].nunique() > 1:
        raise InputError("Screening takes one tower's rows. Select a tower first.")
    timed = has_readings(frame, "time")
    order = np.argsort(frame["time"].to_numpy(), kind="stable") if timed else np.arange(len(frame))
    rows = frame if np.all(np.diff(order) > 0) else frame.iloc[order]
    hours = np.full(len(rows), np.nan)
    if timed:
        hours = ((rows["time"] - rows["time"].min()) / pd.Timedelta(hours=1)).to_numpy(float)

    off = _off(rows, settings, timed=timed)
    found = {
        "excluded": _excluded(rows, settings) if timed else np.zeros(len(rows), bool),
        "off": off,
        "incomplete": np.isnan(_values(rows, "cold_water_c") + _values(rows, "wet_bulb_c")),
        "stuck": stuck_readings(rows, hours, ~off, settings.stuck_hours),
        "impossible": _impossible(rows, settings.tolerance_k),
        "freezing": _values(rows, "wet_bulb_c") < settings.freezing_below_c,
        "unsteady": _unsteady(rows, hours, off, settings),
    }
    taken, masks, restore = np.zeros(len(rows), bool), {}, np.argsort(order)
    for name in MASK_LABELS:
        mask = found[name] & ~taken & (name not in settings.disabled)
        taken |= mask
        masks[name] = mask[restore]
    table = pd.DataFrame(masks, index=frame.index)
    return Screening(frame[~taken[restore]], table, _findings(table))


def _values(rows: pd.DataFrame, name: str) -> Floats:
    if name not in rows:
        return np.full(len(rows), np.nan)
    return rows[name].to_numpy(dtype=np.float64, na_value=np.nan)


def _full_duty(values: Floats) -> float:
    """Unmoved by spikes, and still right for a standby tower that runs a few days a year."""
    known = values[np.isfinite(values)]
    if not known.size:
        return np.nan
    high, highest = np.percentile(known, [95, 99], method="lower")
    return float(high if high > _IDLE_SHARE * highest else highest)


def _excluded(rows: pd.DataFrame, settings: ScreeningSettings) -> Flags:
    tower = str(rows["tower"].iloc[0]) if "tower" in rows else ""
    mask = np.zeros(len(rows), bool)
    for period in settings.excluded:
        if period.tower in ("", tower):
            mask |= rows["time"].between(period.start, period.end, inclusive="left").to_numpy()
    return mask


def _off(rows: pd.DataFrame, settings: ScreeningSettings, *, timed: bool) -> Flags:
    share = settings.off_below_pct / 100 if timed else 0.0
    limits = dict.fromkeys(_DUTY, share)
    if "heat_load_mw" in rows.attrs.get(DERIVED, ()):
        # Such a load is negative where cold is above hot, which is another mask's business.
        del limits["heat_load_mw"]
    if settings.off_when_fan_stands:
        # Fan power falls with the cube of speed, so it only counts where speed is not known.
        fan = next((name for name in _FAN if has_readings(rows, name)), _FAN[0])
        limits[fan] = min(share, _IDLE_SHARE if fan == _FAN[0] else _IDLE_SHARE / 10)
    mask = np.zeros(len(rows), bool)
    for name, limit in limits.items():
        values = _values(rows, name)
        if (full := _full_duty(values)) > 0:
            mask |= values <= limit * full
    cooling = _values(rows, "hot_water_c") - _values(rows, "cold_water_c")
    if (full := _full_duty(cooling)) > 0:
        mask |= np.abs(cooling) <= min(settings.tolerance_k, share * full)
    return mask


def _impossible(rows: pd.DataFrame, tolerance_k: float) -> Flags:
    cold, wet = _values(rows, "cold_water_c"), _values(rows, "wet_bulb_c")
    return (
        (cold > _values(rows, "hot_water_c") + tolerance_k)
        | (cold < wet - tolerance_k)
        | (wet > _values(rows, "dry_bulb_c") + tolerance_k)
    )


def _unsteady(rows: pd.DataFrame, hours: Floats, off: Flags, settings: ScreeningSettings) -> Flags:
    """The hours after a start, or after a step that is large for this tower."""
    adjacent = np.diff(hours, prepend=np.nan) <= _ADJACENT_HOURS
    after_off = adjacent & np.roll(off, 1)
    upset = after_off & ~off
    running = adjacent & ~off & ~after_off
    derived = rows.attrs.get(DERIVED, ())
    # A load computed from the cold water would make the mask depend on the response.
    for name in (name for name in _DUTY if name not in derived):
        values = _values(rows, name)
        change = np.abs(np.diff(values, prepend=np.nan))
        usual = change[running & np.isfinite(change)]
        if usual.size:
            # A plant that follows a daily load moves every hour, and is still steady enough.
            routine = 3 * float(np.percentile(usual, 90))
            upset |= running & (change > max(settings.step_pct / 100 * _full_duty(values), routine))
    latest = np.maximum.accumulate(np.where(upset, hours, -np.inf))
    return hours - latest < settings.settling_hours


def _findings(masks: pd.DataFrame) -> tuple[Finding, ...]:
    counts = {MASK_LABELS[str(name)].lower(): int(n) for name, n in masks.sum().items() if n}
    taken, total = sum(counts.values()), len(masks)
    if not taken:
        return ()
    reasons = ", ".join(f"{label} ({count:,})" for label, count in counts.items())
    if taken == total:
        message = f"Screening leaves none of the {total:,} rows: {reasons}. See the Data page."
        return (Finding("all_screened_out", "warning", message),)
    faulty = int(masks[["incomplete", "stuck", "impossible"]].to_numpy().sum())
    message = f"Screening leaves out {taken:,} of {total:,} rows: {reasons}."
    return (Finding("screened_out", "warning" if faulty > total / 4 else "info", message),)
