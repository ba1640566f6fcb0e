"""Takes drivers' reports. They are stored and acknowledged here, and applied by a worker."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import count
from typing import Any

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.doubts import EXPLANATIONS, Doubt
from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.reports import (
    PROGRESS,
    TELLING,
    Phase,
    Report,
    ReportKind,
    ReportStatus,
    steps_reported,
)
from app.domain.standing import steps_done
from app.domain.times import HOUR, localize, to_seconds
from app.services.auth import audit
from app.services.auth.access import digest
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.services.day.stored_reports import to_reports
from app.services.driver.judging import Judge
from app.services.driver.report_days import day_meant
from app.services.driver.schedule_views import set_offs_of
from app.services.driver.visit_lookup import require_vehicle, split_visit_id, working_day
from app.store.booking import bookings
from app.store.day import phones, plans, reports
from app.store.day.plans import DayKey
from app.store.db.tables import Row

MAX_REPORT_AGE = timedelta(days=7)
RESENT_AFTER, SAME_ID_WITHIN = timedelta(minutes=1), timedelta(hours=16)
MAX_AHEAD_SECONDS = 2 * HOUR  # a visit reported earlier than that does not match


@dataclass(frozen=True)
class IncomingReport:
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
    held: bool = Field(default=False, description="It counts only once a person confirms it.")
    reason: Doubt | None = Field(default=None, description="Why it is held.")
    detail: str | None = Field(default=None, description="The reason as a sentence.")


def report(
    context: Context, caller: Caller, network_id: str, vehicle: str, batch: Sequence[IncomingReport]
) -> list[Acknowledgement]:
    """Judge and store a driver's reports, all or none, and ask a worker to apply them."""
    with context.engine.begin() as connection:
        intake = _Intake(context, connection, caller, network_id, vehicle)
        placed = [intake.place(incoming) for incoming in batch]
        told = [key for incoming, (key, _) in zip(batch, placed, strict=True) if _is_kept(incoming)]
        for key in sorted(set(told)):
            intake.open(key)
        in_order = sorted(range(len(batch)), key=lambda index: placed[index][1])
        answers = {index: intake.take(batch[index], *placed[index]) for index in in_order}
        woken = phones.note(connection, network_id, vehicle, intake.now)
    for key in {*intake.days, *woken}:
        context.send_for_day("apply_reports", key)
    return [answers[index] for index in range(len(batch))]


