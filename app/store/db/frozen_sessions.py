"""Ends the sessions of frozen processes, when their locks hold up others."""

from collections.abc import Sequence
from datetime import timedelta

import sqlalchemy as sa

from app.store.db.database import APPLICATION

# idle_in_transaction_session_timeout would not do: it stays off after a batch of statements.
_EVICT = sa.text("""
    SELECT pid, pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND application_name = :name
    AND wait_event_type = 'Client' AND query NOT LIKE 'COPY %'
    AND state_change < now() - CAST(:silence AS interval)
    AND pid IN (
        SELECT unnest(pg_blocking_pids(pid)) FROM pg_stat_activity WHERE wait_event_type = 'Lock'
    )
""")


def evict_silent(connection: sa.Connection, silence: timedelta) -> Sequence[int]:
    """Their transactions roll back. Returns the process ids that they had in Postgres."""
    return connection.scalars(_EVICT, {"name": APPLICATION, "silence": silence}).all()
