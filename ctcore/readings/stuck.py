"""Tell a frozen sensor from rounding, a set-point or a constant-speed pump."""

import numpy as np
import pandas as pd

from ctcore.quantities import DERIVED, has_readings
from ctcore.results import Flags, Floats, Integers

_LONGEST_GAP_HOURS = 4.0
# How seldom honest rounding may give a run that is called stuck.
_CHANCE = 1e-7
_SATURATED_PCT = 97.0


def equal_runs(values: Floats, breaks: Flags | None = None) -> tuple[Integers, Integers]:
    """The start and length of each run of equal values. A run also ends before a break."""
    begins = np.diff(values, prepend=np.nan) != 0
    starts = np.flatnonzero(begins if breaks is None else begins | breaks)
    return starts, np.diff(starts, append=len(values))


def stuck_readings(rows: pd.DataFrame, hours: Floats, running: Flags, least_hours: int) -> Flags:
    """The rows, in time order, that repeat a frozen value. The first of a run is a true reading."""
    derived = rows.attrs.get(DERIVED, ())
    weather = ["dry_bulb_c", "humidity_pct"] if "wet_bulb_c" in derived else []
    essential = ["cold_water_c", "wet_bulb_c", *weather]
    mask = np.zeros(len(rows), bool)
    for name in (*essential, "hot_water_c", "water_flow_t_h", "heat_load_mw"):
        if name in derived or not has_readings(rows, name):
            continue
        values = rows[name].to_numpy(dtype=np.float64, na_value=np.nan)
        usable = np.flatnonzero(running & np.isfinite(values) & np.isfinite(hours))
        if usable.size < least_hours:
            continue
        frozen = _frozen(name, values[usable], hours[usable], least_hours)
        # An optional column that mostly stands still holds a design figure, not a dead sensor.
        if name in essential or frozen.mean() < 0.3:
            mask[usable[frozen]] = True
    return mask


def _frozen(name: str, values: Floats, hours: Floats, least_hours: int) -> Flags:
    starts, lengths = equal_runs(values, np.diff(hours, prepend=hours[0]) > _LONGEST_GAP_HOURS)
    levels = values[starts]
    usual = np.minimum(lengths, np.percentile(lengths, 95, method="lower"))
    repeat_chance = 1 - 1 / usual.mean() if len(starts) > 2 else 0.0
    by_rounding = np.log(_CHANCE) / np.log(repeat_chance) if repeat_chance else 0.0
    shortest = max(least_hours, by_rounding, 2)
    long = lengths >= shortest
    if len(starts) <= 2:
        long &= lengths >= 24

    if name == "humidity_pct":
        long &= levels < _SATURATED_PCT
    if name in ("water_flow_t_h", "heat_load_mw"):
        # Only a meter that otherwise moves every hour, and not at the pump's own limits.
        long &= (repeat_chance < 0.2) & (levels > values.min()) & (levels < values.max())
    if name not in ("wet_bulb_c", "dry_bulb_c", "humidity_pct"):
        long &= ~np.isin(levels, _set_points(levels, lengths >= shortest / 2))

    frozen = np.repeat(long, lengths)
    frozen[starts] = False
    return frozen


def _set_points(levels: Floats, lasting: Flags) -> Floats:
    """A controller glides to its set-point, again and again or as the lowest value of all.
    A sensor freezes anywhere, or jumps to its fall-back value."""
    if len(levels) <= 2:
        return np.empty(0)
    steps = np.abs(np.diff(levels, prepend=levels[0]))
    runs = pd.Series(steps <= 2.5 * np.percentile(steps, 75))[lasting].groupby(levels[lasting])
    gliding, count = runs.mean() > 0.7, runs.size()
    held = gliding & ((count >= 4) | (count.index == levels.min()))
    return np.asarray(held.index[held], np.float64)
