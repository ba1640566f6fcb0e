"""Erases contact details: on request, and when they have been kept for long enough."""

from collections.abc import Collection
from datetime import timedelta

import sqlalchemy as sa

from app.services.auth import audit
from app.services.auth.caller import SYSTEM, Caller
from app.services.booking.orders import own_bookings
from app.services.booking.quota import key_released_holders
from app.services.booking_view.booking_views import find_own_booking
from app.services.core.context import Context
from app.store.booking import bookings, erasure, holders

BATCH = 500
HOLDERS_KEPT = timedelta(days=2)  # until the service day is over in every time zone


def erase_booking(context: Context, caller: Caller, booking_id: str) -> None:
    """Erase what people have written about a booking. The ride itself stays as it is."""
    with context.engine.begin() as connection:
        erase_contacts(
            context, connection, caller, [find_own_booking(connection, caller, booking_id).id]
        )


def erase_order(context: Context, caller: Caller, order_id: str) -> None:
    with context.engine.begin() as connection:
        rows = own_bookings(connection, caller, order_id)
        erase_contacts(context, connection, caller, [row.id for row in rows])


def erase_expired(context: Context) -> None:
    today = context.now().date()
    with context.engine.begin() as connection:
        holders.forget_before(connection, today - HOLDERS_KEPT)
        key_released_holders(context, connection)
    before = today - timedelta(context.settings.contact_days)
    while True:
        with context.engine.begin() as connection:
            if not (due := erasure.due(connection, before, BATCH)):
                return
            erase_contacts(context, connection, SYSTEM, due)


def erase_contacts(
    context: Context, connection: sa.Connection, caller: Caller, booking_ids: Collection[str]
) -> None:
    rows = bookings.by_ids(connection, booking_ids, lock=True)
    erased = erasure.erase(connection, booking_ids)
    for row in rows:
        if row.id in erased:
            action = "booking.contact_erased"
            audit.record(context, connection, caller, row.network_id, action, row.id)
