"""What the dispatcher watches: the fleet, and the rides that are late or need a decision."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from enum import StrEnum

from pydantic import BaseModel, Field

from app.domain.booking import Status
from app.domain.conditions import Attention
from app.domain.plan import legs_among
from app.domain.standing import pickup_time, standing
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.days import read_day
from app.services.driver.schedule_views import ScheduleView, ShiftView, VisitState, schedule_view
from app.services.driver.visit_lookup import working_periods
from app.store.booking import contacts
from app.store.booking.contacts import Contact
from app.store.day import phones, plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import snapshot
from app.store.db.tables import Row


class Activity(StrEnum):
    OFF_DUTY = "off_duty"
    IDLE = "idle"
    DRIVING = "driving"
    AT_STOP = "at_stop"
    BROKEN_DOWN = "broken_down"


class Position(BaseModel):
    lat: float
    lon: float
    at: datetime


class NextVisit(BaseModel):
    id: str
    stop: str
    stop_name: str
    set_off: datetime
    arrive: datetime


class VehicleStatus(BaseModel):
    id: str
    name: str
    line: str
    state: Activity
    reporting: bool
    delay_seconds: int
    shifts: list[ShiftView]
    aboard: int = Field(description="People.")
    position: Position | None
    last_report_at: datetime | None
    last_stop: str | None
    next_visit: NextVisit | None
    lines: list[str] = Field(default=[], description="All that it may serve; `line` is its home.")
    on_line: str | None = Field(default=None, description="Of the run that it is on or heads for.")
    last_heard_at: datetime | None = Field(default=None, description="Any event, or a poll.")
    schedule_seen: bool | None = Field(
        default=None, description="Null if no driver's phone has read this day's schedule."
    )
    silent: bool = Field(default=False, description="It gets no new stop at short notice.")


class FleetView(BaseModel):
    date: date
    vehicles: list[VehicleStatus]


class TroubledRide(BaseModel):
    booking: str
    date: date
    origin: str
    destination: str
    attention: Attention | None = Field(description="Null for a ride that is only late.")
    late_seconds: int
    waiting_at: str | None = Field(description="The stop from which it has no vehicle.")
    pinned: str | None
    contact: Contact | None = None
    needed_at: datetime | None = Field(
        default=None, description="The start of the pickup window, or of the wait on the way."
    )
    latest_arrival: datetime | None = Field(default=None, description="As promised.")
    pickup: datetime | None = Field(default=None, description="As it is planned now.")
    arrival: datetime | None = None
    vehicle: str | None = Field(default=None, description="The last one that the plan has for it.")
    near: list[str] = Field(
        default=[], description="For a rider in a broken-down vehicle: the stops it may be at."
    )


def read_fleet(context: Context, network_id: str, on: date | None) -> FleetView:
    """Show where each vehicle is and what it does next.

    Without a date, each vehicle is shown on the service day that it is working.
    """
    now = context.now()
    with snapshot(context.engine) as connection:
        zone = context.catalogue.current(connection, network_id).zone
        shown = read_day(context, connection, DayKey(network_id, on or now.astimezone(zone).date()))
        positions, vehicles = reports.read_positions(connection, network_id), []
        heard = phones.of_network(connection, network_id)
        days = {shown.key.service_date: shown}
        periods = working_periods(context, connection, network_id, shown.network.vehicles, now)
        for vehicle, period in periods.items():
            worked = on or period.day
            if worked not in days:
                days[worked] = read_day(context, connection, DayKey(network_id, worked))
            day = days[worked] if vehicle in days[worked].network.vehicles else shown
            schedule = schedule_view(day, vehicle, day.now(context), brief=True)
            vehicles.append(_status(day, schedule, positions.get(vehicle), now))
            if phone := heard.get(vehicle):
                _add_phone(vehicles[-1], day, phone)
    return FleetView(date=shown.key.service_date, vehicles=vehicles)


def _add_phone(status: VehicleStatus, day: Day, phone: Row) -> None:
    status.last_heard_at = phone.heard_at.astimezone(day.network.zone)
    if phone.seen_date == day.key.service_date:
        status.schedule_seen = phone.seen_version >= (phone.version or 0)


def _status(day: Day, schedule: ScheduleView, position: Row | None, now: datetime) -> VehicleStatus:
    state, zone = day.conditions.of_vehicle(schedule.vehicle), day.network.zone
    reached = [v for v in schedule.visits if v.state in (VisitState.ARRIVED, VisitState.DEPARTED)]
    ahead = next(iter(schedule.visits[len(reached) :]), None)
    aboard: set[str] = set()
    for visit in reached:
        aboard -= set(visit.alight)
        aboard |= set(visit.board) & set(state.boarded)
        aboard |= set(
            visit.board if visit.state is VisitState.DEPARTED else visit.boarded + visit.stay
        )
    if state.broken_down:
        activity = Activity.BROKEN_DOWN
    elif ahead and ahead.state is VisitState.HEADING:
        activity = Activity.DRIVING
    elif reached and reached[-1].state is VisitState.ARRIVED:
        activity = Activity.AT_STOP
    else:
        on_duty = any(shift.start <= now < shift.end for shift in schedule.shifts)
        activity = Activity.IDLE if on_duty else Activity.OFF_DUTY
    heading = [ahead] if ahead and ahead.state is VisitState.HEADING else []
    on_run = reached if aboard else heading
    return VehicleStatus(
        id=schedule.vehicle,
        name=day.network.vehicles[schedule.vehicle].name,
        line=schedule.line,
        lines=schedule.lines,
        on_line=next((visit.line for visit in reversed(on_run) if visit.line), None),
        state=activity,
        reporting=state.reporting,
        silent=state.silent,
        delay_seconds=schedule.delay_seconds,
        shifts=schedule.shifts,
        aboard=sum(day.rides[rider].booking.party.people for rider in aboard),
        position=Position(lat=position.lat, lon=position.lon, at=position.at.astimezone(zone))
        if position
        else None,
        last_report_at=day.instant(state.heard_at) if state.reporting else None,
        last_stop=reached[-1].stop if reached else None,
        next_visit=NextVisit.model_validate(ahead, from_attributes=True) if ahead else None,
    )


def troubled_rides(context: Context, network_id: str, on: date | None) -> list[TroubledRide]:
    """List the unfinished rides that are late or flagged, the soonest need first."""
    with snapshot(context.engine) as connection:
        zone = context.catalogue.current(connection, network_id).zone
        yesterday = context.now().astimezone(zone).date() - timedelta(1)
        keys = (
            [DayKey(network_id, on)]
            if on
            else plans.disturbed_from(connection, network_id, yesterday)
        )
        days = (read_day(context, connection, key) for key in keys)
        rides = [ride for day in days for ride in _troubled(day, day.now(context))]
        known = contacts.of(connection, [ride.booking for ride in rides])
    for ride in rides:
        ride.contact = known.get(ride.booking)
    return sorted(
        rides, key=lambda ride: (ride.needed_at and ride.needed_at.timestamp(), ride.booking)
    )


def _troubled(day: Day, now: int) -> Iterator[TroubledRide]:
    all_legs = legs_among(day.plan, day.conditions.rides.keys())
    for id_, state in day.conditions.rides.items():
        ride, legs = day.rides[id_], all_legs.get(id_, [])
        carrying = {leg.vehicle: day.plan[leg.vehicle] for leg in legs}
        own = standing(day.network, ride, carrying, day.conditions, now)
        if own.status is not Status.COMPLETED and (own.attention or own.late_seconds):
            is_aboard = state.flag is Attention.BREAKDOWN
            waiting = None if is_aboard else state.shortfall
            need = legs[-1].arrive if waiting and legs else ride.promise.earliest_pickup
            arrives = legs and not (is_aboard or waiting)
            yield TroubledRide(
                booking=id_,
                date=day.key.service_date,
                origin=ride.booking.origin,
                destination=ride.booking.destination,
                attention=own.attention,
                late_seconds=own.late_seconds,
                waiting_at=waiting.stop if waiting else None,
                pinned=state.pinned,
                needed_at=day.instant(need),
                latest_arrival=day.instant(ride.promise.latest_arrival),
                pickup=day.instant(pickup_time(day.network.rules, ride, legs[0])) if legs else None,
                arrival=day.instant(legs[-1].arrive) if arrives else None,
                vehicle=legs[-1].vehicle if legs else None,
                near=list(day.conditions.of_vehicle(legs[-1].vehicle).near) if is_aboard else [],
            )
