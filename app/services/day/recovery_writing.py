"""Stores what a recovery makes of a day, and sets when the day is next looked at."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.conditions import ON_SCHEDULE
from app.domain.reports import Heard
from app.domain.standing import steps_done
from app.domain.times import HOUR
from app.planning.budget import Stage
from app.planning.day_planner import Replanning
from app.planning.recovery.draft import Situation
from app.planning.recovery.rescue import rides_to_rescue
from app.planning.recovery.silence import next_look
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.carry_over import hand_over
from app.services.day.days import (
    StalePlanError,
    log_replanning,
)
from app.services.day.writing import DayUpdate, changes, commit_day
from app.store.booking import bookings
from app.store.day import plans, reports

MAX_OVERTIME = 3 * HOUR  # after the last shift, silence is a phone that was switched off
RESCUE_AGAIN_AFTER = timedelta(minutes=2)  # for a ride that still has no vehicle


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
    if recovery.search_within or not recovery.is_full:
        plans.keep_full_recovery_due(connection, recovery.day.key, again)
