"""Tells waiting API calls that something changed, through LISTEN and NOTIFY."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress

import psycopg
import sqlalchemy as sa

from app.store.db import notification_log, pooling
from app.store.db.database import CONNECTION_OPTIONS
from app.store.db.liveness import BriefConnection

CHANNEL = "rufbus"
RECONNECT_SECONDS = 1
POLL_SECONDS, SUBSCRIBE_SECONDS = 0.05, 5  # where LISTEN has no effect
SEPARATOR = "\t"  # between a topic and the subject that changed in it
MAX_SUBJECTS = 1000

_NOTIFY = sa.text(f"""
    WITH logged AS ({notification_log.APPEND})
    SELECT pg_notify(:channel, unnest(CAST(:topics AS text[])))
""")

log = logging.getLogger(__name__)


def booking_topic(booking_id: str) -> str:
    return f"booking:{booking_id}"


def network_topic(network_id: str) -> str:
    return f"network:{network_id}"


def notify_bookings(connection: sa.Connection, network_id: str, ids: Collection[str]) -> None:
    on_network = [f"{network_topic(network_id)}{SEPARATOR}{booking}" for booking in ids]
    notify(connection, [*map(booking_topic, ids), *on_network])


def notify(connection: sa.Connection, topics: Iterable[str]) -> None:
    """Postgres delivers these when the transaction commits."""
    connection.execute(_NOTIFY, {"channel": CHANNEL, "topics": list(topics)})


class Watch(asyncio.Event):
    """Set when a topic may have changed. It gathers the subjects, so a slow reader skips states."""

    def __init__(self) -> None:
        super().__init__()
        self._subjects: set[str] | None = set()

    def tell(self, subject: str | None) -> None:
        if subject is None or self._subjects is None or len(self._subjects) >= MAX_SUBJECTS:
            self._subjects = None
        else:
            self._subjects.add(subject)
        self.set()

    def take(self) -> set[str] | None:
        """What changed since the last call, or None when that may be anything."""
        subjects, self._subjects = self._subjects, set()
        self.clear()
        return subjects

    async def wait_at_most(self, seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.wait(), seconds)


class Listener:
    """One connection for all the calls that wait in this process."""

    def __init__(self, engine: sa.Engine) -> None:
        self._url = pooling.plain_url(engine)
        self._waiting: dict[str, set[Watch]] = defaultdict(set)

    @contextmanager
    def watch(self, *topics: str) -> Iterator[Watch]:
        """Watch first, then read."""
        watch = Watch()
        for topic in topics:
            self._waiting[topic].add(watch)
        try:
            yield watch
        finally:
            for topic in topics:
                self._waiting[topic].discard(watch)
                if not self._waiting[topic]:
                    del self._waiting[topic]

    def _wake(self, payload: str) -> None:
        topic, _, subject = payload.partition(SEPARATOR)
        for watch in self._waiting.get(topic, ()):
            watch.tell(subject or None)

    def _wake_all(self) -> None:
        """What was sent before a new connection is lost."""
        for topic in self._waiting:
            self._wake(topic)

    async def run(self) -> None:
        while True:
            try:
                await (
                    self._poll() if await pooling.loses_notifications(self._url) else self._listen()
                )
            except psycopg.Error as error:
                log.warning("not listening for changes: %s", error)
            await asyncio.sleep(RECONNECT_SECONDS)

    async def _listen(self) -> None:
        connecting = psycopg.AsyncConnection.connect(
            self._url, autocommit=True, **CONNECTION_OPTIONS
        )
        async with await connecting as connection:
            await connection.execute(f"LISTEN {CHANNEL}")
            self._wake_all()
            async for notification in connection.notifies():
                self._wake(notification.payload)

    async def _poll(self) -> None:
        log.warning("LISTEN has no effect behind a pooler in transaction mode; polling instead")
        async with await pooling.connect_briefly(self._url) as connection:
            await notification_log.subscribe(connection)
            seen, _ = await notification_log.read(connection, None)
            self._wake_all()
            while True:
                renew_at = time.monotonic() + SUBSCRIBE_SECONDS
                while time.monotonic() < renew_at:
                    await asyncio.sleep(POLL_SECONDS)
                    if self._waiting:
                        seen = await self._pass_on(connection, seen)
                await notification_log.subscribe(connection)
                seen = await self._pass_on(connection, seen)  # so that no backlog grows while idle

    async def _pass_on(self, connection: BriefConnection, seen: str) -> str:
        seen, payloads = await notification_log.read(connection, seen)
        for payload in payloads:
            self._wake(payload)
        return seen
