"""Asking for a change of a ride. It is stored on the booking, and a worker decides it."""

from collections.abc import Mapping, Sequence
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
from app.services.booking.contact_rules import require_not_blocked, store_contact
from app.services.booking.overriding import check_cancellation_deadline, record_override
from app.services.booking.slips import same_slips
from app.services.booking_view.booking_views import find_own_booking, views
from app.services.core.context import Context
from app.services.day.days import read_day
from app.services.day.writing import DayUpdate, commit_day
from app.services.fare.pricing import types_to_keep
from app.store.booking import booked_journeys, bookings, contacts, orders
from app.store.booking.bookings import Wish
from app.store.booking.contacts import Contact
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db import notifications
from app.store.db.tables import Row
from app.store.message import watches

TIMES = {"depart_after", "arrive_by"}
PARTY = {"passengers", "wheelchairs", "passenger_types", "baggage"}
STOPS = {"origin", "destination"}

_WISH = TypeAdapter(Wish)


def request_change(
    context: Context,
    caller: Caller,
    booking_id: str,
    fields: Mapping[str, Any],
    *,
    bulk: bool = False,
) -> None:
    """Ask for a change of a booking.

    `fields` are those of a BookingRequest. A newer change adds to one that still waits.
    A new party or contact holds for all rides of a journey. A change in `bulk` waits behind live
    work, and whoever asks for it sends the message to decide.
    """
    ride = {name: value for name, value in fields.items() if name != "contact"}
    if not fields:
        raise InvalidInputError("body", "names nothing to change")
    with context.engine.begin() as connection:
        row = find_own_booking(connection, caller, booking_id)
        network = context.catalogue.current(connection, row.network_id)
        journey = booked_journeys.find(connection, row.order_id)
        others = {} if journey else same_slips(connection, caller, row, fields.get("contact"))
        rows = orders.bookings_of(connection, row.order_id) if journey else [row]
        locked = _lock(connection, [*rows, *bookings.by_ids(connection, others)])
        rows = [own for own in locked if own.id not in others]
        asked = []
        if ride:
            asked = _rides_to_change(context, connection, booking_id, rows)
            if journey and ride.keys() & (TIMES | STOPS):
                cause = "this ride meets a train or bus: cancel the journey and book another"
                raise ConflictError(cause)
            _ask(context, connection, caller, asked, network, ride, bulk=bulk)
        for own in locked if "contact" in fields else ():
            _put_contact(context, connection, caller, own, others.get(own.id, fields["contact"]))
        notifications.notify_bookings(connection, row.network_id, [own.id for own in locked])
    for key in () if bulk else {_day_of(own) for own in asked}:
        context.send_for_day("decide", key)


def _day_of(row: Row) -> DayKey:
    return DayKey(row.network_id, row.service_date)


def _lock(connection: sa.Connection, rows: Sequence[Row]) -> Sequence[Row]:
    days = {row.id: _day_of(row) for row in rows}
    for key in sorted(set(days.values())):
        plans.head(connection, key, lock=True)
    locked = bookings.by_ids(connection, days, lock=True)
    if any(_day_of(row) != days[row.id] for row in locked):
        raise ConflictError("the booking has just moved to another day; read it again")
    return locked


def _rides_to_change(
    context: Context, connection: sa.Connection, booking_id: str, rows: Sequence[Row]
) -> list[Row]:
    """The booking, and the other ride of its journey unless that has begun or ended."""
    row = next(row for row in rows if row.id == booking_id)
    if row.status != Status.ACCEPTED:
        raise ConflictError(f"only an accepted booking can be changed: this one is {row.status}")
    statuses = {view.id: view.status for view in views(context, connection, rows)}
    require_not_begun(statuses[booking_id])
    return [row for row in rows if statuses[row.id] is Status.ACCEPTED]


