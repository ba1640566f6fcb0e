"""How long a decision may take: the more bookings wait, the less."""

from time import monotonic

from app.planning.budget import Deadline
from app.services.core.context import Context
from app.store.booking import bookings
from app.store.day.plans import DayKey

LEAST_SHARE = 1 / 50
LONG_QUEUE = 8  # from here on the budget is at its least
LOOK_SECONDS = 0.02


def budget_for(context: Context, waiting: int) -> float:
    """It falls with the square, so a whole queue is decided sooner than one booking alone."""
    return context.settings.decision_seconds * max(LEAST_SHARE, 1 / max(1, waiting) ** 2)


def deadline_for(context: Context, day: DayKey, waiting: int) -> Deadline:
    """The end of one decision. It comes early if more bookings arrive meanwhile."""
    started = looked = monotonic()
    full = budget = budget_for(context, waiting)

    def clock() -> float:
        nonlocal looked, budget
        now = monotonic()
        if now - looked >= LOOK_SECONDS and now - started < budget:
            with context.engine.connect() as connection:
                count = bookings.count_waiting(connection, day, LONG_QUEUE)
            looked, budget = now, min(budget, budget_for(context, count))
        return now if now - started < budget else now + full

    return Deadline(clock, started + full)
