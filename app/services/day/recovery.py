"""Brings a stored day up to date with its reports, its silences and the operator's requests."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

import sqlalchemy as sa

from app.domain.network import Network
from app.planning.budget import Deadline, Effort
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, recover, replan, rides_to_help
from app.planning.recovery.replanner import can_be_helped, late_rides
from app.planning.recovery.rescue import rides_to_rescue
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.day.carry_over import moved_on
from app.services.day.day_moves import move_to_other_days
from app.services.day.days import (
    StalePlanError,
    attempts,
    lock_unchanged,
    read_day,
)
from app.services.day.news import load_news
from app.services.day.recovery_writing import DayRecovery, commit_recovery
from app.services.day.replanning_apart import replan_apart
from app.services.day.spare_hours import find_spare_hours
from app.services.day.stored_reports import last_heard, restored_rides, taken_back, to_reports
from app.store.booking.waiting import count_live
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

RETRY_AFTER = timedelta(seconds=30)
# A search costs more on a larger day, so there it waits for other delays to join it.
RIDES_PER_SECOND_OF_PAUSE, MAX_PAUSE_SECONDS = 60, 20
# With so many bookings waiting, late rides wait too. Else a bad day's searches leave no turn.
BACKLOG, BACKLOG_PAUSE = 3, timedelta(seconds=5)

log = logging.getLogger(__name__)


def load_reported_day(context: Context, key: DayKey) -> tuple[Day, Sequence[Row]]:
    with snapshot(context.engine) as connection:
        return read_day(context, connection, key), reports.of_day(connection, key)


def plan_recovery(
    context: Context,
    day: Day,
    rows: Sequence[Row],
    spare: float,
    network: Network | None = None,
    retrying: int | None = None,
    **requests: Any,
) -> DayRecovery:
    """Work out a recovery, outside a transaction. `requests` are fields of `RecoveryInput`.

    Reports that have failed to apply are left out, but for the one with the id `retrying`.
    """
    started, budget = time.monotonic(), context.settings.decision_seconds
    network, date = network or day.network, day.key.service_date
    rows = [row for row in rows if row.retry_at is None or row.id == retrying]
    standing, gone = to_reports(day, rows), taken_back(day, rows)
    with context.engine.connect() as connection:
        restored = restored_rides(connection, day, gone, standing)
        heard = last_heard(connection, day) if rows or day.conditions.vehicles else {}
        requests["moved_on"] = moved_on(connection, day)
    requests |= {"taken_back": gone, "restored": restored, "heard": heard}
    inputs = RecoveryInput(network.duties(date), network.closures(date), standing, **requests)
    before = day.situation()
    horizon = day.horizon(context, budget + spare)
    deadline, effort = Deadline.after(budget, time.monotonic), Effort(seed=day.version)
    router = router_for(network)
    after, no_shows = recover(router, before, inputs, horizon, deadline, effort, Response.WAIT)
    troubled = rides_to_help(before, after, inputs)
    pause = _pause_before_search(after, troubled, horizon)
    if not pause and can_be_helped(after, horizon, troubled):
        inputs = replace(inputs, spare_hours=find_spare_hours(context, day.key, after))
        search = partial(replan, router, before, after, inputs, horizon, deadline, effort)
        # If the search fails, passengers must still learn their new times.
        after = replan_apart(context, search, after, (day, horizon)) or after
    if inputs.rescue_only and late_rides(after):
        pause = pause or BACKLOG_PAUSE
    applied, seconds = [row.id for row in rows if not row.applied], time.monotonic() - started
    is_full = inputs.news_of is None
    return DayRecovery(day, after, no_shows, applied, horizon, seconds, heard, is_full, pause)


def _pause_before_search(day: Situation, troubled: set[str] | None, now: int) -> timedelta | None:
    """How long rides that are newly late may wait for help. One without a vehicle does not."""
    if not troubled or rides_to_rescue(day, now, troubled):
        return None
    return timedelta(seconds=min(len(day.rides) // RIDES_PER_SECOND_OF_PAUSE, MAX_PAUSE_SECONDS))


def recover_day(
    context: Context,
    key: DayKey,
    plan: Callable[[Day, Sequence[Row], float], DayRecovery],
    store: Callable[[sa.Connection, DayRecovery], None] | None = None,
) -> None:
    """Plan and commit a change that may make rides late, and try again after a lost race."""
    _until_committed(
        context, key, lambda spare: plan(*load_reported_day(context, key), spare), store
    )


def _until_committed(
    context: Context,
    key: DayKey,
    plan: Callable[[float], DayRecovery | None],
    store: Callable[[sa.Connection, DayRecovery], None] | None = None,
) -> None:
    for spare in attempts(context, key):
        if (recovery := plan(spare)) is None:
            return
        with suppress(StalePlanError):
            with context.engine.begin() as connection:
                lock_unchanged(connection, recovery.day)
                if store:
                    store(connection, recovery)
                commit_recovery(context, connection, recovery, edited=store is not None)
            break
    assert recovery
    move_to_other_days(context, key, recovery.after, _to_move(recovery))


def _to_move(recovery: DayRecovery) -> list[str]:
    """After taps and delays, only rides whose state has changed are offered to another day.

    One that is merely late first waits for its own day's search.
    """
    before, states = recovery.day.conditions, recovery.after.conditions.rides
    return [
        id_
        for id_, own in states.items()
        if (recovery.is_full or own != before.of_ride(id_))
        and (own.shortfall or not recovery.search_within)
    ]


def apply_reports(context: Context, key: DayKey) -> None:
    """Apply a day's new reports and notice overdue ones. A failure here holds up no booking."""
    with context.recovery_turns.at(key):  # or all but one would lose the race, and start again
        _apply_due_reports(context, key)


def _is_due(context: Context, key: DayKey) -> bool:
    with context.engine.connect() as connection:
        head = plans.head(connection, key)
    return bool(head and head.review_at and head.review_at <= context.now())


def _apply_due_reports(context: Context, key: DayKey) -> None:
    if not _is_due(context, key):
        return
    rows: list[Row] = []

    def succeeds(retrying: int | None = None) -> bool:
        def plan(spare: float) -> DayRecovery | None:
            if spare and not _is_due(context, key):
                return None  # the winner of the race has done this work
            day, rows[:], vehicles = load_news(context, key)
            with context.engine.connect() as connection:
                is_behind = count_live(connection, key, at_most=BACKLOG) >= BACKLOG
            scope: dict[str, Any] = {"news_of": vehicles, "rescue_only": is_behind}
            return plan_recovery(context, day, rows, spare, retrying=retrying, **scope)

        try:
            _until_committed(context, key, plan)
        except OUTAGE:
            raise  # the reports stay due
        except Exception:
            log.exception("the recovery of %s failed; its reports are kept for the next", key)
            return False
        return True

    if not succeeds():  # set the new reports aside, so that each is tried alone
        fresh = [row.id for row in rows if not row.applied and row.retry_at is None]
        _set_aside(context, fresh, timedelta(0))
        if not (fresh and succeeds()):
            with context.engine.begin() as connection:
                again = context.now() + RETRY_AFTER
                plans.update(connection, key, review_at=again, full_review_at=again)
            return
    for row in [row for row in rows if row.retry_at and row.retry_at <= context.now()]:
        if not succeeds(row.id):  # the pause doubles
            _set_aside(context, [row.id], max(RETRY_AFTER, context.now() - row.received_at))
    context.send_for_day("improve", key)


def _set_aside(context: Context, ids: Sequence[int], pause: timedelta) -> None:
    with context.engine.begin() as connection:
        reports.set_aside(connection, ids, context.now() + pause)
