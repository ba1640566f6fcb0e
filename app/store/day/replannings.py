"""The log of replannings."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from app.store.day.plans import DayKey, on_day
from app.store.db.tables import Row, plans, replannings


def add(connection: sa.Connection, day: DayKey, **values: Any) -> None:
    connection.execute(replannings.insert(), {**day._asdict(), **values})


def page(connection: sa.Connection, day: DayKey, after: int, limit: int) -> Sequence[Row]:
    query = sa.select(replannings).where(on_day(replannings, day), replannings.c.id > after)
    return connection.execute(query.order_by(replannings.c.id).limit(limit)).all()


def days_with_decisions(
    connection: sa.Connection, now: datetime, period: timedelta
) -> list[DayKey]:
    """The days that may be running now, and on which a booking was decided within the period."""
    decided = sa.exists().where(
        replannings.c.network_id == plans.c.network_id,
        replannings.c.service_date == plans.c.service_date,
        replannings.c.booking_id.is_not(None),
        replannings.c.at > now - period,
    )
    running = plans.c.service_date.between(now.date() - timedelta(2), now.date() + timedelta(1))
    query = sa.select(plans.c.network_id, plans.c.service_date).where(running, decided)
    return [DayKey(*row) for row in connection.execute(query)]
