"""Notifications as rows, for an API process that cannot LISTEN.

They are written only while such a process keeps up its heartbeat, and it deletes the old ones.
"""

from typing import Any

import psycopg
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from app.store.db.tables import INSTANT, metadata, required

READER = "notification log"  # its name among the heartbeats

notification_log = sa.Table(
    "notification_log",
    metadata,
    required("transaction_id", sa.BigInteger),
    required("topics", ARRAY(sa.Text)),
    required("at", INSTANT),
    sa.Index("notification_log_by_transaction", "transaction_id"),
)

APPEND = f"""
INSERT INTO notification_log
SELECT txid_current(), CAST(:topics AS text[]), clock_timestamp() FROM heartbeats
WHERE queue = '{READER}' AND at > now() - interval '10 minutes'
"""
_SUBSCRIBE = f"""
WITH forgotten AS (DELETE FROM notification_log WHERE at < now() - interval '10 minutes')
INSERT INTO heartbeats VALUES ('{READER}', now()) ON CONFLICT (queue) DO UPDATE SET at = now()
"""
# Transactions do not commit in the order of their numbers. A snapshot says exactly which had.
_READ = """
SELECT txid_current_snapshot()::text, ARRAY(
    SELECT DISTINCT unnest(topics) FROM notification_log
    WHERE transaction_id >= txid_snapshot_xmin(%(seen)s::txid_snapshot)
    AND transaction_id < txid_snapshot_xmax(txid_current_snapshot())
    AND NOT txid_visible_in_snapshot(transaction_id, %(seen)s::txid_snapshot)
)
"""


async def subscribe(connection: psycopg.AsyncConnection[Any]) -> None:
    """Have notifications written for the next minutes."""
    await connection.execute(_SUBSCRIBE)


async def read(connection: psycopg.AsyncConnection[Any], seen: str | None) -> tuple[str, list[str]]:
    """The `seen` of the next call, and the topics that were committed since the last."""
    row = await (await connection.execute(_READ, {"seen": seen})).fetchone()
    assert row
    return row[0], row[1]
