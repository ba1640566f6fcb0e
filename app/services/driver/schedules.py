"""Reading a driver's schedule, the day's plan, and how it came about."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from enum import StrEnum
from typing import Any, NamedTuple

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.domain.fares import Price
from app.domain.network import Network
from app.domain.plan import Visits, count_under_way, set_off_times, split_by_duty
from app.domain.reports import PROGRESS, ReportKind, ReportStatus, steps_reported
from app.domain.standing import steps_done
from app.domain.times import to_seconds
from app.formats.plan_file import plan_document
from app.services.auth.access import digest
from app.services.auth.caller import ADMINISTRATOR, Caller, Role
from app.services.booking_view.trip_views import TripView
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.stored_reports import to_reports
from app.services.driver.report_views import ReportView, for_driver
from app.services.driver.visit_lookup import (
    next_day_shown_from,
    require_vehicle,
    visit_id,
    working_period,
)
from app.store.booking.contacts import Contact
from app.store.day import phones, plans, replannings, reports
from app.store.day.plans import DayKey
from app.store.day.schedule_reads import Subject, read_whole
from app.store.db.database import snapshot
from app.store.db.tables import Row

FOREVER = datetime.max.replace(tzinfo=UTC)
NOTE_POLL_EVERY = timedelta(seconds=30)  # the polls in between write nothing


class PartyView(BaseModel):
    passengers: int
    wheelchairs: int
    contact: Contact | None = None
    origin: str | None = Field(default=None, description="Whoever picks them up there collects.")
    price: Price | None = None
    collected: int | None = None
    destination: str | None = Field(default=None, description="Of the ride, after any change.")
    destination_name: str | None = None
    number: str | None = None
    baggage: dict[str, int] = {}


class VisitState(StrEnum):
    PLANNED = "planned"
    HEADING = "heading"
    ARRIVED = "arrived"
    DEPARTED = "departed"


class VisitView(BaseModel):
    id: str = Field(description="It stays the same while the plan around the visit changes.")
    state: VisitState = Field(description="By the vehicle's reports, or else by the clock.")
    stop: str
    stop_name: str
    set_off: datetime = Field(description="When to leave for this visit.")
    arrive: datetime
    depart: datetime
    board: list[str]
    alight: list[str]
    delay_seconds: int
    arrived_at: datetime | None = Field(default=None, description="As reported.")
    departed_at: datetime | None = None
    boarded: list[str] = []
    line: str | None = Field(default=None, description="The one that is boarded here.")
    stay: list[str] = Field(default=[], description="Of `alight` and `board`, who stays seated.")
    trip: TripView | None = Field(default=None, description="The printed trip that is boarded.")
    lat: float | None = None
    lon: float | None = None


class PlaceView(BaseModel):
    name: str
    lat: float | None
    lon: float | None


class ShiftView(BaseModel):
    start: datetime
    end: datetime


class ScheduleView(BaseModel):
    network: str
    vehicle: str
    line: str
    depot: str
    date: date
    shifts: list[ShiftView]
    reporting: bool
    broken_down: bool
    delay_seconds: int
    next_visit: str | None = Field(description="The first visit that it has not left.")
    visits: list[VisitView]
    bookings: dict[str, PartyView]
    lines: list[str] = Field(default=[], description="All that it may serve; `line` is its home.")
    events: list[ReportView] = Field(
        default=[], description="The held ones that wait for an answer, and the newest that stands."
    )
    near: dict[str, str] = Field(
        default={}, description="After a breakdown with riders aboard: the nearby stops' names."
    )
    depot_place: PlaceView | None = Field(default=None, description="If the depot is at a stop.")
    vehicle_name: str = ""


class ScheduleTag(NamedTuple):
    """A schedule has this tag from `since` to before `until`, while its stamp is the same."""

    tag: str
    subject: Subject
    stamp: str
    since: datetime
    until: datetime


def read_schedule(
    context: Context, caller: Caller, network_id: str, vehicle: str, on: date | None
) -> tuple[ScheduleTag, str]:
    """Read a vehicle's schedule as JSON, by default for the day that it is working.

    That default also shows the next service day, from shortly before its first shift.
    """
    now, token = context.now().astimezone(UTC), None if caller == ADMINISTRATOR else caller.id
    with snapshot(context.engine) as connection, connection.begin():
        worked, yesterday, until = (
            (on, on, FOREVER)
            if on
            else working_period(context, connection, network_id, vehicle, now)
        )
        subject = Subject(network_id, vehicle, worked, yesterday, token)
        view, stored, next_step = _read_day(context, connection, subject, now)
        key = DayKey(network_id, worked)
        joins = None if on else next_day_shown_from(context, connection, key, vehicle)
        if joins and joins <= now:
            following = subject._replace(day=worked + timedelta(1))
            view = _joined(view, _read_day(context, connection, following, now)[0])
    # The stamp covers one day, so a joined schedule is read anew each time.
    until, document = min(until, next_step, joins or FOREVER), view.model_dump_json()
    if caller.role is Role.DRIVER:
        _note_seen(context, DayKey(network_id, worked), vehicle, stored.version)
        until = min(until, now + NOTE_POLL_EVERY)
    return ScheduleTag(digest(document).hex()[:32], subject, stored.stamp, now, until), document


def _read_day(
    context: Context, connection: sa.Connection, subject: Subject, now: datetime
) -> tuple[ScheduleView, Row, datetime]:
    """One day's schedule, its stored row, and until when the clock leaves it as it is."""
    key, vehicle, on = DayKey(subject.network, subject.day), subject.vehicle, subject.day
    if (stored := read_whole(connection, subject)) is None:
        raise NotFoundError(f"there is no network {key.network_id!r}")
    network = context.catalogue.at(connection, key.network_id, stored.revision)
    require_vehicle(network, vehicle)
    rows = reports.of_day(connection, key, vehicle_id=vehicle) if stored.reports else ()
    conditions, (visits, visit_ids) = plans.conditions_of(stored), plans.to_schedule(stored)
    duties = conditions.duties(network, network.duties(on))
    day = Day(key, 0, network, duties, {vehicle: visits}, {}, conditions, {vehicle: visit_ids})
    seconds = to_seconds(now, on, network.zone)
    view = schedule_view(day, vehicle, seconds, rows, stored.parties)
    return view, stored, _next_step(day, vehicle, seconds)


