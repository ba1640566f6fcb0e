"""Gives out a booking's link again. Each link has a new token.

Earlier links stay valid for as long as the contact holds the address that they went to.
"""

from collections.abc import Collection
from urllib.parse import urlencode

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.services.auth import audit
from app.services.auth.access import digest, new_token
from app.services.auth.caller import Caller, Role
from app.services.core.context import Context
from app.store.booking import booked_journeys, bookings, links
from app.store.customer import customers
from app.store.db.tables import Row


class Link(BaseModel):
    id: str = Field(description="The booking's id.")
    token: str = Field(description="Reads and changes this booking. It is not shown again.")
    url: str | None = Field(description="null while RUFBUS_PUBLIC_URL is not set.")


def issue_link(context: Context, caller: Caller, booking_id: str) -> Link:
    """Give a link to the operator, or to the signed-in passenger whose ride it is."""
    caller.require(caller.role in (Role.OPERATOR, Role.CUSTOMER), "an operator or the passenger")
    with context.engine.begin() as connection:
        row = bookings.find(connection, id=booking_id)
        if row is None or not _may_have_link(connection, caller, row):
            raise NotFoundError(f"there is no booking {booking_id!r}")
        audit.record(context, connection, caller, row.network_id, "booking.link_issued", row.id)
        return new_link(context, connection, row, caller.address)


def _may_have_link(connection: sa.Connection, caller: Caller, row: Row) -> bool:
    if caller.is_(Role.CUSTOMER, row.network_id):
        own = customers.bookings_to(connection, row.network_id, caller.address)
        return any(booking.id == row.id for booking in own)
    return caller.is_(Role.OPERATOR, row.network_id)


def new_link(context: Context, connection: sa.Connection, row: Row, recipient: str = "") -> Link:
    """Make a link to one ride, or to the whole journey if the ride meets a train."""
    token, subject = new_token(), _subject(connection, row)
    given_to = _recipient_hash(subject, recipient) if recipient else None
    links.add(connection, digest(token), row.network_id, subject, context.now(), given_to)
    start, fragment = context.settings.public_url, urlencode({"ride": row.id, "token": token})
    return Link(id=row.id, token=token, url=start and f"{start.rstrip('/')}/#{fragment}")


def revoke_links(
    connection: sa.Connection, caller: Caller, row: Row, addresses: Collection[str]
) -> None:
    """End the links that went to these addresses. The caller's own stays, as its page is open."""
    subject = _subject(connection, row)
    hashes = [_recipient_hash(subject, address) for address in addresses]
    links.remove(connection, subject, hashes, but=caller.link)


def _subject(connection: sa.Connection, row: Row) -> str:
    is_journey = row.order_id and booked_journeys.find(connection, row.order_id)
    return str(row.order_id if is_journey else row.id)


def _recipient_hash(subject: str, address: str) -> bytes:
    return digest(f"{subject} {address.lower()}")
