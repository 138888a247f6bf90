"""A tower whose Merkel number is known, for the studies that run over a plant's hours."""

import numpy as np
import pandas as pd

from ctcore.engineering.hours import operating_hours
from ctcore.physics.merkel import cold_water_at_range
from ctcore.physics.moist_air import wet_bulb

MERKEL, RATIO, FLOW_T_H, RANGE_K, HOURS = 1.1, 1.2, 1800.0, 9.0, 8000.0


def readings(merkel=MERKEL):
    """A year at one reading in 19 hours, so that every hour of the day occurs."""
    time = pd.date_range("2024-01-01", "2024-12-29", freq="19h", unit="us")
    day, hour = time.day_of_year.to_numpy(), time.hour.to_numpy()
    dry = 13 - 11 * np.cos(day * 2 * np.pi / 365) - 4 * np.cos(hour * 2 * np.pi / 24)
    humidity = 65 + 20 * np.sin(day)
    wet = wet_bulb(dry, humidity)
    cold = cold_water_at_range(merkel, RANGE_K, wet, RATIO)
    weather = {"wet_bulb_c": wet, "dry_bulb_c": dry, "humidity_pct": humidity}
    water = {"cold_water_c": cold, "hot_water_c": cold + RANGE_K, "water_flow_t_h": FLOW_T_H}
    return pd.DataFrame({"time": time, **weather, **water})


def hours(frame=None):
    return operating_hours(readings() if frame is None else frame, HOURS)
