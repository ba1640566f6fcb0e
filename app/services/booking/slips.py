"""A mistyped address or number is put right on all rides of a series or a return trip."""

from dataclasses import replace
from difflib import SequenceMatcher

import sqlalchemy as sa

from app.services.auth.caller import Caller, Role
from app.store.booking import contacts, orders
from app.store.booking.contacts import Contact
from app.store.db.tables import Row

MIN_LIKENESS = 0.85  # a slip of the finger, not someone else who is to be told about one ride


def same_slips(
    connection: sa.Connection, caller: Caller, row: Row, new: Contact | None
) -> dict[str, Contact]:
    """The corrected contacts of the order's other rides that hold the slip which `new` mends.

    Only the operator reaches them: a ride's link opens that ride alone.
    """
    if not (new and row.order_id and caller.role is Role.OPERATOR):
        return {}
    rides = orders.bookings_of(connection, row.order_id)
    stored = contacts.of(connection, [ride.id for ride in rides])
    old, corrected = stored.pop(row.id, Contact()), dict[str, Contact]()
    for field in ("email", "phone"):
        wrong, right = getattr(old, field), getattr(new, field)
        if wrong and right and MIN_LIKENESS <= SequenceMatcher(None, wrong, right).ratio() < 1:
            for other, contact in stored.items():
                if getattr(contact, field) == wrong:
                    corrected[other] = replace(corrected.get(other, contact), **{field: right})
    return corrected
