"""When a queue's workers last showed that messages reach them."""

from datetime import timedelta

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.db.tables import heartbeats


def beat(connection: sa.Connection, queue: str) -> None:
    statement = insert(heartbeats).values(queue=queue, at=sa.func.now())
    connection.execute(
        statement.on_conflict_do_update(heartbeats.primary_key, set_={"at": sa.func.now()})
    )


def is_recent(connection: sa.Connection, queue: str, seconds: float) -> bool:
    recent = heartbeats.c.at > sa.func.now() - timedelta(seconds=seconds)
    return bool(connection.scalar(sa.select(recent).where(heartbeats.c.queue == queue)))


def clear(connection: sa.Connection) -> None:
    connection.execute(heartbeats.delete())
