"""Queries for the bookings that a new request may repeat, and for what happened to them."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from app.store.auth.audit import entries
from app.store.booking.booking_tables import bookings
from app.store.db.tables import Row, among


def around(
    connection: sa.Connection,
    network_id: str,
    days: Collection[date],
    *,
    ids: Collection[str] = (),
    keys: Collection[bytes] = (),
) -> Sequence[Row]:
    """Those on or next to these days, or with one of these ids or keys. Oldest first."""
    near = {day + timedelta(offset) for day in days for offset in (-1, 0, 1)}
    wanted = sa.or_(
        bookings.c.service_date == sa.any_(sa.literal(list(near), ARRAY(sa.Date))),
        among(bookings.c.id, ids),
        bookings.c.idempotency_hash == sa.any_(sa.literal(list(keys), ARRAY(sa.LargeBinary))),
    )
    query = sa.select(bookings).where(bookings.c.network_id == network_id, wanted)
    return connection.execute(query.order_by(bookings.c.sequence)).all()


def with_detail(
    connection: sa.Connection,
    network_id: str,
    action: str,
    name: str,
    values: Collection[str],
    since: date,
) -> Sequence[str]:
    """The ids of those from a day on whose audit entry of this action has one of these values."""
    query = sa.select(bookings.c.id).join(entries, entries.c.subject == bookings.c.id)
    query = query.where(bookings.c.network_id == network_id, bookings.c.service_date >= since)
    has_value = among(entries.c.details[name].astext, values)
    return connection.scalars(query.where(entries.c.action == action, has_value)).all()


def trail(connection: sa.Connection, booking_ids: Collection[str]) -> Sequence[Row]:
    """The audit entries about these bookings, oldest first."""
    query = sa.select(entries).where(among(entries.c.subject, booking_ids))
    return connection.execute(query.order_by(entries.c.id)).all()
