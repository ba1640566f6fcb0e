"""Keeps the records of customers, with their no-shows, late cancellations and blocks."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from uuid import uuid4

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.errors import InvalidInputError, NotFoundError
from app.domain.network import Network
from app.domain.times import to_instant
from app.formats.message.addresses import phone_number
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.booking_view.booking_views import views
from app.services.core.context import Context
from app.services.customer import search
from app.services.customer.customer_models import (
    Block,
    CustomerDetails,
    CustomerView,
    CustomerWithBookings,
)
from app.store.customer import customers
from app.store.db.database import snapshot
from app.store.db.tables import Row


def add_customer(
    context: Context, caller: Caller, network_id: str, details: CustomerDetails
) -> CustomerView:
    with context.engine.begin() as connection:
        row = store_new(context, connection, caller, network_id, details)
        return customer_views(context, connection, network_id, [row])[0]


def store_new(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    network_id: str,
    details: CustomerDetails,
    customer_id: str | None = None,
) -> Row:
    columns = _columns(context, connection, network_id, details)
    own = {"id": customer_id or str(uuid4()), "network_id": network_id, "created_at": context.now()}
    row = customers.add(connection, **own, **columns)
    audit.record(context, connection, caller, network_id, "customer.added", row.id)
    return row


def change_customer(
    context: Context, caller: Caller, network_id: str, customer_id: str, details: CustomerDetails
) -> CustomerView:
    with context.engine.begin() as connection:
        row = require_customer(connection, network_id, customer_id)
        columns = _columns(context, connection, network_id, details, row)
        if row.confirmed not in (columns["email"], columns["number"]):
            columns["confirmed"] = None
        return _update(context, connection, caller, row, "customer.changed", columns)


def set_block(
    context: Context, caller: Caller, network_id: str, customer_id: str, block: Block | None
) -> CustomerView:
    """Block a customer, or lift the block with None. Rides that are booked already stay."""
    with context.engine.begin() as connection:
        row = require_customer(connection, network_id, customer_id)
        if block is None:
            lifted = {"blocked_from": None, "blocked_until": None, "block_reason": ""}
            return _update(context, connection, caller, row, "customer.unblocked", lifted)
        zone = context.catalogue.current(connection, network_id).zone
        today = context.now().astimezone(zone).date()
        first_day = block.first_day or today
        if block.last_day < (earliest := max(first_day, today)):
            raise InvalidInputError("last_day", f"a block must last at least until {earliest}")
        period = {"blocked_from": first_day, "blocked_until": block.last_day}
        columns = {**period, "block_reason": block.reason}
        return _update(context, connection, caller, row, "customer.blocked", columns, **period)


def find_customers(context: Context, network_id: str, text: str, limit: int) -> list[CustomerView]:
    with snapshot(context.engine) as connection:
        rows = search.find(connection, network_id, text.strip(), limit)
        return customer_views(context, connection, network_id, rows)


def read_customer(context: Context, network_id: str, customer_id: str) -> CustomerWithBookings:
    with snapshot(context.engine) as connection:
        row = require_customer(connection, network_id, customer_id)
        (view,) = customer_views(context, connection, network_id, [row])
        rides = views(context, connection, customers.bookings_of(connection, [customer_id]))
    return CustomerWithBookings(**dict(view), bookings=rides)


def require_customer(connection: sa.Connection, network_id: str, customer_id: str) -> Row:
    if row := customers.find(connection, network_id, customer_id):
        return row
    raise NotFoundError(f"there is no customer {customer_id!r}")


def _update(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    row: Row,
    action: str,
    columns: dict[str, Any],
    **details: object,
) -> CustomerView:
    customers.update(connection, row.id, **columns)
    audit.record(context, connection, caller, row.network_id, action, row.id, **details)
    changed = require_customer(connection, row.network_id, row.id)
    return customer_views(context, connection, row.network_id, [changed])[0]


def _columns(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    details: CustomerDetails,
    earlier: Row | None = None,
) -> dict[str, Any]:
    network = context.catalogue.current(connection, network_id)
    if not (details.name or details.phone or details.email):
        raise InvalidInputError("name", "give a name, a phone number or a mail address")
    if details.wheelchairs > details.passengers:
        raise InvalidInputError("wheelchairs", "cannot be more than passengers")
    for field in ("origin", "destination"):
        stop = getattr(details, field)
        if stop and stop not in network.stops and stop != getattr(earlier, field, None):
            raise InvalidInputError(field, f"there is no stop {stop!r}")
    number = phone_number(details.phone, context.settings.countries)
    if details.phone and not number:
        raise InvalidInputError("phone", "is not a phone number; give it with its area code")
    email = details.email or None
    return dict(details) | {
        "number": number,
        "email": email,
        "search_text": search.search_text(details.name, details.phone, number, email),
        "used_on": context.now().date(),
    }


def customer_views(
    context: Context, connection: sa.Connection, network_id: str, rows: Sequence[Row]
) -> list[CustomerView]:
    """Show records with their counts, which follow from the bookings as they stand now."""
    network = context.catalogue.current(connection, network_id)
    today = context.now().astimezone(network.zone).date()
    booked = defaultdict(list)
    for booking in customers.bookings_of(connection, [row.id for row in rows]):
        booked[booking.customer_id].append(booking)

    def view(row: Row) -> CustomerView:
        own, block = booked[row.id], None
        if row.blocked_until and row.blocked_until >= today:
            days = {"first_day": row.blocked_from, "last_day": row.blocked_until}
            block = Block(**days, reason=row.block_reason)
        shown = {"email": row.email or "", "created_at": row.created_at.astimezone(network.zone)}
        return CustomerView(
            **row._asdict() | shown,
            block=block,
            rides=sum(booking.status == Status.ACCEPTED for booking in own),
            no_shows=sum(booking.status == Status.NO_SHOW for booking in own),
            late_cancellations=sum(_is_late_cancellation(network, booking) for booking in own),
            counted_since=today - timedelta(context.settings.contact_days),
        )

    return [view(row) for row in rows]


def _is_late_cancellation(network: Network, booking: Row) -> bool:
    by_passenger = booking.status == Status.CANCELLED and booking.cancelled_by == Role.PASSENGER
    if not by_passenger or booking.earliest_pickup is None:
        return False
    deadline = booking.earliest_pickup - 60 * network.rules.late_cancellation_minutes
    return bool(booking.closed_at > to_instant(deadline, booking.service_date, network.zone))
