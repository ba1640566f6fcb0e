"""Takes drivers' reports. They are stored and acknowledged here, and applied by a worker."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.plan import set_off_times, split_by_duty
from app.domain.reports import PROGRESS, Phase, ReportKind, steps_reported
from app.domain.standing import steps_done
from app.domain.times import HOUR, localize, to_seconds
from app.services.auth import audit
from app.services.auth.access import Caller, digest
from app.services.core.context import Context
from app.services.day.days import Day, read_day
from app.services.day.reviewing import to_reports
from app.services.driver.visit_names import require_vehicle, split_visit_id, working_day
from app.store.booking import bookings
from app.store.day import plans, reports
from app.store.day.plans import DayKey

OLDEST_REPORT = timedelta(days=7)
MOST_AHEAD_SECONDS = 2 * HOUR  # a visit reported earlier than that was a slip of the finger


@dataclass(frozen=True)
class Event:
    kind: ReportKind
    id: str | None = None
    at: datetime | None = None
    day: date | None = None
    visit: str | None = None
    stop: str | None = None
    riders: tuple[str, ...] = ()
    seconds: int | None = None
    position: tuple[float, float] | None = None


class Acknowledgement(BaseModel):
    id: str
    duplicate: bool = Field(description="It had been received before.")
    matched: bool = Field(description="False if the schedule has no such visit or rider (now).")


def report(
    context: Context, caller: Caller, network_id: str, vehicle: str, events: Sequence[Event]
) -> list[Acknowledgement]:
    """All are stored, or none."""
    with context.engine.begin() as connection:
        intake = _Intake(context, connection, caller, network_id, vehicle)
        placed = [intake.place(event) for event in events]
        told = [key for event, (key, _) in zip(events, placed, strict=True) if _is_kept(event)]
        for key in sorted(set(told)):
            intake.open(key)
        in_order = sorted(range(len(events)), key=lambda index: placed[index][1])
        answers = {index: intake.take(events[index], *placed[index]) for index in in_order}
    for key in intake.days:
        context.send_for_day("decide", key)
    return [answers[index] for index in range(len(events))]


def _is_kept(event: Event) -> bool:
    return event.kind is not ReportKind.POSITION


class _Intake:
    def __init__(
        self,
        context: Context,
        connection: sa.Connection,
        caller: Caller,
        network_id: str,
        vehicle: str,
    ) -> None:
        self.context, self.connection, self.caller = context, connection, caller
        self.network_id, self.vehicle, self.now = network_id, vehicle, context.now()
        self.network = context.catalogue.current(connection, network_id)
        require_vehicle(self.network, vehicle)
        self.days: dict[DayKey, Day] = {}

    def place(self, event: Event) -> tuple[DayKey, datetime]:
        """The event's service day and moment."""
        at, day = _moment(self.network, event.at, self.now), event.day
        if event.stop is not None and event.stop not in self.network.stops:
            raise InvalidInputError("stop", f"there is no stop {event.stop!r}")
        if event.kind is ReportKind.NO_SHOW:
            row = bookings.find(self.connection, id=event.riders[0], network_id=self.network_id)
            if row is None:
                raise InvalidInputError("booking", f"there is no booking {event.riders[0]!r}")
            day = row.service_date
        elif event.visit:
            try:
                day, _ = split_visit_id(event.visit)
            except ValueError as error:
                raise InvalidInputError("visit", "is not the id of a visit") from error
        day = day or working_day(self.context, self.connection, self.network_id, self.vehicle, at)
        ahead = (day - self.now.date()).days
        if not -OLDEST_REPORT.days - 2 <= ahead <= self.network.rules.horizon_days + 1:
            raise InvalidInputError("date", f"{day} is not a day that is being planned")
        return DayKey(self.network_id, day), at

    def open(self, key: DayKey) -> None:
        """With the day locked, no review can finish without noticing these reports."""
        plans.ensure(self.connection, key)
        plans.head(self.connection, key, lock=True)
        self.days[key] = read_day(self.context, self.connection, key, vehicle=self.vehicle)

    def take(self, event: Event, key: DayKey, at: datetime) -> Acknowledgement:
        connection, vehicle = self.connection, self.vehicle
        if event.position:
            reports.set_position(connection, self.network_id, vehicle, *event.position, at)
        if not _is_kept(event):
            return Acknowledgement(id=event.id or "", duplicate=False, matched=True)
        matched, target = self._target(event, self.days[key], at)
        told = {"stop": event.stop, "riders": list(event.riders), "seconds": event.seconds}
        # Without an id, a repeat is known by its content.
        moment = None if event.kind in PROGRESS else at.isoformat()
        content = json.dumps([event.kind, moment, told, target.get("visit_id")])
        name = event.id or digest(content).hex()[:32]
        values = {"vehicle_id": vehicle, "key": name, "kind": event.kind.value, **told, **target}
        if is_new := reports.add(connection, key, at=at, received_at=self.now, **values):
            plans.review_by(connection, key, self.now)
            details = {name: value for name, value in told.items() if value}
            action = f"vehicle.{event.kind}"
            audit.record(
                self.context,
                connection,
                self.caller,
                self.network_id,
                action,
                vehicle,
                at=at,
                **details,
            )
        return Acknowledgement(id=name, duplicate=not is_new, matched=matched)

    def _target(self, event: Event, day: Day, at: datetime) -> tuple[bool, dict[str, Any]]:
        """Whether the schedule has what the event is about, and the columns that say what."""
        time = to_seconds(at, day.key.service_date, day.network.zone)
        if event.kind in PROGRESS:
            mark = self._visit_meant(event, day, time)
            return mark is not None, {"visit_id": mark}
        if event.kind is ReportKind.DELAY:
            target = self._step_delayed(day, time)
            return bool(target), target
        visits = day.plan.get(self.vehicle, ())
        return all(any(rider in visit.board for visit in visits) for rider in event.riders), {}

    def _visit_meant(self, event: Event, day: Day, time: int) -> str | None:
        """The visit with that id, or else the one at that stop which is nearest in time."""
        wanted = event.visit and split_visit_id(event.visit)[1]
        visits, marks = day.plan.get(self.vehicle, ()), day.marks.get(self.vehicle, ())
        candidates = [
            (max(0, visit.arrive - mark.delay - time, time - visit.depart), index)
            for index, (visit, mark) in enumerate(zip(visits, marks, strict=True))
            if (mark.id == wanted if wanted else event.stop in (None, visit.stop))
            and time > visit.arrive - mark.delay - MOST_AHEAD_SECONDS
        ]
        return marks[min(candidates)[1]].id if candidates else None

    def _step_delayed(self, day: Day, time: int) -> dict[str, Any]:
        """What the vehicle has to do next. Nothing, if it has reported progress since."""
        rows = reports.of_day(self.connection, day.key, vehicle_id=self.vehicle)
        earlier = to_reports(day, rows)
        if any(other.step is not None and other.at > time for other in earlier):
            return {}
        visits, state = day.plan.get(self.vehicle, ()), day.conditions.of_vehicle(self.vehicle)
        known = steps_reported(earlier)
        step = max(known, state.steps) if known else steps_done(visits, state, time)
        if (index := step // 2) >= len(visits):
            return {"phase": Phase.SET_OFF.value, "planned": time}
        line, depot = day.network.line_of(self.vehicle), day.network.vehicles[self.vehicle].depot
        parts = split_by_duty(visits, [d for d in day.duties if d.vehicle.id == self.vehicle])
        set_off = [at for part in parts for at in set_off_times(line, depot, part)][index]
        loaded = sum(len(visit.board) - len(visit.alight) for visit in visits[:index])
        if step % 2:
            phase, planned = Phase.DEPART, visits[index].depart
        elif loaded or index < state.fixed or set_off < time:
            phase, planned = Phase.ARRIVE, visits[index].arrive
        else:
            phase, planned = Phase.SET_OFF, set_off
        target = {"visit_id": day.marks[self.vehicle][index].id, "phase": phase.value}
        # A second delay of the same step corrects the first, and does not add to it.
        first = (r.planned for r in rows if (r.visit_id, r.phase) == tuple(target.values()))
        return {**target, "planned": next(first, planned)}


def _moment(network: Network, at: datetime | None, now: datetime) -> datetime:
    """A phone's clock may be fast, but nothing has happened later than now."""
    try:
        instant = min(now, localize(at, network.zone)) if at else now
    except (ValueError, OverflowError) as error:
        raise InvalidInputError("at", str(error)) from error
    if now - instant > OLDEST_REPORT:
        raise InvalidInputError("at", f"is more than {OLDEST_REPORT.days} days ago")
    return instant
