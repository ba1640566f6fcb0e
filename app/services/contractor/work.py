"""A company's vehicles on one day: their work, and their shifts."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime

from pydantic import BaseModel, Field

from app.domain.booking import Ride
from app.domain.errors import ConflictError, ForbiddenError, NotFoundError
from app.domain.network import Network
from app.domain.plan import Visit
from app.domain.times import format_clock, to_instant
from app.formats.network.network_schema import NetworkDocument, WorkEntry
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.network import networks, rostering
from app.services.network.network_edits import Content, edit_network
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import snapshot


class CompanyShift(BaseModel):
    start: str = Field(examples=["06:00:00"])
    end: str = Field(examples=["25:30:00"])


class CompanyVisit(BaseModel):
    """It counts people and names nobody."""

    stop: str
    stop_name: str
    arrive: datetime
    depart: datetime
    boarding: int
    alighting: int
    wheelchairs: int = Field(description="Among those who board.")


class CompanyVehicle(BaseModel):
    id: str
    name: str
    plate: str
    shifts: list[CompanyShift]
    visits: list[CompanyVisit]


class CompanyWork(BaseModel):
    company: str
    name: str
    date: date
    vehicles: list[CompanyVehicle]


def read_work(context: Context, network_id: str, company: str, on: date | None) -> CompanyWork:
    """Show the work of the vehicles that belong to a company on a day: by default, today."""
    with snapshot(context.engine) as connection:
        current = context.catalogue.current(connection, network_id)
        key = DayKey(network_id, on or context.now().astimezone(current.zone).date())
        network = context.catalogue.on_day(connection, key)
        if (known := current.companies.get(company) or network.companies.get(company)) is None:
            raise NotFoundError(f"there is no company {company!r}")
        plan = plans.read_plan(connection, key)
        rides = bookings.rides(connection, key, network.zone)
    day = key.service_date
    vehicles = [
        CompanyVehicle(
            id=vehicle.id,
            name=vehicle.name,
            plate=vehicle.plate,
            shifts=[
                CompanyShift(start=format_clock(duty.start), end=format_clock(duty.end))
                for duty in network.duties(day)
                if duty.vehicle.id == vehicle.id
            ],
            visits=[_visit(network, day, visit, rides) for visit in plan.get(vehicle.id, ())],
        )
        for vehicle in network.vehicles.values()
        if vehicle.company == company
    ]
    return CompanyWork(company=company, name=known.name, date=day, vehicles=vehicles)


def _visit(network: Network, day: date, visit: Visit, rides: Mapping[str, Ride]) -> CompanyVisit:
    on, off = (
        [rides[rider].booking.party for rider in side if rider in rides and rider not in other]
        for side, other in ((visit.board, visit.alight), (visit.alight, visit.board))
    )
    return CompanyVisit(
        stop=visit.stop,
        stop_name=network.stops[visit.stop].name,
        arrive=to_instant(visit.arrive, day, network.zone),
        depart=to_instant(visit.depart, day, network.zone),
        boarding=sum(party.people for party in on),
        alighting=sum(party.people for party in off),
        wheelchairs=sum(party.wheelchairs for party in on),
    )


def give_shifts(
    context: Context,
    caller: Caller,
    network_id: str,
    company: str,
    vehicle: str,
    day: date,
    shifts: list[WorkEntry] | None,
) -> None:
    """Set the shifts of a company's vehicle on one date. None restores the regular ones.

    Unlike the operator, a company can neither break a promise nor rewrite a past day.
    """
    now = context.now()
    if day < now.astimezone(networks.read_network(context, network_id).zone).date():
        raise ForbiddenError("the shifts of a past day cannot be changed")
    edit = rostering.set_shifts(vehicle, day, shifts, now)

    def change_own(content: Content | None) -> NetworkDocument:
        owners = {one["id"]: one.get("company") for one in content["vehicles"]} if content else {}
        if owners.get(vehicle) != company:
            raise NotFoundError(f"there is no vehicle {vehicle!r}")
        return edit.change(content)

    try:
        edit_network(context, caller, network_id, replace(edit, change=change_own, force=False))
    except ConflictError as error:  # its message names bookings, which may be other companies'
        cause = "booked rides depend on these shifts; ask the dispatcher to change them"
        raise ConflictError(cause) from error
