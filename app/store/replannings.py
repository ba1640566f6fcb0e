"""The log of replannings."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from app.store.plans import DayKey, on_day
from app.store.tables import Row, replannings


def add(connection: sa.Connection, day: DayKey, **values: Any) -> None:
    connection.execute(replannings.insert(), {**day._asdict(), **values})


def page(connection: sa.Connection, day: DayKey, after: int, limit: int) -> Sequence[Row]:
    query = sa.select(replannings).where(on_day(replannings, day), replannings.c.id > after)
    return connection.execute(query.order_by(replannings.c.id).limit(limit)).all()