def _joined(first: ScheduleView, second: ScheduleView) -> ScheduleView:
    ahead = first if first.next_visit else second
    both = {
        "shifts": [*first.shifts, *(own for own in second.shifts if own.start < own.end)],
        "visits": [*first.visits, *second.visits],
        "bookings": first.bookings | second.bookings,
        "events": [*first.events, *second.events],
    }
    return first.model_copy(
        update=both | {"next_visit": ahead.next_visit, "delay_seconds": ahead.delay_seconds}
    )


def _note_seen(context: Context, key: DayKey, vehicle: str, version: int) -> None:
    now = context.now()
    seen = {"seen_at": now, "seen_date": key.service_date, "seen_version": version}
    with context.engine.begin() as connection:
        woken = phones.note(connection, key.network_id, vehicle, now, **seen)
    for day in woken:
        context.send_for_day("apply_reports", day)


def _next_step(day: Day, vehicle: str, now: int) -> datetime:
    """When the clock alone may next change the state of a visit."""
    steps = [time for visit in day.plan[vehicle] for time in (visit.arrive, visit.depart)]
    steps += [time + 1 for time in _set_offs(day, vehicle)]  # under way only after that second
    step = min((step for step in steps if step > now), default=None)
    return FOREVER if step is None else day.instant(step).astimezone(UTC)


def _set_offs(day: Day, vehicle: str) -> list[int]:
    roads, depot = day.network.roads_of(vehicle), day.network.vehicles[vehicle].depot
    duties = [duty for duty in day.duties if duty.vehicle.id == vehicle]
    parts = split_by_duty(day.plan.get(vehicle, ()), duties)
    return [time for part in parts for time in set_off_times(roads, depot, part)]


