"""Queries behind the figures of how a range of days was run, and what it earned."""

from datetime import date

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.reports import ReportStatus
from app.store.booking.booking_tables import bookings
from app.store.day.reports import reports
from app.store.db.tables import Row


def takings(connection: sa.Connection, network_id: str, first: date, last: date) -> dict[date, Row]:
    """For each day with bookings: its `no_shows`, `revenue` and `collected`."""
    own, price = bookings.c, bookings.c.price["amount"].astext.cast(sa.BigInteger)
    query = sa.select(
        own.service_date,
        sa.func.count().filter(own.status == Status.NO_SHOW.value).label("no_shows"),
        sa.func.sum(price).filter(own.status == Status.ACCEPTED.value).label("revenue"),
        sa.func.sum(own.collected).label("collected"),
    ).where(own.network_id == network_id, own.service_date.between(first, last))
    return {row.service_date: row for row in connection.execute(query.group_by(own.service_date))}


def report_stamps(
    connection: sa.Connection, network_id: str, first: date, last: date
) -> dict[date, tuple[int, int]]:
    """For each day with reports that stand, a value that changes when those do."""
    own = reports.c
    query = sa.select(own.service_date, sa.func.count(), sa.func.sum(own.id)).where(
        own.network_id == network_id,
        own.service_date.between(first, last),
        own.status == ReportStatus.STANDING.value,
    )
    rows = connection.execute(query.group_by(own.service_date))
    return {day: (count, int(ids)) for day, count, ids in rows}
