"""The figures of docs/trend.md: `python -m tests.validation.trend [runs] [plant ...]`."""

import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ctcore.physics.merkel import cold_water_at_range
from ctcore.towers.simulation import simulate_tower, simulate_weather, wander
from ctcore.towers.trend.periods import compare_periods
from ctcore.towers.trend.tracking import track_tower

BASELINE = ("2021-01-01", "2021-12-31")
YEAR = pd.Timedelta(days=365.25)


@dataclass(frozen=True)
class SimulatedPlant:
    """A healthy tower whose noise is 0.63 K, with `slow_share` of its variance in the long memory."""

    slow_share: float = 0.25
    slow_hours: float = 60
    seasonal: bool = False
    faults: bool = False
    wet_bulb_only: bool = False
    merkel: bool = False

    def readings(self, seed, years=2, warmer_k=0.0):
        """From 2021 on; the wet-bulb of the later years is `warmer_k` higher."""
        generator = np.random.default_rng(seed)
        times = pd.date_range("2021-01-01", f"{2020 + years}-12-31 23:00", freq="h")
        weather = simulate_weather(generator, times)[["time", "wet_bulb_c"]]
        weather["wet_bulb_c"] += warmer_k * (times.year > 2021)
        frame = simulate_tower(generator, weather, noise_k=0.0)
        if self.merkel:
            frame["heat_load_mw"] *= 1 + 0.1 * np.tanh(wander(generator, len(frame), 48))
            range_k = frame["heat_load_mw"] * 3600 / 4.186 / frame["water_flow_t_h"]
            ratio = 1.1 * frame["water_flow_t_h"] / 67_000
            frame["cold_water_c"] = cold_water_at_range(1.5, range_k, frame["wet_bulb_c"], ratio)
        brief, slow = (wander(generator, len(frame), hours) for hours in (6, self.slow_hours))
        share = self.slow_share
        frame["cold_water_c"] += 0.63 * (np.sqrt(1 - share) * brief + np.sqrt(share) * slow)
        if self.faults:
            frame = _with_faults(generator, frame, years)
        if self.seasonal:
            frame = frame[frame["time"].dt.month.between(4, 9)]
        if self.wet_bulb_only:
            frame = frame[["time", "wet_bulb_c", "cold_water_c"]]
        return frame.reset_index(drop=True)


def _with_faults(generator, frame, years):
    """Spikes of 3 to 10 K in one hour of 100, 3 % of hours missing, and four outages a year."""
    count = len(frame)
    spikes = (generator.random(count) < 0.01) * generator.uniform(3, 10, count)
    frame["cold_water_c"] += spikes * generator.choice([-1, 1], count, p=[0.3, 0.7])
    kept = generator.random(count) > 0.03
    for start in generator.integers(0, count, 4 * years):
        kept[start : start + generator.integers(24, 240)] = False
    return frame[kept]


def with_step(frame, start, size_k):
    return frame.assign(cold_water_c=frame["cold_water_c"] + size_k * (frame["time"] >= start))


def with_drift(frame, start, k_per_year):
    years = ((frame["time"] - pd.Timestamp(start)) / YEAR).clip(lower=0)
    return frame.assign(cold_water_c=frame["cold_water_c"] + k_per_year * years)


def days_to_alarm(tracking, start):
    raised = [alarm.raised_at for alarm in tracking.alarms if alarm.raised_at >= start]
    return (raised[0] - start) / pd.Timedelta(days=1) if raised else np.inf


def holds(estimate, truth):
    return estimate.low <= truth <= estimate.high


def summers(plant, seed, shift_k=-0.6):
    """Two April-to-September seasons, the second 2 K warmer in wet-bulb and shifted."""
    frame = replace(plant, seasonal=True).readings(seed, warmer_k=2.0)
    frame = with_step(frame, "2022-01-01", shift_k)
    return frame[frame["time"] < "2022"], frame[frame["time"] >= "2022"]


def one_run(plant, seed):
    frame = plant.readings(seed)
    healthy = track_tower(frame, baseline=BASELINE)
    # The step and the drift leave the baseline as it is, and so its model.
    start = pd.Timestamp("2022-04-15") + pd.Timedelta(days=seed % 60)
    stepped = track_tower(with_step(frame, start, 0.5), baseline=BASELINE, model=healthy.model)
    drifting = track_tower(with_drift(frame, "2022", 0.7), baseline=BASELINE, model=healthy.model)
    shift = compare_periods(*summers(plant, seed)).shift_k
    alarm = stepped.open_alarm
    return {
        "false alarms": bool(healthy.alarms),
        "days to alarm": days_to_alarm(stepped, start),
        "start held": alarm.earliest_start <= start <= alarm.latest_start if alarm else np.nan,
        "excess held": holds(healthy.excess_k, 0.0),
        "drift held": holds(drifting.drift_k_per_year, 0.7),
        "drift bias": drifting.drift_k_per_year.value - 0.7,
        "drift ±": drifting.drift_k_per_year.half_width,
        "shift held": holds(shift, -0.6),
        "shift bias": shift.value + 0.6,
        "shift ±": shift.half_width,
    }


PLANTS = {
    "slow-10": SimulatedPlant(slow_share=0.1),
    "slow-25": SimulatedPlant(),
    "slow-40": SimulatedPlant(slow_share=0.4),
    "slow-60": SimulatedPlant(slow_share=0.6),
    "seasons": SimulatedPlant(seasonal=True),
    "seasons-40": SimulatedPlant(seasonal=True, slow_share=0.4),
    "faults": SimulatedPlant(faults=True),
    "wet-bulb-only": SimulatedPlant(wet_bulb_only=True),
    "merkel": SimulatedPlant(merkel=True),
    "long-memory": SimulatedPlant(slow_hours=240),
}


def main(runs=400, *names):
    for number, (name, plant) in enumerate(PLANTS.items(), start=1):
        if names and name not in names:
            continue
        seeds = range(10_000 * number, 10_000 * number + int(runs))
        table = pd.DataFrame([one_run(plant, seed) for seed in seeds], dtype=float)
        figures = table.mean().to_dict() | {"days to alarm": table["days to alarm"].median()}
        print(f"{name}:", ", ".join(f"{k} {v:.3f}" for k, v in figures.items()), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