def schedule_view(
    day: Day,
    vehicle: str,
    now: int,
    rows: Sequence[Row] = (),
    parties: Any = None,
    *,
    brief: bool = False,
) -> ScheduleView:
    """Show a vehicle's day to its driver.

    `rows` are the vehicle's reports. They show at once, before a worker has applied them.
    A `brief` one has only the present run so far, and the next visit.
    """
    network, visits = day.network, day.plan.get(vehicle, ())
    line, depot = network.line_of(vehicle), network.vehicles[vehicle].depot
    duties = [duty for duty in day.duties if duty.vehicle.id == vehicle]
    state, visit_ids = day.conditions.of_vehicle(vehicle), day.visit_ids.get(vehicle, [])
    if told := steps_reported(to_reports(day, rows)):
        state = replace(
            state, reporting=True, steps=max(told, state.steps - state.vouched), vouched=0
        )
    steps = steps_done(visits, state, now)
    under_way = max(state.fixed, count_under_way(network, duties, visits, now))
    set_offs = _set_offs(day, vehicle)
    wanted = _present_run(visits, steps) if brief else range(len(visits))
    shown = {
        known_as.id: VisitView(
            id=visit_id(day.key.service_date, known_as),
            state=_visit_state(index, steps, under_way),
            stop=visit.stop,
            stop_name=network.stops[visit.stop].name,
            set_off=day.instant(set_off),
            arrive=day.instant(visit.arrive),
            depart=day.instant(visit.depart),
            board=list(visit.board),
            alight=list(visit.alight),
            delay_seconds=known_as.delay,
            boarded=[],
            line=(visit.line or line.id) if visit.board else None,
            stay=[rider for rider in visit.board if rider in visit.alight],
            trip=TripView.boarded_at(
                network, day.key.service_date, vehicle, visits, index, known_as.delay
            ),
            lat=network.stops[visit.stop].lat,
            lon=network.stops[visit.stop].lon,
        )
        for index, (visit, known_as, set_off) in enumerate(
            zip(visits, visit_ids, set_offs, strict=True)
        )
        if index in wanted
    }
    for row in rows:
        if row.visit_id in shown and row.status == ReportStatus.STANDING and row.kind in PROGRESS:
            _note_report(shown[row.visit_id], row, row.at.astimezone(network.zone))
    ahead = next((v for v in shown.values() if v.state is not VisitState.DEPARTED), None)
    home = network.stops.get(depot)
    return ScheduleView(
        network=day.key.network_id,
        vehicle=vehicle,
        line=line.id,
        depot=depot,
        date=day.key.service_date,
        shifts=[ShiftView(start=day.instant(d.start), end=day.instant(d.end)) for d in duties],
        reporting=state.reporting,
        broken_down=state.broken_down,
        delay_seconds=ahead.delay_seconds if ahead else 0,
        next_visit=ahead.id if ahead else None,
        visits=list(shown.values()),
        bookings={id_: _party_view(network, party) for id_, party in (parties or {}).items()},
        lines=list(network.vehicles[vehicle].served_lines),
        events=for_driver(day, rows),
        near={stop: network.stops[stop].name for stop in state.near if stop in network.stops},
        depot_place=PlaceView(name=home.name, lat=home.lat, lon=home.lon) if home else None,
        vehicle_name=network.vehicles[vehicle].name,
    )


def _party_view(network: Network, party: Any) -> PartyView:
    view = PartyView.model_validate(party)
    if stop := network.stops.get(view.destination or ""):
        view.destination_name = stop.name
    return view


def _present_run(visits: Visits, steps: int) -> range:
    """From where the vehicle last arrived empty, to the first visit that it has not reached."""
    reached, first, aboard = (steps + 1) // 2, 0, 0
    for index, visit in enumerate(visits[:reached]):
        first = first if aboard else index
        aboard += len(visit.board) - len(visit.alight)
    return range(first, reached + 1)


def _visit_state(index: int, steps: int, under_way: int) -> VisitState:
    if steps > 2 * index:
        return VisitState.DEPARTED if steps > 2 * index + 1 else VisitState.ARRIVED
    return VisitState.HEADING if steps == 2 * index and index < under_way else VisitState.PLANNED


def _note_report(visit: VisitView, row: Row, at: datetime) -> None:
    if row.kind == ReportKind.ARRIVED:
        visit.arrived_at = visit.arrived_at or at
    elif row.kind == ReportKind.DEPARTED:
        visit.departed_at = visit.departed_at or at
    visit.boarded = [id_ for id_ in visit.board if id_ in visit.boarded or id_ in row.riders]


def read_plan(context: Context, day: DayKey) -> dict[str, Any]:
    with snapshot(context.engine) as connection:
        network = context.catalogue.on_day(connection, day)
        return plan_document(network, plans.read_plan(connection, day))


def list_replannings(context: Context, day: DayKey, cursor: int, limit: int) -> Sequence[Row]:
    with context.engine.connect() as connection:
        current_revision(connection, day.network_id)
        return replannings.page(connection, day, cursor, limit)
