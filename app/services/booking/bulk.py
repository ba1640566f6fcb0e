"""Bookings that are made many at a time: by an upload, or by a long series.

Nobody stands at a stop waiting for their answers, so they are decided after the live ones.
"""

from collections.abc import Iterable
from datetime import date

from app.services.core.context import Context
from app.store.day import plans
from app.store.day.plans import DayKey

MAX_LIVE_RIDES = 10  # a working week, there and back


def is_bulk(rides: int) -> bool:
    return rides > MAX_LIVE_RIDES


def open_days(context: Context, network_id: str, dates: Iterable[date]) -> None:
    """Give each day its row, ahead of the long transaction that stores the bookings.

    Made in there, a new day's row would keep every other booking for that day waiting.
    """
    with context.engine.begin() as connection:
        for service_date in sorted(set(dates)):
            plans.ensure(connection, DayKey(network_id, service_date))


def ask_for_decisions(
    context: Context, network_id: str, dates: Iterable[date], *, bulk: bool
) -> None:
    """Send `decide` for each day, or in bulk for the soonest alone, which passes it on.

    A message for each day of a long series would stand in the queue before every network's
    reports.
    """
    days = sorted(set(dates))
    for service_date in days[:1] if bulk else days:
        context.send_for_day("decide", DayKey(network_id, service_date))
