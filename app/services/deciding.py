"""Decides the pending bookings of a network-day, oldest first."""

import time
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile
from uuid import UUID, uuid4

from app.planning.budget import Deadline
from app.services.context import Context
from app.services.days import StalePlanError, commit_new_rides, lock_unchanged, log_replanning
from app.services.deciding_changes import decide_change
from app.services.deciding_returns import decide_return_trip
from app.services.reviewing import review_if_due
from app.services.trials import Trials
from app.services.urgency import budget_for, deadline_for
from app.services.verdicts import Verdict, publish_verdicts, reach_verdict, store_verdict
from app.store import bookings, plans
from app.store.bookings import Wish
from app.store.plans import DayKey
from app.store.tables import Row

TURN_SECONDS = 2  # after this, other network-days get their turn
LEASE_SPARE_SECONDS = 5
BATCH_SECONDS = 0.1  # after this, what is decided is committed
LARGEST_BATCH = 50


class Decider:
    def __init__(self, context: Context) -> None:
        self._context = context

    def decide_pending(self, key: DayKey) -> None:
        context, holder = self._context, uuid4()
        review_if_due(context, key)  # bookings are decided on where the vehicles really are
        turn = Deadline.after(TURN_SECONDS, time.monotonic)
        if (queue := self._claim(key, holder)) is None:
            return  # the lease's holder looks for bookings again when it is done
        try:
            while queue and turn.left():
                with suppress(StalePlanError):
                    self._decide(key, queue)
                queue = self._claim(key, holder)
        finally:
            with context.engine.begin() as connection:
                plans.release_lease(connection, key, holder)
        with context.engine.connect() as connection:
            more = bookings.count_waiting(connection, key, at_most=1)
        context.send_for_day("decide" if more else "improve", key)

    def _claim(self, key: DayKey, holder: UUID) -> Sequence[Row] | None:
        """The pending bookings, unless another worker has the lease."""
        seconds = self._context.settings.decision_seconds + LEASE_SPARE_SECONDS
        with self._context.engine.begin() as connection:
            if plans.take_lease(connection, key, holder, seconds) is None:
                return None
            return bookings.pending(connection, key, LARGEST_BATCH)

    def _decide(self, key: DayKey, queue: Sequence[Row]) -> None:
        """Decide the oldest of the queue, and as many after it as fit into one commit."""
        context, oldest = self._context, queue[0]
        with Trials(context, key.network_id, budget_for(context, len(queue))) as trials:
            if oldest.changing:
                decide_change(trials, oldest)
            elif oldest.paired_with:
                decide_return_trip(trials, oldest)
            else:
                _commit_batch(trials, key, _decide_batch(trials, key, queue))


def _decide_batch(trials: Trials, key: DayKey, queue: Sequence[Row]) -> list[tuple[Row, Verdict]]:
    rides, decided = trials.dispatcher(key.service_date).rides, []
    batch = Deadline.after(BATCH_SECONDS, time.monotonic)
    for row in takewhile(lambda row: not (row.changing or row.paired_with), queue):
        if row.id in rides:
            raise StalePlanError
        deadline = deadline_for(trials.context, key, len(queue))
        decided.append((row, reach_verdict(trials, row, Wish.of(row), deadline)))
        if not batch.left():
            break
    return decided


def _commit_batch(trials: Trials, key: DayKey, decided: Sequence[tuple[Row, Verdict]]) -> None:
    context, day = trials.context, trials.day(key.service_date)
    with context.engine.begin() as connection:
        lock_unchanged(connection, day)
        for row, verdict in decided:
            store_verdict(context, connection, row, verdict)
            log_replanning(context, connection, day, verdict.replanning, verdict.seconds, row.id)
        if not all(verdict.reason for _, verdict in decided):
            commit_new_rides(context, connection, day, trials.dispatcher(key.service_date))
        publish_verdicts(context, connection, key.network_id, decided)
