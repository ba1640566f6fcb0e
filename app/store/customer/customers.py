"""The records of customers, and the bookings that belong to them."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

import sqlalchemy as sa

from app.store.booking.booking_tables import bookings, contacts
from app.store.db.tables import INSTANT, Row, find_row, metadata, required

customers = sa.Table(
    "customers",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("name", sa.Text, server_default=""),
    required("phone", sa.Text, server_default=""),  # as it was written
    sa.Column("number", sa.Text),  # the same in E.164
    sa.Column("email", sa.Text),
    sa.Column("confirmed", sa.Text),  # the number or address that was last confirmed by a code
    sa.Column("language", sa.Text),
    required("note", sa.Text, server_default=""),
    required("passengers", sa.SmallInteger, server_default="1"),
    required("wheelchairs", sa.SmallInteger, server_default="0"),
    sa.Column("origin", sa.Text),
    sa.Column("destination", sa.Text),
    sa.Column("usual_time", sa.Text),
    required("search_text", sa.Text),
    sa.Column("blocked_from", sa.Date),
    sa.Column("blocked_until", sa.Date),
    required("block_reason", sa.Text, server_default=""),
    required("created_at", INSTANT),
    required("used_on", sa.Date),
    sa.CheckConstraint("passengers >= 1 AND wheelchairs BETWEEN 0 AND passengers", "party"),
    sa.CheckConstraint(
        "num_nulls(blocked_from, blocked_until) <> 1 AND blocked_from <= blocked_until", "block"
    ),
    sa.Index("customers_by_number", "network_id", "number"),
    sa.Index("customers_by_email", "network_id", "email"),
)


def add(connection: sa.Connection, **values: Any) -> Row:
    return connection.execute(customers.insert().returning(customers), values).one()


def find(connection: sa.Connection, network_id: str, customer_id: str) -> Row | None:
    return find_row(connection, customers, network_id=network_id, id=customer_id)


def update(connection: sa.Connection, customer_id: str, **values: Any) -> None:
    connection.execute(customers.update().filter_by(id=customer_id).values(**values))


def remove(connection: sa.Connection, customer_id: str) -> None:
    connection.execute(customers.delete().filter_by(id=customer_id))


def with_address(
    connection: sa.Connection, network_id: str, addresses: Collection[str]
) -> Sequence[Row]:
    """The records that hold one of these mail addresses or numbers, oldest first."""
    query = sa.select(customers).filter_by(network_id=network_id)
    query = query.where(customers.c.email.in_(addresses) | customers.c.number.in_(addresses))
    return connection.execute(query.order_by(customers.c.created_at, customers.c.id)).all()


def search(
    connection: sa.Connection, network_id: str, words: Sequence[str], limit: int
) -> Sequence[Row]:
    """Records that hold each word. Those in which the first begins a word come first."""
    text = customers.c.search_text
    query = sa.select(customers).filter_by(network_id=network_id)
    query = query.where(*(text.contains(word, autoescape=True) for word in words))
    best = [text.contains(f" {word}", autoescape=True).desc() for word in words[:1]]
    by_name = customers.c.name == "", text, customers.c.id
    return connection.execute(query.order_by(*best, *by_name).limit(limit)).all()


def names(connection: sa.Connection, network_id: str) -> dict[str, str]:
    query = sa.select(customers.c.id, customers.c.name).filter_by(network_id=network_id)
    return dict(connection.execute(query.where(customers.c.name != "")).all())


def _owned(customer_ids: sa.ColumnElement[bool]) -> sa.Subquery:
    """Pairs of a customer and a booking: made for the record, or else with its address."""
    is_unassigned = contacts.c.customer_id.is_(None)
    ways = [contacts.c.customer_id == customers.c.id] + [
        is_unassigned & (given == own)
        for own in (customers.c.email, customers.c.number)
        for given in (contacts.c[own.name], contacts.c.booked_by)
    ]
    pairs = (
        sa.select(customers.c.id.label("customer_id"), contacts.c.booking_id)
        .join_from(customers, contacts, way)
        .join(bookings, bookings.c.id == contacts.c.booking_id)
        .where(customer_ids, bookings.c.network_id == customers.c.network_id)
        for way in ways
    )
    return sa.union(*pairs).subquery()


def bookings_of(connection: sa.Connection, customer_ids: Iterable[str]) -> Sequence[Row]:
    """The bookings of these customers whose contact is still kept, each with `customer_id`."""
    owned = _owned(customers.c.id.in_(list(customer_ids)))
    query = sa.select(owned.c.customer_id, bookings).join_from(
        owned, bookings, bookings.c.id == owned.c.booking_id
    )
    return connection.execute(query.order_by(bookings.c.service_date, bookings.c.sequence)).all()


def bookings_to(connection: sa.Connection, network_id: str, address: str) -> Sequence[Row]:
    """The bookings whose contact holds this address, or that its owner made."""
    holds_it = sa.or_(*(contacts.c[name] == address for name in ("email", "number", "booked_by")))
    query = sa.select(bookings).join_from(bookings, contacts).where(holds_it)
    query = query.where(bookings.c.network_id == network_id)
    return connection.execute(query.order_by(bookings.c.service_date, bookings.c.sequence)).all()


def unused_since(connection: sa.Connection, day: date, today: date) -> Sequence[Row]:
    """Records without a booking, a sign-in or an edit since `day`. A block keeps its record."""
    owned = _owned(customers.c.used_on < today)
    in_use = customers.c.id.in_(sa.select(owned.c.customer_id))
    connection.execute(customers.update().where(in_use).values(used_on=today))
    is_free = sa.func.coalesce(customers.c.blocked_until, day) < today
    return connection.execute(sa.select(customers).where(customers.c.used_on < day, is_free)).all()
