"""Queries for a day with a stream of taps and delays."""

from collections.abc import Collection, Sequence
from datetime import datetime

import sqlalchemy as sa

from app.domain.reports import ReportKind
from app.store.day.plans import DayKey, on_any_day, on_day
from app.store.day.reports import reports
from app.store.db.tables import Row

_BEARING_ON = (
    sa.select(reports)
    .where(
        on_any_day(reports),
        (reports.c.vehicle_id == sa.any_(sa.bindparam("vehicles")))
        | reports.c.riders.overlap(sa.bindparam("riders"))
        | (reports.c.kind == ReportKind.BREAKDOWN.value)
        | (reports.c.kind == ReportKind.REPAIRED.value),
    )
    .order_by(reports.c.at, reports.c.id)
)


def bearing_on(
    connection: sa.Connection, day: DayKey, vehicles: Collection[str], riders: Collection[str]
) -> Sequence[Row]:
    """The reports of these vehicles, those that name these riders, and all that change a shift."""
    wanted = {"vehicles": list(vehicles), "riders": list(riders)}
    return connection.execute(_BEARING_ON, day._asdict() | wanted).all()


def count_calls_since(connection: sa.Connection, day: DayKey, since: datetime) -> int:
    """How often drivers have sent reports. Those that came together count once."""
    query = sa.select(sa.func.count(reports.c.received_at.distinct()))
    return connection.scalar(query.where(on_day(reports, day), reports.c.received_at > since)) or 0
