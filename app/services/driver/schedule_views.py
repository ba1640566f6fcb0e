"""How a vehicle's day is shown to its driver."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel, Field

from app.domain.fares import Price
from app.domain.network import Network
from app.domain.plan import Visits, count_under_way, set_off_times, split_by_duty
from app.domain.reports import PROGRESS, ReportKind, ReportStatus, steps_reported
from app.domain.standing import steps_done
from app.domain.visit_ids import VisitId
from app.services.booking_view.trip_views import TripView
from app.services.core.day import Day
from app.services.day.stored_reports import to_reports
from app.services.driver.report_views import ReportView, for_driver
from app.services.driver.visit_lookup import (
    visit_id,
)
from app.store.booking.contacts import Contact
from app.store.db.tables import Row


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


def set_offs_of(day: Day, vehicle: str) -> list[int]:
    """When a vehicle leaves for each of its visits."""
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
    if told := steps_reported(to_reports(day, _furthest(rows, visit_ids))):
        state = replace(
            state, reporting=True, steps=max(told, state.steps - state.vouched), vouched=0
        )
    steps = steps_done(visits, state, now)
    under_way = max(state.fixed, count_under_way(network, duties, visits, now))
    set_offs = set_offs_of(day, vehicle)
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


def _furthest(rows: Sequence[Row], visit_ids: Sequence[VisitId]) -> list[Row]:
    """The taps at the last visit that has any. Reading a whole day's would slow every poll."""
    taps = [row for row in rows if row.status == ReportStatus.STANDING and row.kind in PROGRESS]
    tapped = {row.visit_id for row in taps}
    last = next((own.id for own in reversed(visit_ids) if own.id in tapped), None)
    return [row for row in taps if row.visit_id == last]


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
