"""Reading a driver's schedule, the day's plan, and how it came about."""

from collections.abc import Container, Mapping, Sequence
from datetime import date, datetime
from functools import partial
from typing import Any

from pydantic import BaseModel, Field

from app.domain.booking import Ride
from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.domain.plan import Visits, duties_by_vehicle, set_off_times, split_by_duty
from app.domain.times import to_instant
from app.formats.plan_file import plan_document
from app.services.catalogue import current_revision, revision_on
from app.services.context import Context
from app.store import bookings, plans, replannings
from app.store.database import snapshot
from app.store.plans import DayKey
from app.store.tables import Row


class PartyView(BaseModel):
    passengers: int
    wheelchairs: int


class VisitView(BaseModel):
    stop: str
    stop_name: str
    set_off: datetime = Field(description="When to leave for this visit.")
    arrive: datetime
    depart: datetime
    board: list[str]
    alight: list[str]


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
    visits: list[VisitView]
    bookings: dict[str, PartyView]


def read_schedule(
    context: Context, network_id: str, vehicle: str, on: date | None, known: Container[str]
) -> tuple[str, ScheduleView | None]:
    """The schedule's tag, and the schedule unless the tag is `known`."""
    with snapshot(context.engine) as connection:
        if on is None:
            on = context.catalogue.current(connection, network_id).working_day(
                vehicle, context.now()
            )
        day = DayKey(network_id, on)
        revision = revision_on(connection, day)
        network = context.catalogue.at(connection, network_id, revision)
        if vehicle not in network.vehicles:
            raise NotFoundError(f"there is no vehicle {vehicle!r}")
        tag = f"{on}.{revision}.{plans.schedule_version(connection, day, vehicle)}"
        if tag in known:
            return tag, None
        visits = plans.read_plan(connection, day, vehicle=vehicle).get(vehicle, ())
        riders = [rider for visit in visits for rider in visit.board]
        rides = bookings.rides(connection, day, network.zone, riders)
    return tag, _schedule(network, day, vehicle, visits, rides)


def _schedule(
    network: Network, day: DayKey, vehicle: str, visits: Visits, rides: Mapping[str, Ride]
) -> ScheduleView:
    instant = partial(to_instant, day=day.service_date, zone=network.zone)
    line, depot = network.line_of(vehicle), network.vehicles[vehicle].depot
    duties = duties_by_vehicle(network.duties(day.service_date)).get(vehicle, [])
    parts = split_by_duty(visits, duties)
    set_offs = [time for part in parts for time in set_off_times(line, depot, part)]
    parties = {booking: ride.booking.party for booking, ride in rides.items()}
    return ScheduleView(
        network=day.network_id,
        vehicle=vehicle,
        line=line.id,
        depot=depot,
        date=day.service_date,
        shifts=[ShiftView(start=instant(duty.start), end=instant(duty.end)) for duty in duties],
        visits=[
            VisitView(
                stop=visit.stop,
                stop_name=network.stops[visit.stop].name,
                set_off=instant(set_off),
                arrive=instant(visit.arrive),
                depart=instant(visit.depart),
                board=list(visit.board),
                alight=list(visit.alight),
            )
            for visit, set_off in zip(visits, set_offs, strict=True)
        ],
        bookings={
            booking: PartyView(passengers=party.people, wheelchairs=party.wheelchairs)
            for booking, party in parties.items()
        },
    )


def read_plan(context: Context, day: DayKey) -> dict[str, Any]:
    with snapshot(context.engine) as connection:
        network = context.catalogue.on_day(connection, day)
        return plan_document(network, plans.read_plan(connection, day))


def list_replannings(context: Context, day: DayKey, cursor: int, limit: int) -> Sequence[Row]:
    with context.engine.connect() as connection:
        current_revision(connection, day.network_id)
        return replannings.page(connection, day, cursor, limit)
