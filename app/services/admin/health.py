"""Whether a booking can be decided, and freeing the database of frozen processes."""

import logging
from contextlib import suppress
from datetime import timedelta

import sqlalchemy as sa

from app.services.core.context import Context
from app.store.db import frozen_sessions, heartbeats
from app.store.db.database import OUTAGE

SILENCE_SECONDS = 15
MAX_FREEZE = timedelta(seconds=5)

log = logging.getLogger(__name__)


def evict_frozen(context: Context) -> None:
    """End the database sessions of frozen processes.

    A process that freezes with a day locked would stop that day, and soon every worker.
    """
    with suppress(*OUTAGE), context.engine.begin() as connection:
        for pid in frozen_sessions.evict_silent(connection, MAX_FREEZE):
            log.error("ended the database session %d: it was silent, and held up others", pid)


def forget_heartbeats(context: Context) -> None:
    with context.engine.begin() as connection:
        heartbeats.clear(connection)


def why_not_ready(context: Context) -> str | None:
    silence = SILENCE_SECONDS + context.settings.decision_seconds
    try:
        with context.engine.connect() as connection:
            has_worker = heartbeats.is_recent(connection, "decide", silence)
    except sa.exc.ProgrammingError:
        return "the database is not migrated"
    except sa.exc.SQLAlchemyError:
        return "the database cannot be reached"
    if not context.queue.is_reachable():
        return "the broker cannot be reached"
    return None if has_worker else "no worker has reported lately"
