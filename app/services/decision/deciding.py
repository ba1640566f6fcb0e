"""Decides the pending bookings of a network-day, oldest first."""

import logging
import time
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple
from uuid import UUID, uuid4

from app.domain.booking import Rejection
from app.planning.budget import Deadline, Method
from app.services.core.context import Context
from app.services.day.days import StalePlanError, commit_new_rides, lock_unchanged, log_replanning
from app.services.day.reviewing import review_if_due
from app.services.day.trials import Trials
from app.services.decision.deciding_changes import decide_change, refuse_change
from app.services.decision.deciding_returns import decide_return_trip
from app.services.decision.urgency import budget_for, deadline_for
from app.services.decision.verdicts import Verdict, publish_verdicts, reach_verdict, store_verdict
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row

TURN_SECONDS = 1  # after this, other network-days get their turn
LONGEST_TURN_SECONDS = 6  # after this, the sweep does
LEASE_SPARE_SECONDS = 5
BATCH_SECONDS = 0.1  # after this, what is decided is committed
LARGEST_BATCH = 50
# After a failure the next attempt does without SCIP, and the later ones without search too.
ATTEMPTS_WITH_SEARCH, MOST_ATTEMPTS = 2, 4

log = logging.getLogger(__name__)


class _Claim(NamedTuple):
    queue: Sequence[Row]
    attempt: int  # at its oldest booking, from 1


class Decider:
    def __init__(self, context: Context) -> None:
        self._context = context

    def decide_pending(self, key: DayKey) -> None:
        context, holder = self._context, uuid4()
        review_if_due(context, key)  # bookings are decided on where the vehicles really are
        started, has_failed = time.monotonic(), False
        if (claim := self._claim(key, holder)) is None:
            return  # the lease's holder looks for bookings again when it is done
        try:
            while claim and claim.queue:
                has_failed |= claim.attempt > 1  # any booking of that batch may have been the cause
                self._attempt(key, claim, batch=1 if has_failed else LARGEST_BATCH)
                is_over = self._is_turn_over(key, time.monotonic() - started)
                claim = None if is_over else self._claim(key, holder)
        finally:
            with context.engine.begin() as connection:
                plans.release_lease(connection, key, holder)
        with context.engine.connect() as connection:
            more = bookings.count_waiting(connection, key, at_most=1)
        context.send_for_day("decide" if more else "improve", key)

    def _is_turn_over(self, key: DayKey, seconds: float) -> bool:
        """Not while every day has a worker: trading days would only make each catch up."""
        if not TURN_SECONDS <= seconds < LONGEST_TURN_SECONDS:
            return seconds >= TURN_SECONDS
        with self._context.engine.begin() as connection:
            others = {*bookings.days_with_pending(connection)} - {key}
            heads = (plans.head(connection, day) for day in others)
            unserved = any(head and not head.leased for head in heads)
            return unserved or bool(plans.days_to_review(connection, self._context.now()))

    def _claim(self, key: DayKey, holder: UUID) -> _Claim | None:
        """None if another worker has the lease. The attempt is counted now, as it may crash."""
        seconds = self._context.settings.decision_seconds + LEASE_SPARE_SECONDS
        with self._context.engine.begin() as connection:
            if plans.take_lease(connection, key, holder, seconds) is None:
                return None
            queue = bookings.pending(connection, key, LARGEST_BATCH)
            attempt = plans.count_attempt(connection, key, _subject(queue[0])) if queue else 0
            return _Claim(queue, attempt)

    def _attempt(self, key: DayKey, claim: _Claim, batch: int) -> None:
        try:
            if claim.attempt > MOST_ATTEMPTS:
                _give_up(self._context, claim.queue[0])
            else:
                self._decide(key, claim, batch)
        except StalePlanError:  # a lost race is no failure
            with self._context.engine.begin() as connection:
                plans.discount_attempt(connection, key, _subject(claim.queue[0]))

    def _decide(self, key: DayKey, claim: _Claim, batch: int) -> None:
        """Decide the oldest of the queue, and as many after it as fit into one commit."""
        context, (queue, attempt), oldest = self._context, claim, claim.queue[0]
        budget = budget_for(context, len(queue)) if attempt <= ATTEMPTS_WITH_SEARCH else 0
        method = Method.AUTO if attempt == 1 else Method.SEARCH
        with Trials(context, key.network_id, budget, method) as trials:
            if oldest.changing:
                decide_change(trials, oldest)
            elif oldest.paired_with:
                decide_return_trip(trials, oldest)
            else:
                _commit_batch(trials, key, _decide_batch(trials, key, queue[:batch], len(queue)))


def _subject(row: Row) -> str:
    return str(row.change["id"] if row.changing else row.id)


def _give_up(context: Context, row: Row) -> None:
    """Answer without the planner, so that the bookings behind this one get their turn."""
    log.error("planning booking %s failed %d times, so it is refused", row.id, MOST_ATTEMPTS)
    if row.changing:
        refuse_change(context, row, Rejection.PLANNING_FAILED)
        return
    verdict, ids = Verdict(Rejection.PLANNING_FAILED), filter(None, [row.id, row.paired_with])
    with context.engine.begin() as connection:
        halves = bookings.by_ids(connection, ids, lock=True)
        for half in halves:
            store_verdict(context, connection, half, verdict)
        publish_verdicts(context, connection, row.network_id, [(half, verdict) for half in halves])


def _decide_batch(
    trials: Trials, key: DayKey, queue: Sequence[Row], waiting: int
) -> list[tuple[Row, Verdict]]:
    rides, decided = trials.dispatcher(key.service_date).rides, []
    batch = Deadline.after(BATCH_SECONDS, time.monotonic)
    for row in takewhile(lambda row: not (row.changing or row.paired_with), queue):
        if row.id in rides:
            raise StalePlanError
        deadline = (
            deadline_for(trials.context, key, waiting) if trials.budget else trials.deadline()
        )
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
