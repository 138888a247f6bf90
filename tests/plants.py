"""Small plants for the tests of storage and serving."""

import numpy as np
import pandas as pd

from ctcore.store.access import User
from ctcore.store.imports import add_readings

EDITOR = User("eva", can_edit=True)
VIEWER = User("victor", can_edit=False)
AWKWARD_NAME = '=1+1 ../<b>*x*</b> $5 to $6 ![i](y) "a" \'; DROP TABLE plants; --'


def hours(count=48, *, start="2024-06-01", towers=("A", "B")):
    """Plausible hourly readings. A tower's values at an hour are the same in every call."""
    time = pd.date_range(start, periods=count, freq="h", unit="us")
    hour = (time - pd.Timestamp("2024-01-01")).total_seconds().to_numpy() / 3600
    wet_bulb = 14 + 4 * np.sin(hour * 2 * np.pi / 24) + 3 * np.sin(hour / 37)
    frames = []
    for tower in towers:
        noise = 0.3 * np.sin(hour**2 + sum(tower.encode()))
        cold = (12 + 0.7 * wet_bulb + noise).round(2)
        columns = {"cold_water_c": cold, "wet_bulb_c": wet_bulb.round(2)}
        frames.append(pd.DataFrame({"time": time, "tower": tower, **columns}))
    return pd.concat(frames, ignore_index=True)


def store_plant(workspace, name, frame, *choices):
    """Store readings (as tower 1 if they name none) and choices, each a value or (value, key)."""
    if frame is None:
        name = workspace.create(name, by=EDITOR)
    else:
        frame = frame if "tower" in frame else frame.assign(tower="1")
        name = add_readings(workspace, name, frame, by=EDITOR).plant
    for choice in choices:
        value, key = choice if isinstance(choice, tuple) else (choice, "")
        workspace.save(name, value, key, by=EDITOR, seen=None)
    return name
