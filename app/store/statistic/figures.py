"""Queries behind the figures of a range of days."""

from collections.abc import Sequence
from datetime import date

import sqlalchemy as sa

from app.domain.booking import Status
from app.store.booking.booking_tables import bookings
from app.store.db.tables import Row, plans


def decided_days(
    connection: sa.Connection, network_id: str, first: date, last: date
) -> Sequence[Row]:
    """For each day with decided bookings: their numbers, and the plan's revision and version."""
    day = (plans.c.service_date, plans.c.revision, plans.c.version)
    taxis = sa.func.count().filter(bookings.c.status == Status.TAXI_SENT.value).label("taxis")
    query = _decisions(network_id, first, last).join(plans).add_columns(*day, taxis).group_by(*day)
    return connection.execute(query.order_by(plans.c.service_date)).all()


def decided_quarters(
    connection: sa.Connection, network_id: str, first: date, last: date
) -> Sequence[Row]:
    """The same numbers by the quarter hour asked for, which lies within one hour in any zone."""
    asked = sa.func.coalesce(bookings.c.depart_after, bookings.c.arrive_by)
    start = (sa.func.floor(sa.extract("epoch", asked) / 900) * 900).label("timestamp")
    query = _decisions(network_id, first, last).add_columns(start).group_by(start)
    return connection.execute(query).all()


def _decisions(network_id: str, first: date, last: date) -> "sa.Select[int, int]":
    """Count requests and acceptances.

    A booking that got a promise counts as accepted, even if it was cancelled later.
    """
    taxi_instead = (bookings.c.status == Status.TAXI_SENT.value) & bookings.c.reason.is_not(None)
    rejected = (bookings.c.status == Status.REJECTED.value) | taxi_instead
    counts = sa.func.count().label("requests"), sa.func.count().filter(~rejected).label("accepted")
    return (
        sa.select(*counts)
        .select_from(bookings)
        .where(bookings.c.network_id == network_id, bookings.c.service_date.between(first, last))
        .where(rejected | bookings.c.earliest_pickup.is_not(None))
    )
