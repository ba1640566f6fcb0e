"""Whether a booking can be decided, and the sweep that makes up for lost messages."""

import sqlalchemy as sa

from app.services.context import Context
from app.store import bookings, heartbeats, plans

SWEEP_SECONDS = 2
SILENCE_SECONDS = 15


def sweep(context: Context) -> None:
    """It runs on the queue of decisions, so its heartbeat vouches for the whole way there."""
    # In no transaction: a worker that froze in one would keep all the others from the heartbeat.
    with context.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        heartbeats.beat(connection, "decide")
        days = {*bookings.days_with_pending(connection)}
        days.update(plans.days_to_review(connection, context.now()))
    for day in days:
        context.send_for_day("decide", day)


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
