"""Queries on the bookings that wait for a decision. Live ones go before those made in bulk."""

import sqlalchemy as sa

from app.store.booking.booking_tables import bookings
from app.store.booking.bookings import IS_WAITING
from app.store.day.plans import IS_LEASED, DayKey, on_any_day
from app.store.db.tables import plans

_DAY = bookings.c.network_id, bookings.c.service_date
_IS_LIVE = IS_WAITING & ~bookings.c.bulk
_LIVE_DAYS = sa.select(*_DAY).where(_IS_LIVE).distinct()
_FIRST_BULK_DAYS = (
    sa.select(bookings.c.network_id, sa.func.min(bookings.c.service_date))
    .where(IS_WAITING, bookings.c.bulk)
    .group_by(bookings.c.network_id)
)


def _counting(*conditions: sa.ColumnElement[bool]) -> sa.Select[int]:
    some = sa.select(bookings.c.sequence).where(*conditions).limit(sa.bindparam("at_most"))
    return sa.select(sa.func.count()).select_from(some.subquery())


_COUNT_LIVE = _counting(on_any_day(bookings), _IS_LIVE)
_COUNT_OF_ORDERS = _counting(on_any_day(bookings), IS_WAITING, bookings.c.order_id.is_not(None))
_COUNT_LIVE_UNSERVED = _counting(
    _IS_LIVE,
    plans.c.network_id == bookings.c.network_id,
    plans.c.service_date == bookings.c.service_date,
    ~IS_LEASED,
)


def count_live(connection: sa.Connection, day: DayKey, at_most: int) -> int:
    return connection.execute(_COUNT_LIVE, {**day._asdict(), "at_most": at_most}).scalar_one()


def count_of_orders(connection: sa.Connection, day: DayKey, at_most: int) -> int:
    return connection.execute(_COUNT_OF_ORDERS, {**day._asdict(), "at_most": at_most}).scalar_one()


def count_live_unserved(connection: sa.Connection, at_most: int) -> int:
    """Count the live bookings of all networks whose day no worker is deciding."""
    return connection.execute(_COUNT_LIVE_UNSERVED, {"at_most": at_most}).scalar_one()


def first_bulk_day(connection: sa.Connection, network_id: str) -> DayKey | None:
    row = connection.execute(_FIRST_BULK_DAYS.where(bookings.c.network_id == network_id)).first()
    return DayKey(*row) if row else None


def days_to_decide(connection: sa.Connection) -> list[DayKey]:
    """List each day with live bookings, and then each network's soonest day with bulk ones."""
    rows = [*connection.execute(_LIVE_DAYS), *connection.execute(_FIRST_BULK_DAYS)]
    return list(dict.fromkeys(DayKey(*row) for row in rows))
