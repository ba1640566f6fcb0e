"""Queries on orders: return trips and weekly series."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.booking.booking_tables import bookings, orders
from app.store.db.tables import Row


def add(connection: sa.Connection, **values: Any) -> bool:
    """Store an order. Returns False when the idempotency key is taken."""
    statement = insert(orders).on_conflict_do_nothing(index_elements=["idempotency_hash"])
    return connection.scalar(statement.returning(orders.c.id), values) is not None


def find(connection: sa.Connection, **equal: object) -> Row | None:
    return connection.execute(sa.select(orders).filter_by(**equal)).first()


def bookings_of(connection: sa.Connection, order_id: str) -> Sequence[Row]:
    query = sa.select(bookings).filter_by(order_id=order_id).order_by(bookings.c.sequence)
    return connection.execute(query).all()
