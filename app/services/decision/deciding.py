"""Decides the pending bookings of a network-day: live ones before bulk, and oldest first."""

import logging
import time
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple
from uuid import UUID, uuid4

from app.domain.booking import Rejection
from app.planning.budget import Deadline, Method
from app.services.core.context import Context
from app.services.day.days import StalePlanError, log_replanning
from app.services.day.recovery import apply_reports
from app.services.day.working_copy import WorkingCopy
from app.services.decision.deciding_changes import decide_change, refuse_change
from app.services.decision.deciding_returns import decide_return_trip
from app.services.decision.decision_budget import (
    QueueWatch,
    budget_for,
    count_held_up,
    shrinking_deadline,
)
from app.services.decision.outcome import (
    Outcome,
    commit_days,
    lock_days,
    publish_outcomes,
    reach_outcome,
    store_outcome,
)
from app.store.booking import bookings, waiting
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row

TURN_SECONDS = 1  # after this, other network-days get their turn
MAX_TURN_SECONDS = 6  # after this, the sweep does
LEASE_SPARE_SECONDS = 5
BATCH_SECONDS = 0.1  # after this, what is decided is committed
MAX_BATCH = 50
# After a failure the next attempt does without SCIP, and the later ones without search too.
ATTEMPTS_WITH_SEARCH, MAX_ATTEMPTS = 2, 4

log = logging.getLogger(__name__)


class _Claim(NamedTuple):
    queue: Sequence[Row]
    attempt: int  # at its oldest booking, from 1


class Decider:
    def __init__(self, context: Context) -> None:
        self._context = context

    def apply_reports_in_turn(self, key: DayKey) -> None:
        """Apply the day's reports, unless someone has its lease and will ask again afterwards.

        Else a stream of reports would make an edit, or another worker's decision, start again.
        """
        with self._context.engine.connect() as connection:
            head = plans.head(connection, key)
        if head and head.review_at and head.review_at <= self._context.now() and not head.leased:
            apply_reports(self._context, key)

    def decide_bookings(self, key: DayKey) -> None:
        """Decide the day's waiting bookings, for one turn. Apply its reports first.

        A turn holds one batch of bulk bookings at most, so whatever came meanwhile goes next.
        """
        context, holder = self._context, uuid4()
        started, has_failed = time.monotonic(), False
        if (claim := self._claim(key, holder)) is None:
            return  # the lease's holder looks for bookings again when it is done
        try:
            while claim and claim.queue:
                has_failed |= claim.attempt > 1  # any booking of that batch may have been the cause
                self._attempt(key, claim, batch=1 if has_failed else MAX_BATCH)
                is_over = claim.queue[0].bulk or self._is_turn_over(time.monotonic() - started)
                claim = None if is_over else self._claim(key, holder)
        finally:
            with context.engine.begin() as connection:
                plans.release_lease(connection, key, holder)
        self._pass_on(key)

    def _pass_on(self, key: DayKey) -> None:
        """Send the messages for what is left, on this day and in the network's bulk."""
        context = self._context
        with context.engine.connect() as connection:
            has_live = waiting.count_live(connection, key, at_most=1) > 0
            bulk_day = waiting.first_bulk_day(connection, key.network_id)
            has_reports = key in plans.days_to_recover(connection, context.now())
        if has_reports:
            context.send_for_day("apply_reports", key)
        if bulk_day != key:
            context.send_for_day("decide" if has_live else "improve", key)
        if bulk_day:
            context.send_for_day("decide", bulk_day)

    def _is_turn_over(self, seconds: float) -> bool:
        """Whether to make way for another day.

        Not while every day has a worker: trading days would only make each catch up.
        """
        if not TURN_SECONDS <= seconds < MAX_TURN_SECONDS:
            return seconds >= TURN_SECONDS
        with self._context.engine.connect() as connection:
            return count_held_up(self._context, connection) > 0

    def _claim(self, key: DayKey, holder: UUID) -> _Claim | None:
        """Take the lease and read the queue.

        Returns None if another worker has the lease. The attempt is counted now, as it may crash.
        """
        seconds = self._context.settings.decision_seconds + LEASE_SPARE_SECONDS
        with self._context.engine.begin() as connection:
            if plans.take_lease(connection, key, holder, seconds) is None:
                return None
            queue = bookings.pending(connection, key, MAX_BATCH)
            queue = [row for row in queue if row.bulk == queue[0].bulk]
            attempt = plans.count_attempt(connection, key, _subject(queue[0])) if queue else 0
            return _Claim(queue, attempt)

    def _attempt(self, key: DayKey, claim: _Claim, batch: int) -> None:
        try:
            if claim.attempt > MAX_ATTEMPTS:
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
        with WorkingCopy(context, key.network_id, budget, method) as working_copy:
            if oldest.changing:
                decide_change(working_copy, oldest)
            elif oldest.paired_with:
                decide_return_trip(working_copy, oldest)
            else:
                _commit_batch(
                    working_copy, key, _decide_batch(working_copy, key, queue[:batch], len(queue))
                )


def _subject(row: Row) -> str:
    return str(row.change["id"] if row.changing else row.id)


def _give_up(context: Context, row: Row) -> None:
    """Answer without the planner, so that the bookings behind this one get their turn."""
    log.error("planning booking %s failed %d times, so it is refused", row.id, MAX_ATTEMPTS)
    if row.changing:
        refuse_change(context, row, Rejection.PLANNING_FAILED)
        return
    outcome, ids = Outcome(Rejection.PLANNING_FAILED), filter(None, [row.id, row.paired_with])
    with context.engine.begin() as connection:
        halves = bookings.by_ids(connection, ids, lock=True)
        for half in halves:
            store_outcome(context, connection, half, outcome)
        publish_outcomes(context, connection, row.network_id, [(half, outcome) for half in halves])


def _decide_batch(
    working_copy: WorkingCopy, key: DayKey, queue: Sequence[Row], queued: int
) -> list[tuple[Row, Outcome]]:
    rides, decided = working_copy.planner(key.service_date).rides, []
    batch = Deadline.after(BATCH_SECONDS, time.monotonic)
    with QueueWatch(working_copy.context, key, queued, bulk=queue[0].bulk) as watch:
        for row in takewhile(lambda row: not (row.changing or row.paired_with), queue):
            if row.id in rides:
                raise StalePlanError
            deadline = working_copy.deadline()
            if working_copy.budget:
                deadline = shrinking_deadline(working_copy.context, watch.waiting)
            decided.append((row, reach_outcome(working_copy, row, Wish.of(row), deadline)))
            if not batch.left():
                break
    return decided


def _commit_batch(
    working_copy: WorkingCopy, key: DayKey, decided: Sequence[tuple[Row, Outcome]]
) -> None:
    context, day = working_copy.context, working_copy.day(key.service_date)
    dates = {outcome.day_of(row) for row, outcome in decided if not outcome.reason}
    with context.engine.begin() as connection:
        lock_days(connection, working_copy, {key.service_date, *dates})
        for row, outcome in decided:
            store_outcome(context, connection, row, outcome)
            log_replanning(context, connection, day, outcome.replanning, outcome.seconds, row.id)
        commit_days(connection, working_copy, dates)
        publish_outcomes(context, connection, key.network_id, decided)
    for other in dates - {key.service_date}:
        context.send_for_day("improve", key._replace(service_date=other))
