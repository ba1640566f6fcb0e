"""Reading bookings. Their legs come from the schedules, so the two cannot disagree."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime
from functools import partial

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.booking import Rejection, Status
from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.domain.plan import Leg, legs_by_booking
from app.domain.times import to_instant
from app.services.access import Caller, Role
from app.services.catalogue import current_revision
from app.services.context import Context
from app.store import bookings, plans
from app.store.database import snapshot
from app.store.plans import DayKey
from app.store.tables import Row


class LegView(BaseModel):
    line: str
    vehicle: str
    origin: str
    destination: str
    depart: datetime
    arrive: datetime


class PickupWindow(BaseModel):
    """Boarding starts between these times."""

    earliest: datetime
    latest: datetime


class BookingView(BaseModel):
    id: str
    status: Status
    network: str
    service_date: date
    origin: str
    destination: str
    depart_after: datetime | None
    arrive_by: datetime | None
    passengers: int
    wheelchairs: int
    created_at: datetime
    pickup_window: PickupWindow | None = None
    latest_arrival: datetime | None = None
    legs: list[LegView] = []
    reason: Rejection | None = None


class BookingPage(BaseModel):
    bookings: list[BookingView]
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


def find_own_booking(connection: sa.Connection, caller: Caller, booking_id: str) -> Row:
    """Someone else's booking looks like none at all."""
    caller.require(caller.role in (Role.PASSENGER, Role.OPERATOR), "the booking or an operator")
    row = bookings.find(connection, id=booking_id)
    if row is None or not (caller.id == row.id or caller.is_(Role.OPERATOR, row.network_id)):
        raise NotFoundError(f"there is no booking {booking_id!r}")
    return row


def read_booking(context: Context, caller: Caller, booking_id: str) -> BookingView:
    with snapshot(context.engine) as connection:
        return views(context, connection, [find_own_booking(connection, caller, booking_id)])[0]


def list_bookings(
    context: Context,
    network_id: str,
    *,
    service_date: date | None,
    status: Status | None,
    cursor: int,
    limit: int,
) -> BookingPage:
    with snapshot(context.engine) as connection:
        current_revision(connection, network_id)
        rows = bookings.page(
            connection,
            network_id,
            service_date=service_date,
            status=status,
            after=cursor,
            limit=limit + 1,
        )
        shown = views(context, connection, rows[:limit])
    return BookingPage(
        bookings=shown, next_cursor=rows[limit - 1].sequence if len(rows) > limit else None
    )


def views(context: Context, connection: sa.Connection, rows: Sequence[Row]) -> list[BookingView]:
    by_day = defaultdict(list)
    for row in rows:
        by_day[DayKey(row.network_id, row.service_date)].append(row)
    shown: dict[str, BookingView] = {}
    for day, own in by_day.items():
        network = context.catalogue.on_day(connection, day)
        riding = [row.id for row in own if row.status == Status.ACCEPTED]
        legs = legs_by_booking(plans.read_plan(connection, day, carrying=riding)) if riding else {}
        shown |= {row.id: _view(row, network, legs.get(row.id, [])) for row in own}
    return [shown[row.id] for row in rows]


def _view(row: Row, network: Network, legs: list[Leg]) -> BookingView:
    zone = network.zone
    instant = partial(to_instant, day=row.service_date, zone=zone)
    view = BookingView(
        id=row.id,
        status=row.status,
        network=row.network_id,
        service_date=row.service_date,
        origin=row.origin,
        destination=row.destination,
        depart_after=row.depart_after and row.depart_after.astimezone(zone),
        arrive_by=row.arrive_by and row.arrive_by.astimezone(zone),
        passengers=row.passengers,
        wheelchairs=row.wheelchairs,
        created_at=row.created_at.astimezone(zone),
        reason=row.reason,
    )
    if row.status == Status.ACCEPTED:
        earliest, latest = instant(row.earliest_pickup), instant(row.latest_pickup)
        view.pickup_window = PickupWindow(earliest=earliest, latest=latest)
        view.latest_arrival = instant(row.latest_arrival)
        view.legs = [
            LegView(
                line=network.vehicles[leg.vehicle].line,
                vehicle=leg.vehicle,
                origin=leg.origin,
                destination=leg.destination,
                depart=instant(leg.depart),
                arrive=instant(leg.arrive),
            )
            for leg in legs
        ]
    return view
