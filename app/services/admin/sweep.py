"""The sweep, which makes up for lost messages."""

from app.services.core.context import Context
from app.store.booking import waiting
from app.store.day import plans
from app.store.db import heartbeats

SWEEP_SECONDS = 2


def sweep(context: Context) -> None:
    """Send a message for each day whose reports or bookings are waiting.

    It runs on the queue of decisions, so its heartbeat vouches for the whole way there.
    """
    with context.engine.begin() as connection:
        heartbeats.beat(connection, "decide")
        reported = plans.days_to_recover(connection, context.now())
        booked = waiting.days_to_decide(connection)
    for day in reported:
        context.send_for_day("apply_reports", day)
    for day in booked:
        context.send_for_day("decide", day)