def _is_kept(incoming: IncomingReport) -> bool:
    return incoming.kind is not ReportKind.POSITION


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

    def place(self, incoming: IncomingReport) -> tuple[DayKey, datetime]:
        """The event's service day and moment."""
        at = _moment(self.network, incoming.at, self.now)
        if incoming.stop is not None and incoming.stop not in self.network.stops:
            raise InvalidInputError("stop", f"there is no stop {incoming.stop!r}")
        if incoming.kind is ReportKind.NO_SHOW:
            row = bookings.find(self.connection, id=incoming.riders[0], network_id=self.network_id)
            if row is None:
                raise InvalidInputError("booking", f"there is no booking {incoming.riders[0]!r}")
            day = row.service_date
        elif incoming.visit:
            try:
                day, _ = split_visit_id(incoming.visit)
            except ValueError as error:
                raise InvalidInputError("visit", "is not the id of a visit") from error
        else:
            day = self._day_first_sent(incoming, at) or self._day_meant(incoming, at)
        ahead = (day - self.now.date()).days
        if not -MAX_REPORT_AGE.days - 2 <= ahead <= self.network.rules.horizon_days + 1:
            raise InvalidInputError("date", f"{day} is not a day that is being planned")
        return DayKey(self.network_id, day), at

    def _day_first_sent(self, incoming: IncomingReport, at: datetime) -> date | None:
        """The day of an earlier copy of this report, if there is one.

        A repeat belongs with the first report, though the vehicle may have changed day since.
        """
        is_fresh = self.now - at < RESENT_AFTER and incoming.kind in TELLING
        if is_fresh or not _is_kept(incoming) or not (incoming.id or incoming.at):
            return None
        same: dict[str, object] = {"kind": incoming.kind.value, "stop": incoming.stop}
        same |= {"key": incoming.id} if incoming.id else {"at": at}
        own = {"network_id": self.network_id, "vehicle_id": self.vehicle}
        first = reports.find(self.connection, **own, **same)
        # A phone may use an id again on another day.
        return first.service_date if first and abs(first.at - at) < SAME_ID_WITHIN else None

    def _day_meant(self, incoming: IncomingReport, at: datetime) -> date:
        """The day of a report that names no visit.

        A phone names the date of its schedule, which may show the next day too.
        """
        where = self.context, self.connection
        worked = working_day(*where, self.network_id, self.vehicle, at)
        if incoming.day and incoming.day != worked:
            return incoming.day
        key = DayKey(self.network_id, worked)
        return day_meant(*where, key, self.vehicle, incoming.kind, incoming.stop, at)

    def open(self, key: DayKey) -> None:
        """Lock and read the day, so that no recovery can finish without noticing these reports."""
        plans.ensure(self.connection, key)
        plans.head(self.connection, key, lock=True)
        self.days[key] = read_day(self.context, self.connection, key, vehicle=self.vehicle)

    def take(self, incoming: IncomingReport, key: DayKey, at: datetime) -> Acknowledgement:
        connection, vehicle = self.connection, self.vehicle
        if incoming.position:
            reports.set_position(connection, self.network_id, vehicle, *incoming.position, at)
        if not _is_kept(incoming):
            return Acknowledgement(id=incoming.id or "", duplicate=False, matched=True)
        day, kind = self.days[key], incoming.kind
        time = to_seconds(at, key.service_date, day.network.zone)
        matched, index, target = self._target(incoming, day, time)
        heard_at, until = day.now(self.context), time + (incoming.seconds or 0)
        claim = Report(
            vehicle, kind, time, heard_at, index, incoming.riders, incoming.stop, until=until
        )
        judge = Judge(connection, day, claim)
        doubt = judge.doubt()
        told = {"stop": incoming.stop, "riders": list(incoming.riders), "seconds": incoming.seconds}
        # Without an id, a repeat is known by its content.
        moment = None if kind in PROGRESS else at.isoformat()
        visit = target.get("visit_id") if kind in PROGRESS else None
        name = incoming.id or self._name(key, json.dumps([kind, moment, told, visit]), at, doubt)
        values = {"vehicle_id": vehicle, "key": name, "kind": kind.value, **told, **target}
        values |= {"at": at, "received_at": self.now, "notes": judge.notes()}
        if doubt:
            values |= {"status": ReportStatus.HELD.value, "doubt": doubt.value, "applied": True}
        if is_new := reports.add(connection, key, **values):
            if not doubt:
                plans.recover_by(connection, key, self.now, full=False)
            if not doubt and kind in PROGRESS:
                judge.hold_refuted_no_shows()
            details = {name: value for name, value in {**told, "held": doubt}.items() if value}
            who = self.context, connection, self.caller, self.network_id
            audit.record(*who, f"vehicle.{kind}", vehicle, at=at, **details)
        elif first := self._stored(key, name):
            doubt = Doubt(first.doubt) if first.status == ReportStatus.HELD else None
        answer = Acknowledgement(id=name, duplicate=not is_new, matched=matched)
        if doubt:
            answer.held, answer.reason, answer.detail = True, doubt, EXPLANATIONS[doubt]
        return answer

    def _stored(self, key: DayKey, name: str) -> Row | None:
        return reports.find(self.connection, **key._asdict(), vehicle_id=self.vehicle, key=name)

    def _name(self, key: DayKey, content: str, at: datetime, doubt: Doubt | None) -> str:
        """Make the id of a report that came without one.

        The same words are a new report if the earlier one was too early, or was taken back.
        """
        for number in count():
            name = digest(content + "+" * number).hex()[:32]
            row = self._stored(key, name)
            if row is None or row.status == ReportStatus.STANDING:
                break
            is_resent = row.at == at < self.now
            if is_resent or (doubt and row.status == ReportStatus.HELD and row.doubt == doubt):
                break
        return name

    def _target(
        self, incoming: IncomingReport, day: Day, time: int
    ) -> tuple[bool, int | None, dict[str, Any]]:
        """Whether the schedule has what the event is about, its visit, and the columns for it."""
        if incoming.kind is ReportKind.DELAY:
            target = self._step_delayed(day, time)
            return bool(target), None, target
        visits, ids = day.plan.get(self.vehicle, ()), day.visit_ids.get(self.vehicle, ())
        if incoming.kind is ReportKind.NO_SHOW:
            index = next((n for n, v in enumerate(visits) if incoming.riders[0] in v.board), None)
        elif incoming.kind in PROGRESS:
            index = self._visit_meant(incoming, day, time)
        else:
            return True, None, {}
        if index is None:
            return False, None, {}
        is_near = time > visits[index].arrive - ids[index].delay - MAX_AHEAD_SECONDS
        return is_near or incoming.kind is ReportKind.NO_SHOW, index, {"visit_id": ids[index].id}

    def _visit_meant(self, incoming: IncomingReport, day: Day, time: int) -> int | None:
        """The visit with that id, or else the one at that stop which is nearest in time.

        Riders who are named say more than the time does.
        """
        wanted = incoming.visit and split_visit_id(incoming.visit)[1]
        visits, visit_ids = day.plan.get(self.vehicle, ()), day.visit_ids.get(self.vehicle, ())
        candidates = [
            (
                set(incoming.riders).isdisjoint(visit.board),
                max(0, visit.arrive - known_as.delay - time, time - visit.depart),
                index,
            )
            for index, (visit, known_as) in enumerate(zip(visits, visit_ids, strict=True))
            if (known_as.id == wanted if wanted else incoming.stop in (None, visit.stop))
        ]
        return min(candidates)[2] if candidates else None

    def _step_delayed(self, day: Day, time: int) -> dict[str, Any]:
        """What the vehicle has to do next. Nothing, if it has reported progress since."""
        own = {"vehicle_id": self.vehicle, "status": ReportStatus.STANDING.value}
        rows = reports.of_day(self.connection, day.key, **own)
        earlier = to_reports(day, rows)
        if any(other.step is not None and other.at > time for other in earlier):
            return {}
        visits, state = day.plan.get(self.vehicle, ()), day.conditions.of_vehicle(self.vehicle)
        known = steps_reported(earlier)
        step = max(known, state.steps) if known else steps_done(visits, state, time)
        if (index := step // 2) >= len(visits):
            return {"phase": Phase.SET_OFF.value, "planned": time}
        set_off = set_offs_of(day, self.vehicle)[index]
        loaded = sum(len(visit.board) - len(visit.alight) for visit in visits[:index])
        if step % 2:
            phase, planned = Phase.DEPART, visits[index].depart
        elif loaded or index < state.fixed or set_off < time:
            phase, planned = Phase.ARRIVE, visits[index].arrive
        else:
            phase, planned = Phase.SET_OFF, set_off
        target = {"visit_id": day.visit_ids[self.vehicle][index].id, "phase": phase.value}
        # A second delay of the same step corrects the first, and does not add to it.
        first = (r.planned for r in rows if (r.visit_id, r.phase) == tuple(target.values()))
        return {**target, "planned": next(first, planned)}


def _moment(network: Network, at: datetime | None, now: datetime) -> datetime:
    """When a report happened.

    A phone's clock may be fast, but nothing has happened later than now.
    """
    try:
        instant = min(now, localize(at, network.zone)) if at else now
    except (ValueError, OverflowError) as error:
        raise InvalidInputError("at", str(error)) from error
    if now - instant > MAX_REPORT_AGE:
        raise InvalidInputError("at", f"is more than {MAX_REPORT_AGE.days} days ago")
    return instant
