"""Queries behind the figures of a range of days."""

from collections.abc import Sequence
from datetime import date

import sqlalchemy as sa

from app.domain.booking import Status
from app.store.booking_tables import bookings
from app.store.tables import Row, plans


def decided_days(
    connection: sa.Connection, network_id: str, first: date, last: date
) -> Sequence[Row]:
    """For each day with decided bookings: their numbers, and the plan's revision and version.

    A booking that got a promise counts as accepted, even if it was cancelled later.
    """
    rejected = bookings.c.status == Status.REJECTED.value
    query = (
        sa.select(
            plans.c.service_date,
            plans.c.revision,
            plans.c.version,
            sa.func.count().label("requests"),
            sa.func.count().filter(~rejected).label("accepted"),
        )
        .join_from(plans, bookings)
        .where(plans.c.network_id == network_id, plans.c.service_date.between(first, last))
        .where(rejected | bookings.c.earliest_pickup.is_not(None))
        .group_by(plans.c.network_id, plans.c.service_date)
        .order_by(plans.c.service_date)
    )
    return connection.execute(query).all()
