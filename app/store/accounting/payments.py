"""Queries on the cash that drivers collect."""

import sqlalchemy as sa

from app.store.booking.booking_tables import bookings
from app.store.day.plans import DayKey, on_day
from app.store.db.tables import networks, schedules


def hold_off_closing(connection: sa.Connection, network_id: str) -> None:
    """No month of the network is closed until the commit. Call it before locking a day."""
    query = sa.select(networks.c.id).filter_by(id=network_id)
    connection.execute(query.with_for_update(read=True))


def refresh_schedules(connection: sa.Connection, day: DayKey, booking_id: str) -> None:
    """Write the booking's schedules anew as they are, so that polling phones load them again."""
    carries_it = schedules.c.riders.contains([booking_id])
    rewrite = schedules.update().where(on_day(schedules, day), carries_it)
    connection.execute(rewrite.values(version=schedules.c.version))


def cash_by_vehicle(connection: sa.Connection, day: DayKey) -> dict[str, int]:
    """Sum the cash that each vehicle collected on a day.

    It includes rides that were cancelled after they were paid.
    """
    query = sa.select(bookings.c.collected_by, sa.func.sum(bookings.c.collected))
    query = query.where(on_day(bookings, day), bookings.c.collected.is_not(None))
    sums = connection.execute(query.group_by(bookings.c.collected_by))
    return {vehicle: int(amount) for vehicle, amount in sums}
