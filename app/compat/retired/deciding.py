"""Deciding, for a program that applies reports with the `decide` message."""

from app.planning.budget import Deadline
from app.services.core.context import Context
from app.services.day.recovery import apply_reports
from app.services.decision.deciding import Decider
from app.services.decision.decision_budget import LONG_QUEUE, shrinking_deadline
from app.store.booking import bookings
from app.store.day.plans import DayKey


def decide_pending(self: Decider, key: DayKey) -> None:
    apply_reports(self._context, key)
    self.decide_bookings(key)


def deadline_for(context: Context, day: DayKey, waiting: int) -> Deadline:
    def count() -> int:
        with context.engine.connect() as connection:
            return max(waiting, bookings.count_waiting(connection, day, LONG_QUEUE))

    return shrinking_deadline(context, count)
