"""Counts of decisions, for the metrics. A past day is tallied once, and then not read again."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, insert

from app.store.booking.booking_tables import bookings
from app.store.db.tables import Row, metadata, of_a_day, plans, required

# Stored tallies name a bucket by its upper bound, so keep these when adding others.
BUCKET_SECONDS = (0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, float("inf"))
ACCEPTED = "accepted"

tallies = sa.Table(
    "tallies",
    metadata,
    *of_a_day(),
    required("outcome", sa.Text),  # accepted, or the reason for the rejection
    required("bucket", sa.Float),
    required("decisions", sa.Integer),
    required("seconds", sa.Float),
    sa.PrimaryKeyConstraint("network_id", "service_date", "outcome", "bucket"),
)


def _of_day(table: sa.Table) -> sa.ColumnElement[bool]:
    same_network = table.c.network_id == plans.c.network_id
    return same_network & (table.c.service_date == plans.c.service_date)


def _untallied() -> sa.Select[Any]:
    """The rows that `tallies` lacks. The join is lateral, so that no other day is scanned."""
    waited = sa.extract("epoch", bookings.c.decided_at - bookings.c.created_at)
    seconds = sa.func.greatest(sa.cast(waited, sa.Float), 0)
    bounds = sa.cast([float(bound) for bound in BUCKET_SECONDS], ARRAY(sa.Float))
    # A bucket includes its upper bound, and Postgres counts microseconds.
    bucket = sa.Grouping(bounds)[sa.func.width_bucket(seconds - 1e-7, bounds) + 1]
    counted = (
        sa.select(
            sa.func.coalesce(bookings.c.reason, ACCEPTED).label("outcome"),
            bucket.label("bucket"),
            sa.func.count().label("decisions"),
            sa.func.sum(seconds).label("seconds"),
        )
        .where(_of_day(bookings), bookings.c.decided_at.is_not(None))
        .group_by(sa.text("1, 2"))
        .lateral()
    )
    query = sa.select(plans.c.network_id, plans.c.service_date, counted)
    return query.join_from(plans, counted, sa.true()).where(~sa.exists().where(_of_day(tallies)))


def close_days_before(connection: sa.Connection, day: date) -> None:
    rows = _untallied().where(plans.c.service_date < day)
    connection.execute(insert(tallies).from_select(list(tallies.c), rows).on_conflict_do_nothing())


def totals(connection: sa.Connection) -> Sequence[Row]:
    """All decisions ever, by network, outcome and bucket."""
    days = sa.union_all(sa.select(tallies), _untallied()).subquery()
    keys = days.c.network_id, days.c.outcome, days.c.bucket
    sums = (sa.func.sum(days.c[name]).label(name) for name in ("decisions", "seconds"))
    return connection.execute(sa.select(*keys, *sums).group_by(*keys)).all()


def queues(connection: sa.Connection) -> dict[str, Row]:
    """For each network with pending bookings, their number and when the oldest was made."""
    oldest = sa.func.min(bookings.c.created_at).label("oldest")
    query = sa.select(bookings.c.network_id, sa.func.count().label("length"), oldest)
    # Written out, so that a prepared statement can still use the partial index.
    query = query.where(bookings.c.status == sa.literal_column("'pending'"))
    return {row.network_id: row for row in connection.execute(query.group_by("network_id"))}
