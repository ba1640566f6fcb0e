"""When a queue's workers last showed that messages reach them."""

from datetime import datetime, timedelta

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.db.tables import heartbeats

BACKUP = "backup"  # no queue: its row says when the last backup was made


def beat(connection: sa.Connection, queue: str) -> None:
    statement = insert(heartbeats).values(queue=queue, at=sa.func.now())
    connection.execute(
        statement.on_conflict_do_update(heartbeats.primary_key, set_={"at": sa.func.now()})
    )


def is_recent(connection: sa.Connection, queue: str, seconds: float) -> bool:
    recent = heartbeats.c.at > sa.func.now() - timedelta(seconds=seconds)
    return bool(connection.scalar(sa.select(recent).where(heartbeats.c.queue == queue)))


def times(connection: sa.Connection) -> dict[str, datetime]:
    return {row.queue: row.at for row in connection.execute(heartbeats.select())}


def clear(connection: sa.Connection) -> None:
    connection.execute(heartbeats.delete().where(heartbeats.c.queue != BACKUP))
