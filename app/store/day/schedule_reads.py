"""What a vehicle's schedule shows, in one query, and a stamp that changes whenever that may."""

import asyncio
import logging
from datetime import date
from typing import NamedTuple

import psycopg
import sqlalchemy as sa

from app.store.db import pooling
from app.store.db.tables import Row

BUSY_SECONDS = 3
MAX_CONNECTIONS = 4

_REPORTS = """(
    -- It grows with each report, and changes when one is confirmed or taken back.
    SELECT coalesce(sum(hashtext(id || status)::bigint + 2147483649), 0) FROM reports
    WHERE network_id = networks.id AND service_date = %(day)s AND vehicle_id = %(vehicle)s
)"""
_STAMP = f"""ROW(
    networks.revision, plans.revision, schedules.xmin, {_REPORTS},
    plans.conditions -> 'vehicles' -> %(vehicle)s::text,
    (SELECT conditions -> 'vehicles' -> %(vehicle)s::text FROM plans
     WHERE network_id = networks.id AND service_date = %(yesterday)s),
    (SELECT ROW(count(*), sum(contacts.xmin::text::bigint))
     FROM unnest(schedules.riders) AS rider JOIN contacts ON booking_id = rider)
)::text"""
_FROM = """
FROM networks
LEFT JOIN plans ON plans.network_id = networks.id AND plans.service_date = %(day)s
LEFT JOIN schedules ON schedules.network_id = networks.id
    AND schedules.service_date = %(day)s AND schedules.vehicle_id = %(vehicle)s
WHERE networks.id = %(network)s
"""
_READ_STAMP = f"""
SELECT {_STAMP} {_FROM} AND (
    %(token)s::text IS NULL
    OR EXISTS (SELECT FROM tokens WHERE id = %(token)s AND revoked_at IS NULL)
)
"""
_READ_WHOLE = f"""
SELECT {_STAMP} AS stamp, {_REPORTS} AS reports, coalesce(schedules.version, 0) AS version,
    coalesce(plans.revision, networks.revision) AS revision,
    jsonb_build_object('vehicles', jsonb_strip_nulls(
        jsonb_build_object(%(vehicle)s::text, plans.conditions -> 'vehicles' -> %(vehicle)s::text)
    )) AS conditions,
    coalesce(schedules.visits, '[]') AS visits, coalesce(schedules.marks, '[]') AS marks,
    (SELECT coalesce(json_object_agg(id, json_build_object(
        'passengers', passengers, 'wheelchairs', wheelchairs,
        'origin', origin, 'price', price, 'collected', collected,
        'destination', destination, 'number', number::text,
        'baggage', coalesce(baggage -> 'pieces', '{{}}'),
        'contact', (SELECT to_json(own) FROM (
            SELECT name, phone, note FROM contacts WHERE booking_id = id
        ) AS own)
     ) ORDER BY place), '{{}}')
     FROM unnest(schedules.riders) WITH ORDINALITY AS riders (id, place) JOIN bookings USING (id)
    ) AS parties
{_FROM}
"""

log = logging.getLogger(__name__)


class Subject(NamedTuple):
    network: str
    vehicle: str
    day: date
    yesterday: date  # overtime on it decides which day the vehicle is working
    token: str | None  # the id of the reader's stored token


def read_whole(connection: sa.Connection, subject: Subject) -> Row | None:
    """None if there is no such network. Its `conditions` are only the vehicle's."""
    return connection.exec_driver_sql(_READ_WHOLE, subject._asdict()).first()


class StampReader:
    """A few connections for all polls of a process. It needs no thread and no transaction."""

    def __init__(self, engine: sa.Engine) -> None:
        self._url = pooling.plain_url(engine)
        self._idle: list[psycopg.AsyncConnection] = []
        self._turn = asyncio.Semaphore(MAX_CONNECTIONS)

    async def read(self, subject: Subject) -> str | None:
        """None if the token is revoked, or the database does not answer."""
        connection = None
        try:
            async with asyncio.timeout(BUSY_SECONDS) as queueing, self._turn:
                queueing.reschedule(None)  # the connection has its own limit, and cancels nothing
                connection = self._idle.pop() if self._idle else await self._connect()
                cursor = await connection.execute(_READ_STAMP, subject._asdict())
                row = await cursor.fetchone()
                self._idle.append(connection)
        except (psycopg.Error, TimeoutError) as error:
            log.info("polls take the long way: %s", error)
            if connection:
                await connection.close()
            return None
        return str(row[0]) if row else None

    async def _connect(self) -> psycopg.AsyncConnection:
        connection = await pooling.connect_briefly(self._url)
        if await pooling.is_pooled(connection):
            return connection  # its other clients would inherit the settings
        connection.prepare_threshold = 0
        # One plan for good, and no scan of a table that was small when the plan was made.
        await connection.execute("SET plan_cache_mode = force_generic_plan")
        await connection.execute("SET enable_seqscan = off")
        return connection

    async def close(self) -> None:
        while self._idle:
            await self._idle.pop().close()
