"""Finds and removes what people have written about a booking, in every table that has a copy."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from app.store.auth.audit import entries
from app.store.background.webhooks import deliveries
from app.store.booking.booking_tables import bookings, contacts, orders
from app.store.booking.links import links

CLOCK_SKEW = timedelta(hours=1)

# Written out, so that a prepared statement can still use the partial index.
_HAS_REMARK = bookings.c.cancel_reason != sa.literal_column("''")


def due(connection: sa.Connection, before: date, limit: int) -> Sequence[str]:
    """Bookings of earlier service days that still have a contact or a reason for cancelling."""
    # Looked up one by one: a join would have Postgres read the bookings of all past years.
    day = sa.select(bookings.c.service_date).where(bookings.c.id == contacts.c.booking_id)
    with_contact = sa.select(contacts.c.booking_id).where(day.scalar_subquery() < before)
    with_remark = sa.select(bookings.c.id).where(_HAS_REMARK, bookings.c.service_date < before)
    return connection.scalars(sa.union_all(with_contact, with_remark).limit(limit)).all()


def erase(connection: sa.Connection, booking_ids: Collection[str]) -> set[str]:
    """Returns the bookings that had anything to erase."""
    own = bookings.c.id.in_(booking_ids)
    # The hash of a request could confirm a guess at its contact.
    connection.execute(bookings.update().where(own).values(request_hash=b""))
    in_order = orders.c.id.in_(sa.select(bookings.c.order_id).where(own))
    connection.execute(orders.update().where(in_order).values(request_hash=b""))
    deletion = contacts.delete().where(contacts.c.booking_id.in_(booking_ids))
    erased = set(connection.scalars(deletion.returning(contacts.c.booking_id)))
    _erase_recipients_of_links(connection, booking_ids)
    blanking = bookings.update().where(own, _HAS_REMARK).values(cancel_reason="")
    if remarked := list(connection.scalars(blanking.returning(bookings.c.id))):
        _erase_copies_of_remarks(connection, remarked)
    return erased.union(remarked)


def _erase_recipients_of_links(connection: sa.Connection, booking_ids: Collection[str]) -> None:
    """Their hashes could confirm a guess too. An order's go with the last of its contacts."""
    sibling = bookings.alias()
    has_contact = sa.exists().where(
        sibling.c.order_id == bookings.c.order_id, contacts.c.booking_id == sibling.c.id
    )
    order_ids = sa.select(bookings.c.order_id).where(bookings.c.id.in_(booking_ids), ~has_contact)
    subjects = [*booking_ids, *filter(None, connection.scalars(order_ids))]
    given = links.update().where(links.c.subject_id.in_(subjects))
    connection.execute(given.values(recipient_hash=None))


def _erase_copies_of_remarks(connection: sa.Connection, booking_ids: list[str]) -> None:
    cancellations = entries.c.subject.in_(booking_ids), entries.c.action == "booking.cancelled"
    connection.execute(entries.update().where(*cancellations).values(details={"reason": ""}))
    event = sa.cast(deliveries.c.data, JSONB)
    path, nothing = sa.text("'{cancellation,reason}'"), sa.text("'\"\"'")
    blanked = sa.cast(sa.func.jsonb_set(event, path, nothing, False), sa.Text)
    cancelled = sa.select(sa.func.min(bookings.c.closed_at)).where(bookings.c.id.in_(booking_ids))
    since = deliveries.c.created_at >= cancelled.scalar_subquery() - CLOCK_SKEW
    told = event["id"].astext.in_(booking_ids)
    connection.execute(deliveries.update().where(since, told).values(data=blanked))
