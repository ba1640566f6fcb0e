"""Queries on the outbox of changed bookings, and on what their passengers were last told."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, insert

from app.store.booking.booking_tables import contacts
from app.store.db.tables import INSTANT, Row, among
from app.store.message.message_tables import outbox, watches

COMPOSER_LOCK = 0x5255464D

_WITH_CONTACT = sa.select(contacts.c.booking_id).where(
    contacts.c.booking_id == sa.any_(sa.bindparam("ids", type_=ARRAY(sa.Text)))
)
_NOTE_CHANGES = outbox.insert().from_select(["booking_id"], _WITH_CONTACT)


def note_changes(connection: sa.Connection, booking_ids: Iterable[str]) -> None:
    """Put a row into the outbox for each of these bookings that has a contact."""
    connection.execute(_NOTE_CHANGES, {"ids": list(booking_ids)})


def lock(connection: sa.Connection) -> bool:
    """Become the only reader of the outbox until the commit. False if there is another."""
    return bool(connection.scalar(sa.select(sa.func.pg_try_advisory_xact_lock(COMPOSER_LOCK))))


def take_changes(connection: sa.Connection, now: datetime) -> None:
    """Empty the outbox, and make the bookings in it due for a check."""
    changed = set(connection.scalars(outbox.delete().returning(outbox.c.booking_id)))
    if not changed:
        return
    rows = sa.select(contacts.c.booking_id, sa.literal(now, INSTANT))
    statement = insert(watches).from_select(
        ["booking_id", "check_at"], rows.where(among(contacts.c.booking_id, changed))
    )
    sooner = {"check_at": sa.func.least(watches.c.check_at, now)}
    connection.execute(statement.on_conflict_do_update(watches.primary_key, set_=sooner))


def due(connection: sa.Connection, now: datetime, limit: int) -> Sequence[str]:
    query = sa.select(watches.c.booking_id).where(watches.c.check_at <= now)
    return connection.scalars(query.order_by(watches.c.check_at).limit(limit)).all()


def due_among(connection: sa.Connection, booking_ids: Iterable[str], by: datetime) -> set[str]:
    query = sa.select(watches.c.booking_id).where(among(watches.c.booking_id, booking_ids))
    return set(connection.scalars(query.where(watches.c.check_at <= by)))


def with_contacts(connection: sa.Connection, booking_ids: Iterable[str]) -> dict[str, Row]:
    """The contacts of these bookings, each with the columns of its watch."""
    query = sa.select(contacts, watches.c.told, watches.c.differs_since).join_from(
        contacts, watches
    )
    rows = connection.execute(query.where(among(contacts.c.booking_id, booking_ids)))
    return {row.booking_id: row for row in rows}


def update(connection: sa.Connection, booking_ids: Iterable[str], **values: Any) -> None:
    own = among(watches.c.booking_id, booking_ids)
    connection.execute(watches.update().where(own).values(**values))
