"""Decides the pending bookings of a network-day, oldest first."""

import time
from contextlib import suppress
from uuid import UUID, uuid4

from cachetools import LRUCache

from app.domain.booking import Ride
from app.planning.budget import Deadline
from app.planning.dispatcher import Dispatcher
from app.services.context import Context
from app.services.days import (
    Day,
    StalePlanError,
    commit_visits,
    load_day,
    lock_unchanged,
    log_replanning,
)
from app.services.deciding_changes import decide_change
from app.services.deciding_returns import decide_return_trip
from app.services.reviewing import review_if_due
from app.services.trials import Trials
from app.services.verdicts import publish_verdict, reach_verdict, store_verdict
from app.store import bookings, plans
from app.store.bookings import Wish
from app.store.plans import DayKey
from app.store.tables import Row

TURN_SECONDS = 2  # after this, other network-days get their turn
LEASE_SPARE_SECONDS = 5
LONGEST_QUEUE = 50  # from here on the budget shrinks no further


class Decider:
    """Keeps the days that it last worked on in memory, so a decision does not reload its day."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._loaded: LRUCache[DayKey, tuple[Day, Dispatcher]] = LRUCache(16)

    def decide_pending(self, key: DayKey) -> None:
        context, holder = self._context, uuid4()
        review_if_due(context, key)  # bookings are decided on where the vehicles really are
        turn = Deadline.after(TURN_SECONDS, time.monotonic)
        if (waiting := self._claim(key, holder)) is None:
            return  # the lease's holder looks for bookings again when it is done
        try:
            while waiting and turn.left():
                version, queue = waiting
                if not queue:
                    break
                with suppress(StalePlanError):
                    self._decide(key, version, queue[0], len(queue))
                waiting = self._claim(key, holder)
        finally:
            with context.engine.begin() as connection:
                plans.release_lease(connection, key, holder)
        with context.engine.connect() as connection:
            more = bookings.pending(connection, key, limit=1)
        context.send_for_day("decide" if more else "improve", key)

    def _claim(self, key: DayKey, holder: UUID) -> tuple[int, list[Row]] | None:
        """The plan's version and the pending bookings, unless another worker has the lease."""
        seconds = self._context.settings.decision_seconds + LEASE_SPARE_SECONDS
        with self._context.engine.begin() as connection:
            version = plans.take_lease(connection, key, holder, seconds)
            if version is None:
                return None
            return version, list(bookings.pending(connection, key, LONGEST_QUEUE))

    def _decide(self, key: DayKey, version: int, row: Row, queue_length: int) -> None:
        context = self._context
        budget = context.settings.decision_seconds / queue_length
        # Taken out while in use: after a failure it no longer matches what is stored.
        day, dispatcher = self._loaded.pop(key, (None, None))
        if day is None or dispatcher is None or day.version != version:
            day = load_day(context, key)
            dispatcher = day.dispatcher(day.horizon(context, budget))
        dispatcher.advance(day.horizon(context, budget))
        trials = Trials(context, key.network_id, budget)
        trials.adopt(day, dispatcher)
        if row.changing:
            decide_change(trials, row)
        elif row.paired_with:
            decide_return_trip(trials, row)
        else:
            _decide_alone(trials, row)
            self._loaded[key] = day, dispatcher


def _decide_alone(trials: Trials, row: Row) -> None:
    context, day = trials.context, trials.day(row.service_date)
    if row.id in day.rides:
        raise StalePlanError
    verdict = reach_verdict(trials, row, Wish.of(row), trials.budget)
    with context.engine.begin() as connection:
        lock_unchanged(connection, day)
        store_verdict(context, connection, row, verdict)
        if isinstance(verdict.outcome, Ride):
            commit_visits(context, connection, day, verdict.replanning.visits)
            day.rides[row.id] = verdict.outcome
        log_replanning(context, connection, day, verdict.replanning, verdict.seconds, row.id)
        publish_verdict(context, connection, row, verdict)
