"""How a stored tower stands against its baseline, under the plant's stored choices."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import ClassVar, Literal, TypeAlias

import pandas as pd

from ctcore.caching import BoundedCache
from ctcore.economics.checks import require
from ctcore.plant.models import SavedModel, saved_model
from ctcore.plant.screening import screened
from ctcore.quantities import has_readings
from ctcore.results import Estimate, Finding, InputError
from ctcore.store.snapshot import Plant
from ctcore.towers.trend.alarms import Alarm
from ctcore.towers.trend.baseline import Span, default_span
from ctcore.towers.trend.common_shift import WORTH_WATCHING_K, CommonShift, find_common_shift
from ctcore.towers.trend.equal_conditions import with_range_as_load
from ctcore.towers.trend.events import Event, EventEffect, measure_event
from ctcore.towers.trend.tracking import Tracking, track_tower
from ctcore.words import day

Status: TypeAlias = Literal[
    "degraded",
    "shared",
    "watch",
    "unclear",
    "healthy",
    "improved",
    "no_trend",
    "no_time",
    "no_data",
]
# In the order of urgency.
STATUS_LABELS: dict[Status, str] = {
    "degraded": "Degraded",
    "shared": "Shared shift",
    "watch": "Watch",
    "no_data": "No usable readings",
    "unclear": "Not yet clear",
    "healthy": "Healthy",
    "improved": "Improved",
    "no_trend": "No trend yet",
    "no_time": "No timestamps",
}
# A tower is not called healthy while its interval leaves room for this much.
_ROOM_FOR_HARM_K = 0.75


@dataclass(frozen=True)
class BaselineChoice:
    """Stored under the tower's name. Without an end, the baseline is the twelve months from its
    start. A saved `model` replaces both dates. `limit_k` is the excess at which to act."""

    KIND: ClassVar[str] = "baseline"

    start: date | None = None
    end: date | None = None
    model: str | None = None
    limit_k: float = 2.0

    def __post_init__(self) -> None:
        require("The limit", self.limit_k, "difference", most=20, positive=True)

    def restarted(self, after: date) -> "BaselineChoice":
        """A new baseline from the next day on."""
        return BaselineChoice(after + timedelta(days=1), limit_k=self.limit_k)


@dataclass(frozen=True, eq=False)
class Condition:
    """Without a `tracking`, the first of the findings says why there is none."""

    status: Status
    tracking: Tracking | None
    findings: tuple[Finding, ...]

    @property
    def excess_k(self) -> Estimate | None:
        return self.tracking.excess_k if self.tracking else None

    @property
    def baseline(self) -> Span | None:
        return self.tracking.baseline if self.tracking else None


_CONDITIONS: BoundedCache[Condition] = BoundedCache(
    2_500_000, lambda found: 2000 + (len(found.tracking.hours) if found.tracking else 0)
)
_EFFECTS: BoundedCache[EventEffect] = BoundedCache(1000)


def baseline_choice(plant: Plant, tower: str) -> BaselineChoice:
    return plant.get(BaselineChoice, tower) or BaselineChoice()


def tower_events(plant: Plant, tower: str) -> tuple[Event, ...]:
    """Its own and those of all towers, oldest first."""
    own = (event for event in plant.all(Event).values() if event.tower in (None, tower))
    return tuple(sorted(own, key=lambda event: event.key))


def event_effects(plant: Plant, tower: str) -> list[EventEffect]:
    screening, events = screened(plant, tower), tower_events(plant, tower)

    def effect_of(event: Event) -> EventEffect:
        before = tuple(other for other in events if other.date < event.date)[-1:]
        after = tuple(other for other in events if other.date > event.date)[:1]
        return _EFFECTS.get(
            (screening.key, event, before, after),
            lambda: measure_event(screening.kept, event, before + after),
        )

    return [effect_of(event) for event in events]


def tower_condition(plant: Plant, tower: str) -> Condition:
    """Never raises for want of readings: the status and the findings say what is missing."""
    screening, events = screened(plant, tower), tower_events(plant, tower)
    choice = replace(baseline_choice(plant, tower), limit_k=BaselineChoice.limit_k)
    saved = plant.documents.get((SavedModel.KIND, choice.model)) if choice.model else None

    def compute() -> Condition:
        if screening.kept.empty:
            message = "None of the readings passes the screening. The Data page shows why."
            return Condition("no_data", None, (Finding("no_readings", "warning", message),))
        try:
            tracking = _track(plant, screening.kept, choice, events)
        except InputError as error:
            status: Status = "no_trend" if has_readings(screening.kept, "time") else "no_time"
            return Condition(status, None, (Finding(status, "warning", str(error)),))
        findings = (*_event_findings(tracking, events), *tracking.findings)
        return Condition(_status(tracking), tracking, findings)

    return _CONDITIONS.get((screening.key, choice, saved and saved.body, events), compute)


def trackings(plant: Plant) -> dict[str, Tracking]:
    """Of the towers that can be tracked."""
    conditions = {tower: tower_condition(plant, tower) for tower in plant.towers}
    return {tower: found.tracking for tower, found in conditions.items() if found.tracking}


def common_shift(plant: Plant) -> CommonShift | None:
    """Towers cleaned in one outage improve together too, so a tower whose improvement began with
    recorded works says nothing of a shared sensor."""
    unexplained = {
        tower: tracking
        for tower, tracking in trackings(plant).items()
        if not any(
            e.kind != "sensor"
            for e in _behind(tracking.open_improvement, tower_events(plant, tower))
        )
    }
    return find_common_shift(unexplained)


def most_urgent_tower(plant: Plant) -> str | None:
    """Of those with an open alarm, the one furthest above its baseline."""
    excess = {
        n: t.excess_k.value for n, t in trackings(plant).items() if t.open_alarm and t.excess_k
    }
    return max(excess, key=excess.__getitem__, default=None)


def improved_on(plant: Plant, tower: str) -> date | None:
    """The last day before a lasting improvement: that of its recorded event, if it has one."""
    tracking = tower_condition(plant, tower).tracking
    if tracking is None or (shift := tracking.open_improvement) is None:
        return None
    recorded = [event.date for event in _behind(shift, tower_events(plant, tower))]
    return max(recorded, default=shift.started_at.date() - timedelta(days=1))


def status_among_sisters(condition: Condition, tower: str, common: CommonShift | None) -> Status:
    """A tower that shows no more than what they all show is not blamed, or praised, for it."""
    if common is None or tower not in common.own_k:
        return condition.status
    own = common.own_k[tower]
    if own.low > 0 and condition.status != "improved":
        return "degraded" if condition.status == "degraded" else "watch"
    return "shared" if tower in common.towers else condition.status


def _behind(shift: Alarm | None, events: tuple[Event, ...]) -> list[Event]:
    return [event for event in events if shift and shift.began_with(event.date)]


def _sensor_change_behind(tracking: Tracking, events: tuple[Event, ...]) -> Event | None:
    """The recorded sensor change with which the present shift began, if it did with one."""
    shift = tracking.open_alarm or tracking.open_improvement
    if shift is None or shift.shape == "gradual":
        return None
    return next((event for event in _behind(shift, events) if event.kind == "sensor"), None)


def _track(
    plant: Plant, rows: pd.DataFrame, choice: BaselineChoice, events: tuple[Event, ...]
) -> Tracking:
    dates = [event.date for event in events]
    if choice.model:
        return track_tower(rows, model=saved_model(plant, choice.model), events=dates, screen=False)
    rows = with_range_as_load(rows)
    if not has_readings(rows, "time") or not (choice.start or choice.end):
        return track_tower(rows, events=dates, screen=False)
    start = pd.Timestamp(choice.start or rows["time"].min())
    try:
        end = choice.end or default_span(rows["time"][rows["time"] >= start])[1]
    except InputError as error:
        raise InputError(f"The baseline starts on {day(start)}. {error}") from None
    return track_tower(rows, baseline=(start, end), events=dates, screen=False)


def _status(tracking: Tracking) -> Status:
    excess = tracking.excess_k
    if excess is None:
        return "no_trend"
    if tracking.open_alarm:
        return "degraded" if excess.low > 0 else "watch"
    if excess.low > 0 and excess.value >= WORTH_WATCHING_K:
        return "watch"
    if tracking.open_improvement and excess.high < 0:
        return "improved"
    return "unclear" if excess.high > _ROOM_FOR_HARM_K else "healthy"


def _event_findings(tracking: Tracking, events: tuple[Event, ...]) -> list[Finding]:
    found = []
    if sensor := _sensor_change_behind(tracking, events):
        message = (
            f"The shift began with the sensor change of {day(sensor.date)}, so it may be the "
            "sensor's and not the tower's. Check the sensor, then start a new baseline there."
        )
        found.append(Finding("sensor_change", "warning", message))
    elif tracking.open_improvement:
        message = (
            "The tower is better than its baseline, so it could lose that gain without an alarm. "
            "Start a new baseline after the improvement."
        )
        found.append(Finding("baseline_outdated", "info", message))
    times = tracking.model.rows["time"]
    for event in events:
        if times.min() < pd.Timestamp(event.date) < times.max().normalize():
            message = (
                f"{event.title} on {day(event.date)} falls inside the baseline, which so mixes "
                "the tower before and after it. Start the baseline after that day."
            )
            found.append(Finding("event_in_baseline", "warning", message))
    return found
