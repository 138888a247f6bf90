"""The plant at a glance: how each tower stands, what that costs, and what to do about it."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import pandas as pd

from ctcore.plant.condition import (
    STATUS_LABELS,
    Condition,
    Status,
    common_shift,
    status_among_sisters,
    tower_condition,
)
from ctcore.plant.payback import Outcome, tower_options
from ctcore.plant.scenarios import towers_to_decide
from ctcore.plant.screening import screened
from ctcore.plant.sisters import Lag, lags
from ctcore.plant.valuation import YearlyCost, yearly_cost
from ctcore.results import Estimate
from ctcore.store.snapshot import Plant
from ctcore.towers.trend.common_shift import CommonShift

Action: TypeAlias = Literal[
    "shared_sensor",
    "works",
    "own_sensor",
    "inspect",
    "watch",
    "lag",
    "screening",
    "collect",
    "new_baseline",
    "compare",
    "model",
    "none",
]
_PLAIN_ACTIONS: dict[Status, Action] = {
    "degraded": "inspect",
    "shared": "shared_sensor",
    "watch": "watch",
    "no_data": "screening",
    "unclear": "collect",
    "healthy": "none",
    "improved": "new_baseline",
}
_COSTED: tuple[Status, ...] = ("degraded", "watch", "improved")
_WITHOUT_A_SHIFT: tuple[Status, ...] = ("healthy", "unclear", "no_trend", "no_time")


@dataclass(frozen=True, eq=False)
class TowerStanding:
    """`cost` is that of the tower's own shift, negative for a saving, and None while no shift of
    its own is shown. `works` are those that the action "works" means. `rows` are screened.
    `lag` is set for a tower that has no shift of its own, yet runs warmer than a sister."""

    tower: str
    status: Status
    condition: Condition
    cost: YearlyCost | None
    action: Action
    rows: pd.DataFrame
    works: Outcome | None = None
    runner_up: Outcome | None = None
    lag: Lag | None = None

    @property
    def lag_k(self) -> Estimate | None:
        return self.lag.gain.gain_k if self.lag and self.lag.gain else None

    @property
    def excess_k(self) -> Estimate | None:
        return self.condition.excess_k

    @property
    def approach_k(self) -> float:
        """The mean over all screened readings: all that can be said without a baseline."""
        if self.rows.empty:
            return float("nan")
        return float((self.rows["cold_water_c"] - self.rows["wet_bulb_c"]).mean())


@dataclass(frozen=True, eq=False)
class Overview:
    """`towers` are in the order of urgency."""

    towers: tuple[TowerStanding, ...]
    common: CommonShift | None

    def having(self, *statuses: Status) -> list[TowerStanding]:
        return [standing for standing in self.towers if standing.status in statuses]

    @property
    def leading(self) -> TowerStanding:
        """The tower whose action is the one to take: the works worth most, or the most urgent."""
        worth = {s: s.works.result.yearly_value for s in self.towers if s.works}
        return max(worth, key=worth.__getitem__, default=self.towers[0])


def plant_overview(plant: Plant) -> Overview:
    common, decided = common_shift(plant), towers_to_decide(plant)
    standings = [_standing(plant, tower, common, tower in decided) for tower in plant.towers]
    behind = lags(plant, [s.tower for s in standings if s.status in _WITHOUT_A_SHIFT])
    standings = [_lagging(s, behind[s.tower]) if s.tower in behind else s for s in standings]
    return Overview(tuple(sorted(standings, key=_urgency)), common)


def _standing(
    plant: Plant, tower: str, common: CommonShift | None, has_scenarios: bool
) -> TowerStanding:
    condition, rows = tower_condition(plant, tower), screened(plant, tower).kept
    status = status_among_sisters(condition, tower, common)
    action = _PLAIN_ACTIONS.get(status, "compare" if len(plant.towers) > 1 else "model")
    if status in _COSTED and any(f.code == "sensor_change" for f in condition.findings):
        return TowerStanding(tower, status, condition, None, "own_sensor", rows)
    own = common.own_k.get(tower, condition.excess_k) if common else condition.excess_k
    shown = status in _COSTED and own is not None and own.excludes_zero
    cost = yearly_cost(plant, tower, own) if own and shown else None
    # A tower that was poor from the first day never degrades, yet someone's scenario may pay.
    options = tower_options(plant, tower) if status == "degraded" or has_scenarios else None
    if options and (works := options.best):
        return TowerStanding(
            tower, status, condition, cost, "works", rows, works, options.runner_up
        )
    return TowerStanding(tower, status, condition, cost, action, rows)


def _lagging(standing: TowerStanding, lag: Lag) -> TowerStanding:
    return replace(standing, lag=lag, action="works" if standing.works else "lag")


def _urgency(standing: TowerStanding) -> tuple[float, float]:
    if standing.lag:
        just_after_watch = list(STATUS_LABELS).index("watch") + 0.5
        return just_after_watch, -standing.lag_k.value if standing.lag_k else 0.0
    loss = max(standing.cost.per_year.value, 0.0) if standing.cost else 0.0
    return list(STATUS_LABELS).index(standing.status), -loss