def _put_contact(
    context: Context, connection: sa.Connection, caller: Caller, row: Row, contact: Contact
) -> None:
    key = _day_of(row)
    store_contact(context, connection, caller, key, row.id, contact, is_new=False)
    watches.note_changes(connection, [row.id])
    audit.record(context, connection, caller, row.network_id, "booking.contact_changed", row.id)
    # The same visits under a new version, so that the drivers' phones load them again.
    if carrying := plans.read_plan(connection, key, carrying=[row.id]):
        commit_day(context, connection, read_day(context, connection, key), DayUpdate(carrying))


def asked_after(network: Network, row: Row, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a booking's request once a waiting change and `fields` have changed it."""
    wish = wanted_change(row) if row.changing else Wish.of(row)
    asked = wish.asked()
    if wish.passenger_types:
        kept = types_to_keep(network, wish.passenger_types)
        if list(kept.values()) == [wish.passengers]:  # all are alike, so it is clear who stays home
            left = min(wish.passengers, fields.get("passengers", wish.passengers))
            kept = dict.fromkeys(kept, left)
        asked["passenger_types"] = kept
    if TIMES & fields.keys():
        asked |= dict.fromkeys(TIMES)
    if (TIMES | STOPS) & fields.keys():
        asked.pop("override_rules", None)  # it was given for the old ride
    return {**asked, **fields}


def _changed(context: Context, network: Network, row: Row, fields: Mapping[str, Any]) -> Wish:
    # A companion can be added to a ride that it is too late to book anew.
    same_trip = fields.keys().isdisjoint(TIMES | STOPS)
    before = wanted_change(row) if row.changing else Wish.of(row)
    as_of = before.created_at if same_trip else context.now()
    wish = check_request(network, BookingRequest(**asked_after(network, row, fields)), as_of)
    return wish._replace(service_date=before.service_date) if same_trip else wish


def _ask(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    rows: Sequence[Row],
    network: Network,
    fields: Mapping[str, Any],
    *,
    bulk: bool,
) -> None:
    named = set(fields)
    if named & TIMES:
        named |= TIMES
    if named & (TIMES | STOPS):
        named |= {"service_date", "created_at", "override_rules"}
    if named & PARTY:
        named |= PARTY
    change = {"id": str(uuid4()), "status": "pending"}
    for row in rows:
        if fields.get("override_rules"):
            record_override(context, connection, caller, row.network_id, row.id)
        elif network.cancellation_deadlines and named & (TIMES | STOPS):
            (view,) = views(context, connection, [row])
            check_cancellation_deadline(context, connection, caller, view)
        wish = _changed(context, network, row, fields)
        if wish.service_date != row.service_date:
            contact = contacts.of(connection, [row.id]).get(row.id, Contact())
            day = DayKey(row.network_id, wish.service_date)
            require_not_blocked(context, connection, caller, day, contact)
        waiting = row.change.get("fields", Wish._fields) if row.changing else ()
        stored = {
            **change,
            "fields": sorted(named.union(waiting)),
            "wish": _WISH.dump_python(wish, mode="json"),
        }
        bookings.update(connection, row.id, change=stored, changing=True, bulk=bulk)
        quota.check_change(context, connection, caller, row)
        action = "booking.change_requested"
        audit.record(context, connection, caller, row.network_id, action, row.id, **wish.asked())


def wanted_change(row: Row) -> Wish:
    """The booking as it is now, with the fields that its waiting change names."""
    wanted = _WISH.validate_python(row.change["wish"])
    named = row.change.get("fields", Wish._fields)  # earlier versions stored only the whole wish
    return Wish.of(row)._replace(**{k: v for k, v in wanted._asdict().items() if k in named})


def changing_together(connection: sa.Connection, row: Row) -> list[Row]:
    """The booking, and the other ride of its journey if that waits for the same change."""
    in_journey = row.order_id and booked_journeys.find(connection, row.order_id)
    others = orders.bookings_of(connection, row.order_id) if in_journey else [row]
    return [
        row if other.id == row.id else other
        for other in others
        if other.id == row.id or (other.changing and other.change["id"] == row.change["id"])
    ]
