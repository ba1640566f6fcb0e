"""Brings a stored day up to date with its reports, its silences and the operator's requests."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from typing import Any

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.network import Network
from app.domain.reports import Phase, Report, ReportKind
from app.domain.standing import overdue_at
from app.domain.times import HOUR, to_seconds
from app.planning.budget import Deadline, Effort, Stage
from app.planning.day_planner import Replanning
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, Response, is_troubled, recover
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.core.isolation import in_a_fork
from app.services.day.days import (
    StalePlanError,
    attempts,
    lock_unchanged,
    log_replanning,
    read_day,
)
from app.services.day.writing import DayUpdate, changes, commit_day
from app.store.booking import bookings
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

MAX_OVERTIME = 3 * HOUR  # after the last shift, silence is a phone that was switched off
RETRY_AFTER = timedelta(seconds=30)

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


def to_reports(day: Day, rows: Sequence[Row]) -> list[Report]:
    date, zone = day.key.service_date, day.network.zone
    places = {
        (vehicle, known_as.id): index
        for vehicle in {row.vehicle_id for row in rows}
        for index, known_as in enumerate(day.visit_ids.get(vehicle, ()))
    }
    return [
        Report(
            vehicle=row.vehicle_id,
            kind=ReportKind(row.kind),
            at=to_seconds(row.at, date, zone),
            heard_at=to_seconds(row.received_at, date, zone),
            visit=places.get((row.vehicle_id, row.visit_id)),
            riders=tuple(row.riders),
            stop=row.stop,
            phase=row.phase and Phase(row.phase),
            until=row.planned + row.seconds if row.phase else 0,
            fresh=not row.applied,
        )
        for row in rows
    ]


def load_reported_day(context: Context, key: DayKey) -> tuple[Day, Sequence[Row]]:
    with snapshot(context.engine) as connection:
        return read_day(context, connection, key), reports.of_day(connection, key)


def plan_recovery(
    context: Context,
    day: Day,
    rows: Sequence[Row],
    spare: float,
    network: Network | None = None,
    **requests: Any,
) -> DayRecovery:
    """Work out a recovery, outside a transaction. `requests` are fields of `RecoveryInput`."""
    started, budget = time.monotonic(), context.settings.decision_seconds
    network, date = network or day.network, day.key.service_date
    inputs = RecoveryInput(
        network.duties(date), network.closures(date), to_reports(day, rows), **requests
    )
    before = Situation(day.network, day.duties, day.plan, day.rides, day.conditions)
    horizon = day.horizon(context, budget + spare)
    deadline, effort = Deadline.after(budget, time.monotonic), Effort(seed=day.version)
    respond = partial(recover, router_for(network), before, inputs, horizon, deadline, effort)
    after, no_shows = respond(Response.WAIT)
    if is_troubled(after):  # if the search fails, passengers must still learn their new times
        replanned = in_a_fork(lambda: _outcome(respond(Response.REPLAN).situation), budget)
        after = replace(after, **replanned or {})
    applied = [row.id for row in rows if not row.applied]
    return DayRecovery(day, after, no_shows, applied, horizon, time.monotonic() - started)


def _outcome(after: Situation) -> dict[str, Any]:
    """All but the network, which is large, and known by its identity."""
    return {name: value for name, value in vars(after).items() if name != "network"}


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
    day = replace(before, plan=dict(before.plan), visit_ids=dict(before.visit_ids))
    day.network, day.duties = after.network, after.duties
    if edited or changed or after.conditions != before.conditions:
        touched = _concerned(before, after)
        update = DayUpdate(
            changed, after.rides, after.conditions, touched, may_change_past=True, is_delay=True
        )
        commit_day(context, connection, day, update)
        announce(context, connection, key.network_id, recovery.no_shows)
    if changed:
        replanning = Replanning(Stage.SEARCH, changed)
        log_replanning(context, connection, day, replanning, recovery.seconds)
    _plan_next_recovery(context, connection, day)


def _concerned(before: Day, after: Situation) -> set[str]:
    """The rides whose promise, flags or progress have changed."""
    old, new = before.conditions, after.conditions
    concerned = {id_ for id_, ride in after.rides.items() if ride != before.rides[id_]}
    concerned |= {id_ for id_ in {**old.rides, **new.rides} if old.of_ride(id_) != new.of_ride(id_)}
    for vehicle, state in new.vehicles.items():
        visits = after.plan.get(vehicle, ())
        for step in range(old.of_vehicle(vehicle).steps, state.steps):
            concerned.update(visits[step // 2].board if step % 2 else visits[step // 2].alight)
    return concerned


def _plan_next_recovery(context: Context, connection: sa.Connection, day: Day) -> None:
    last_shift = max((duty.end for duty in day.network.duties(day.key.service_date)), default=0)
    dues = [overdue_at(day.plan.get(id_, ()), own) for id_, own in day.conditions.vehicles.items()]
    due = min((due for due in dues if due is not None), default=None)
    moment = None if due is None or due > last_shift + MAX_OVERTIME else day.instant(due)
    if reports.of_day(connection, day.key, applied=False):  # they came in meanwhile
        moment = context.now()
    plans.update(connection, day.key, review_at=moment)


def recover_day(
    context: Context,
    key: DayKey,
    plan: Callable[[Day, Sequence[Row], float], DayRecovery],
    store: Callable[[sa.Connection, DayRecovery], None] | None = None,
) -> None:
    """Plan and commit a change that may make rides late, and try again after a lost race."""
    for spare in attempts(context, key):
        recovery = plan(*load_reported_day(context, key), spare)
        with suppress(StalePlanError):
            with context.engine.begin() as connection:
                lock_unchanged(connection, recovery.day)
                if store:
                    store(connection, recovery)
                commit_recovery(context, connection, recovery, edited=store is not None)
            return


def apply_reports(context: Context, key: DayKey) -> None:
    """Apply a day's new reports and notice overdue ones. A failure here holds up no booking."""
    with context.engine.connect() as connection:
        head = plans.head(connection, key)
    if head is None or head.review_at is None or head.review_at > context.now():
        return
    try:
        recover_day(context, key, partial(plan_recovery, context))
        context.send_for_day("improve", key)
    except OUTAGE:
        raise  # the reports stay due
    except Exception:
        log.exception("the recovery of %s failed; its reports are kept for the next", key)
        with context.engine.begin() as connection:
            plans.update(connection, key, review_at=context.now() + RETRY_AFTER)
