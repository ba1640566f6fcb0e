"""Tells waiting API calls that something changed, through LISTEN and NOTIFY."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import psycopg
import sqlalchemy as sa

CHANNEL = "rufbus"
RECONNECT_SECONDS = 1

log = logging.getLogger(__name__)


def booking_topic(booking_id: str) -> str:
    return f"booking:{booking_id}"


def notify(connection: sa.Connection, topics: Iterable[str]) -> None:
    """Postgres delivers these when the transaction commits."""
    statement = sa.text("SELECT pg_notify(:channel, unnest(CAST(:topics AS text[])))")
    connection.execute(statement, {"channel": CHANNEL, "topics": list(topics)})


class Listener:
    """One connection for all the calls that wait in this process."""

    def __init__(self, engine: sa.Engine) -> None:
        self._url = engine.url.set(drivername="postgresql").render_as_string(hide_password=False)
        self._waiting: dict[str, set[asyncio.Event]] = defaultdict(set)

    @contextmanager
    def watch(self, topic: str) -> Iterator[asyncio.Event]:
        """An event that is set when the topic may have changed. Watch first, then read."""
        event = asyncio.Event()
        self._waiting[topic].add(event)
        try:
            yield event
        finally:
            self._waiting[topic].discard(event)
            if not self._waiting[topic]:
                del self._waiting[topic]

    def _wake(self, topic: str) -> None:
        for event in self._waiting.get(topic, ()):
            event.set()

    async def run(self) -> None:
        while True:
            try:
                connecting = psycopg.AsyncConnection.connect(self._url, autocommit=True)
                async with await connecting as connection:
                    await connection.execute(f"LISTEN {CHANNEL}")
                    for topic in self._waiting:  # what was sent meanwhile is lost
                        self._wake(topic)
                    async for notification in connection.notifies():
                        self._wake(notification.payload)
            except psycopg.Error as error:
                log.warning("not listening for changes: %s", error)
            await asyncio.sleep(RECONNECT_SECONDS)
