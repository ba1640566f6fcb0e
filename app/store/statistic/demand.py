"""What passengers asked for on a day, whatever the answer was."""

from datetime import date
from zoneinfo import ZoneInfo

import sqlalchemy as sa

from app.domain.booking import Booking, Status
from app.store.booking.booking_tables import bookings
from app.store.booking.bookings import to_booking
from app.store.day.plans import DayKey, on_day


def on(connection: sa.Connection, network_id: str, day: date, zone: ZoneInfo) -> list[Booking]:
    query = sa.select(bookings).where(
        on_day(bookings, DayKey(network_id, day)), bookings.c.status != Status.CANCELLED.value
    )
    return [to_booking(row, zone) for row in connection.execute(query.order_by("sequence"))]
