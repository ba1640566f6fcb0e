"""Brings a stored day up to date with its reports, its silences and the operator's requests."""

import logging
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from typing import Any

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.conditions import ON_SCHEDULE
from app.domain.network import Network
from app.domain.reports import Heard
from app.domain.standing import steps_done
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort, Stage
from app.planning.day_planner import DayPlanner, Replanning
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, recover, replan, rides_to_help
from app.planning.recovery.replanner import can_be_helped
from app.planning.recovery.rescue import rides_to_rescue
from app.planning.recovery.silence import next_look
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.core.isolation import in_a_fork
from app.services.day.carry_over import hand_over, moved_on
from app.services.day.day_moves import move_to_other_days
from app.services.day.days import (
    StalePlanError,
    attempts,
    lock_unchanged,
    log_replanning,
    read_day,
)
from app.services.day.news import load_news
from app.services.day.spare_hours import find_spare_hours
from app.services.day.stored_reports import last_heard, restored_rides, taken_back, to_reports
from app.services.day.writing import DayUpdate, changes, commit_day
from app.store.booking import bookings
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

MAX_OVERTIME = 3 * HOUR  # after the last shift, silence is a phone that was switched off
RETRY_AFTER = timedelta(seconds=30)
RESCUE_AGAIN_AFTER = timedelta(minutes=2)  # for a ride that still has no vehicle
# A search costs more on a larger day, so there it waits for other delays to join it.
RIDES_PER_SECOND_OF_PAUSE, MAX_PAUSE_SECONDS = 60, 20

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class DayRecovery:
    """What a day would become. It holds only until `horizon`."""

    day: Day
    after: Situation
    no_shows: list[str]
    applied: list[int]
    horizon: int
    seconds: float
    heard: Mapping[str, Heard] = field(default_factory=dict)
    is_full: bool = True  # or else it looked only at the vehicles with news
    search_within: timedelta | None = None  # late rides are left to a later, full recovery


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
    before = Situation(day.network, day.duties, day.plan, day.rides, day.conditions)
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
        after = replace(after, **_search_in_a_fork(context, day.key, search, budget) or {})
    applied, seconds = [row.id for row in rows if not row.applied], time.monotonic() - started
    is_full = inputs.news_of is None
    return DayRecovery(day, after, no_shows, applied, horizon, seconds, heard, is_full, pause)


