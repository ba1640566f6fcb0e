"""Queries on bookings that the service no longer makes."""

import sqlalchemy as sa

from app.store.booking.booking_tables import bookings
from app.store.booking.bookings import IS_WAITING
from app.store.day.plans import DayKey


def days_with_pending(connection: sa.Connection) -> list[DayKey]:
    query = sa.select(bookings.c.network_id, bookings.c.service_date).where(IS_WAITING).distinct()
    return [DayKey(*row) for row in connection.execute(query)]
