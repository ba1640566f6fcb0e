"""Finds the rides that a passenger already has at about the time of a new one."""

import re
from collections.abc import Sequence
from datetime import timedelta

from app.domain.booking import Status
from app.formats.table.tables import fold
from app.services.auth.caller import Caller
from app.services.booking.bookings import BookingRequest, check_request
from app.services.booking_view.booking_models import BookingView
from app.services.booking_view.booking_views import add_contacts, views
from app.services.core.context import Context
from app.store.booking import contacts, earlier_bookings
from app.store.booking.bookings import Wish
from app.store.booking.contacts import Contact
from app.store.db.database import snapshot

NEAR = timedelta(hours=2)
AT_ONCE = timedelta(minutes=15)
LIVE = (Status.PENDING, Status.ACCEPTED)
PHONE_DIGITS = 8  # the end of a number, which is the same after +49 and after 0


def name_key(contact: Contact) -> str:
    """A name as it is compared. It is equal for "Muster, Erika" and "erika muster"."""
    return " ".join(sorted(filter(None, map(fold, re.split(r"[\s,]+", contact.name)))))


def phone_key(contact: Contact) -> str:
    return re.sub(r"\D", "", contact.phone).lstrip("0")[-PHONE_DIGITS:]


def is_same_person(one: Contact, other: Contact) -> bool:
    """Compare two contacts by name, or else by phone.

    Two names on one phone are two people, such as a family or a care home.
    """
    if name_key(one) and name_key(other):
        return name_key(one) == name_key(other)
    return bool(phone_key(one)) and phone_key(one) == phone_key(other)


def overlap(one: Wish, other: Wish) -> bool:
    """Whether one person is unlikely to want both. A way back or a way on may follow soon."""
    same_way = one.origin == other.origin or one.destination == other.destination
    return abs(one.moment - other.moment) <= (NEAR if same_way else AT_ONCE)


def find_doubles(
    context: Context, caller: Caller, network_id: str, requests: Sequence[BookingRequest]
) -> list[BookingView]:
    with snapshot(context.engine) as connection:
        network = context.catalogue.current(connection, network_id)
        wanted = [
            (check_request(network, request, context.now()), request.contact)
            for request in requests
            if request.contact
        ]
        days = {wish.service_date for wish, _ in wanted}
        rows = [
            r for r in earlier_bookings.around(connection, network_id, days) if r.status in LIVE
        ]
        known = contacts.of(connection, (row.id for row in rows))
        theirs = [(row, Wish.of(row)) for row in rows if row.id in known]
        doubles = [
            row
            for row, booked in theirs
            if any(overlap(w, booked) and is_same_person(c, known[row.id]) for w, c in wanted)
        ]
        return add_contacts(connection, caller, views(context, connection, doubles))