def _pause_before_search(day: Situation, troubled: set[str] | None, now: int) -> timedelta | None:
    """How long rides that are newly late may wait for help. One without a vehicle does not."""
    if not troubled or rides_to_rescue(day, now, troubled):
        return None
    return timedelta(seconds=min(len(day.rides) // RIDES_PER_SECOND_OF_PAUSE, MAX_PAUSE_SECONDS))


def _search_in_a_fork(
    context: Context, key: DayKey, search: Callable[[DayPlanner | None], Situation], budget: float
) -> dict[str, Any] | None:
    """The fork may use up its copy of the planner that this process keeps for the day."""
    kept = context.cached_days.borrow(key)
    try:
        return in_a_fork(lambda: _outcome(search(kept.planner if kept else None)), budget)
    finally:
        context.cached_days.give_back(key, kept)


def _outcome(after: Situation) -> dict[str, Any]:
    """What a search changes. The network and the rides are large, and stay as they are."""
    return {"duties": after.duties, "plan": after.plan, "conditions": after.conditions}


def is_outdated(context: Context, recovery: DayRecovery) -> bool:
    """Whether vehicles may have set off for visits that it took to be open."""
    day = recovery.day
    begun = day.now(context) > max(recovery.horizon, -HOUR)
    return begun and bool(changes(day.plan, recovery.after.plan))


def commit_recovery(
    context: Context, connection: sa.Connection, recovery: DayRecovery, *, edited: bool = False
) -> None:
    """Store a recovery.

    The transaction must have locked the day. `edited` says that its network or a promise has
    changed.
    """
    if is_outdated(context, recovery):
        raise StalePlanError
    before, after = recovery.day, recovery.after
    key, changed = before.key, changes(before.plan, after.plan)
    reports.mark_applied(connection, recovery.applied)
    for booking in recovery.no_shows:
        bookings.close(connection, booking, Status.NO_SHOW, context.now())
    restored = after.rides.keys() - before.rides.keys()
    for booking in restored:
        bookings.update(connection, booking, status=Status.ACCEPTED.value, closed_at=None)
    day = replace(before, plan=dict(before.plan), visit_ids=dict(before.visit_ids))
    day.network, day.duties = after.network, after.duties
    if edited or changed or restored or recovery.no_shows or after.conditions != before.conditions:
        touched = _concerned(before, after, recovery.horizon)
        update = DayUpdate(
            changed, after.rides, after.conditions, touched, may_change_past=True, is_delay=True
        )
        commit_day(context, connection, day, update)
        announce(context, connection, key.network_id, recovery.no_shows)
    if changed:
        replanning = Replanning(Stage.SEARCH, changed)
        log_replanning(context, connection, day, replanning, recovery.seconds)
    _plan_next_recovery(context, connection, day, recovery.heard)
    _plan_next_rescue(context, connection, recovery)
    hand_over(context, connection, before, day)


def _concerned(before: Day, after: Situation, now: int) -> set[str]:
    """The rides whose promise, flags or progress have changed."""
    old, new = before.conditions, after.conditions
    concerned = {id_ for id_, ride in after.rides.items() if ride != before.rides.get(id_)}
    concerned |= {id_ for id_ in {**old.rides, **new.rides} if old.of_ride(id_) != new.of_ride(id_)}
    for vehicle in {**old.vehicles, **new.vehicles}:
        was, state = old.of_vehicle(vehicle), new.of_vehicle(vehicle)
        visits = after.plan.get(vehicle, ())
        steps = {*range(*sorted((was.steps - was.vouched, state.steps - state.vouched)))}
        steps |= {*was.skipped} ^ {*state.skipped}
        if was.reporting != state.reporting:  # the clock has begun or ceased to count
            steps |= {*range(min(was.steps, state.steps), steps_done(visits, ON_SCHEDULE, now))}
        for step in steps & {*range(2 * len(visits))}:
            concerned.update(visits[step // 2].board if step % 2 else visits[step // 2].alight)
        concerned |= {*was.boarded} ^ {*state.boarded}
    return concerned


def _plan_next_recovery(
    context: Context, connection: sa.Connection, day: Day, heard: Mapping[str, Heard]
) -> None:
    last_shift = max((duty.end for duty in day.network.duties(day.key.service_date)), default=0)
    now = day.now(context)
    looks = [
        next_look(day.plan.get(id_, ()), own, heard.get(id_), now)
        for id_, own in day.conditions.vehicles.items()
    ]
    moments = [
        day.instant(at) for at in looks if at is not None and at <= last_shift + MAX_OVERTIME
    ]
    waiting = reports.of_day(connection, day.key, applied=False)  # new meanwhile, or failed
    moments += [row.retry_at or context.now() for row in waiting]
    plans.update(connection, day.key, review_at=min(moments, default=None))


def _plan_next_rescue(context: Context, connection: sa.Connection, recovery: DayRecovery) -> None:
    """Taps and delays help only who is newly in trouble, so the others are tried now and then."""
    is_left = bool(rides_to_rescue(recovery.after, recovery.horizon))
    pause = recovery.search_within or (RESCUE_AGAIN_AFTER if is_left else None)
    again = context.now() + pause if pause else None
    if recovery.is_full:
        plans.update(connection, recovery.day.key, full_review_at=again)
    else:
        plans.keep_full_recovery_due(connection, recovery.day.key, again)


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
    plan: Callable[[float], DayRecovery],
    store: Callable[[sa.Connection, DayRecovery], None] | None = None,
) -> None:
    for spare in attempts(context, key):
        recovery = plan(spare)
        with suppress(StalePlanError):
            with context.engine.begin() as connection:
                lock_unchanged(connection, recovery.day)
                if store:
                    store(connection, recovery)
                commit_recovery(context, connection, recovery, edited=store is not None)
            break
    if not recovery.search_within:
        move_to_other_days(context, key, recovery.after, _to_move(recovery))


def _to_move(recovery: DayRecovery) -> list[str]:
    """After taps and delays, only rides whose state has changed are offered to another day."""
    before, states = recovery.day.conditions, recovery.after.conditions.rides
    return [id_ for id_, own in states.items() if recovery.is_full or own != before.of_ride(id_)]


def apply_reports(context: Context, key: DayKey) -> None:
    """Apply a day's new reports and notice overdue ones. A failure here holds up no booking."""
    with context.engine.connect() as connection:
        head = plans.head(connection, key)
    if head is None or head.review_at is None or head.review_at > context.now():
        return
    rows: list[Row] = []

    def succeeds(retrying: int | None = None) -> bool:
        def plan(spare: float) -> DayRecovery:
            day, rows[:], vehicles = load_news(context, key)
            return plan_recovery(context, day, rows, spare, retrying=retrying, news_of=vehicles)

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
