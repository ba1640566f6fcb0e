"""Finds out whether a pooler such as PgBouncer stands between us and Postgres."""

import secrets
from typing import Any

import psycopg
import sqlalchemy as sa

from app.store.db.database import CONNECTION_OPTIONS
from app.store.db.liveness import BriefConnection

ECHO_SECONDS = 1


def plain_url(engine: sa.Engine) -> str:
    return engine.url.set(drivername="postgresql").render_as_string(hide_password=False)


async def connect_briefly(url: str) -> BriefConnection:
    """A connection for short statements, which prepares none."""
    return await BriefConnection.connect(
        url, autocommit=True, prepare_threshold=None, **CONNECTION_OPTIONS
    )


async def is_pooled(connection: psycopg.AsyncConnection[Any]) -> bool:
    """A pooler gives its clients made-up process ids."""
    cursor = await connection.execute("SELECT pg_backend_pid()")
    return await cursor.fetchone() != (connection.info.backend_pid,)


async def loses_notifications(url: str) -> bool:
    """Whether LISTEN has no effect, as behind a pooler in transaction mode."""
    async with await connect_briefly(url) as listening:
        if not await is_pooled(listening):
            return False
        # The pooler's session goes on listening for its other clients, so not on the real channel.
        channel = f"rufbus_echo_{secrets.token_hex(8)}"
        await listening.execute(f"LISTEN {channel}")
        async with await connect_briefly(url) as sending:
            await sending.execute(f"NOTIFY {channel}")
        return not [echo async for echo in listening.notifies(timeout=ECHO_SECONDS, stop_after=1)]
