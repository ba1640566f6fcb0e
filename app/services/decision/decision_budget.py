"""How long a decision may take: the more bookings wait, the less."""

from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread
from time import monotonic
from typing import Self

import sqlalchemy as sa

from app.planning.budget import Deadline
from app.services.core.context import Context
from app.store.booking import bookings
from app.store.booking.waiting import count_live, count_live_unserved
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE

MIN_SHARE = 1 / 50
LONG_QUEUE = 8  # from here on the budget is at its least
LOOK_SECONDS = 0.02


def budget_for(context: Context, waiting: int) -> float:
    """The seconds for one decision.

    They fall with the square, so a whole queue is decided sooner than one booking alone.
    """
    return context.settings.decision_seconds * max(MIN_SHARE, 1 / max(1, waiting) ** 2)


def shrinking_deadline(context: Context, waiting: Callable[[], int]) -> Deadline:
    """The end of one decision. It comes early if `waiting` grows meanwhile."""
    started, full = monotonic(), budget_for(context, waiting())

    def clock() -> float:
        now = monotonic()
        return now if now - started < budget_for(context, waiting()) else now + full

    return Deadline(clock, started + full)


def count_held_up(context: Context, connection: sa.Connection) -> int:
    """Count the live work of all networks that waits for a worker: bookings, and days' reports."""
    reported = plans.days_to_recover(connection, context.now())
    return count_live_unserved(connection, LONG_QUEUE) + len(reported)


class QueueWatch:
    """Counts what waits behind a decision in a thread, so that the planner only reads a number.

    Behind a live booking, that is its day's live bookings. Behind one made in `bulk`, it is all
    of its day's bookings, and the live work of every network.
    """

    def __init__(self, context: Context, day: DayKey, waiting: int, *, bulk: bool = False) -> None:
        self._context, self._day, self._waiting, self._bulk = context, day, waiting, bulk
        self._stopped = Event()
        self._thread = Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._thread.join()

    def waiting(self) -> int:
        """The most that were seen waiting at once."""
        return self._waiting

    def _watch(self) -> None:
        with suppress(*OUTAGE):  # the decision's own commit will meet it
            while self._waiting < LONG_QUEUE and not self._stopped.wait(LOOK_SECONDS):
                with self._context.engine.connect() as connection:
                    self._waiting = max(self._waiting, self._count(connection))

    def _count(self, connection: sa.Connection) -> int:
        if not self._bulk:
            return count_live(connection, self._day, LONG_QUEUE)
        own = bookings.count_waiting(connection, self._day, LONG_QUEUE)
        return own + count_held_up(self._context, connection)
