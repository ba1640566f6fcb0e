"""Asking for a change of a ride. It is stored on the booking, and a worker decides it."""

from collections.abc import Mapping
from typing import Any
from uuid import uuid4

import sqlalchemy as sa
from pydantic import TypeAdapter

from app.domain.booking import Status
from app.domain.errors import ConflictError, InvalidInputError
from app.domain.network import Network
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.booking import quota
from app.services.booking.bookings import BookingRequest, check_request
from app.services.booking.cancelling import require_not_begun
from app.services.booking_view.booking_views import find_own_booking, views
from app.services.core.context import Context
from app.services.day.days import read_day
from app.services.day.writing import DayUpdate, commit_day
from app.store.booking import booked_journeys, bookings, contacts
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db import notifications
from app.store.db.tables import Row

TIMES, PARTY = {"depart_after", "arrive_by"}, {"passengers", "wheelchairs"}

_WISH = TypeAdapter(Wish)


def request_change(
    context: Context, caller: Caller, booking_id: str, fields: Mapping[str, Any]
) -> None:
    """Ask for a change of a booking.

    `fields` are those of a BookingRequest. A newer change replaces one that still waits.
    """
    ride = {name: value for name, value in fields.items() if name != "contact"}
    if not fields:
        raise InvalidInputError("body", "names nothing to change")
    with context.engine.begin() as connection:
        row = find_own_booking(connection, caller, booking_id)
        network_id, key = row.network_id, DayKey(row.network_id, row.service_date)
        network = context.catalogue.current(connection, network_id)
        plans.head(connection, key, lock=True)
        (row,) = bookings.by_ids(connection, [booking_id], lock=True)
        if row.service_date != key.service_date:
            raise ConflictError("the booking has just moved to another day; read it again")
        if ride:
            _ask(context, connection, caller, row, network, ride)
        if "contact" in fields:
            contacts.put(connection, row.id, fields["contact"])
            audit.record(context, connection, caller, network_id, "booking.contact_changed", row.id)
            # The same visits under a new version, so that the drivers' phones load them again.
            if carrying := plans.read_plan(connection, key, carrying=[row.id]):
                commit_day(
                    context, connection, read_day(context, connection, key), DayUpdate(carrying)
                )
        notifications.notify_bookings(connection, network_id, [row.id])
    if ride:
        context.send_for_day("decide", key)


def _changed(context: Context, network: Network, row: Row, fields: Mapping[str, Any]) -> Wish:
    asked = Wish.of(row).asked()
    if TIMES & fields.keys():
        asked |= dict.fromkeys(TIMES)
    # A companion can be added to a ride that it is too late to book anew.
    as_of = row.created_at if fields.keys() <= PARTY else context.now()
    return check_request(network, BookingRequest(**{**asked, **fields}), as_of)


def _ask(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    row: Row,
    network: Network,
    fields: Mapping[str, Any],
) -> None:
    if row.status != Status.ACCEPTED:
        raise ConflictError(f"only an accepted booking can be changed: this one is {row.status}")
    require_not_begun(views(context, connection, [row])[0].status)
    if fields.keys() - PARTY and booked_journeys.find(connection, row.order_id):
        raise ConflictError("this ride meets a train or bus: cancel the journey and book another")
    wish = _changed(context, network, row, fields)
    change = {"id": str(uuid4()), "status": "pending", "wish": _WISH.dump_python(wish, mode="json")}
    bookings.update(connection, row.id, change=change, changing=True)
    quota.check_change(context, connection, caller, row)
    action = "booking.change_requested"
    audit.record(context, connection, caller, row.network_id, action, row.id, **wish.asked())


def wanted_change(row: Row) -> Wish:
    return _WISH.validate_python(row.change["wish"])
