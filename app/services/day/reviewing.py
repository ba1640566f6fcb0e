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
from app.planning.dispatcher import Replanning
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import News, Response, is_troubled, recover
from app.services.booking_view.announcing import announce
from app.services.core.containment import in_a_fork
from app.services.core.context import Context
from app.services.day.days import (
    Day,
    StalePlanError,
    attempts,
    changes,
    lock_unchanged,
    log_replanning,
    read_day,
    router_for,
    write_day,
)
from app.store.booking import bookings
from app.store.day import plans, reports
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

LONGEST_OVERTIME = 3 * HOUR  # after the last shift, silence is a phone that was switched off
RETRY_AFTER = timedelta(seconds=30)

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Revision:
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
        (vehicle, mark.id): index
        for vehicle in {row.vehicle_id for row in rows}
        for index, mark in enumerate(day.marks.get(vehicle, ()))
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


def revise(
    context: Context,
    day: Day,
    rows: Sequence[Row],
    spare: float,
    network: Network | None = None,
    **requests: Any,
) -> Revision:
    """Replan outside a transaction. `requests` are the fields of `News` that concern rides."""
    started, budget = time.monotonic(), context.settings.decision_seconds
    network, date = network or day.network, day.key.service_date
    news = News(network.duties(date), network.closures(date), to_reports(day, rows), **requests)
    before = Situation(day.network, day.duties, day.plan, day.rides, day.conditions)
    horizon = day.horizon(context, budget + spare)
    deadline, effort = Deadline.after(budget, time.monotonic), Effort(seed=day.version)
    respond = partial(recover, router_for(network), before, news, horizon, deadline, effort)
    after, no_shows = respond(Response.WAIT)
    if is_troubled(after):  # if the search fails, passengers must still learn their new times
        replanned = in_a_fork(lambda: _outcome(respond(Response.REPLAN).situation), budget)
        after = replace(after, **replanned or {})
    applied = [row.id for row in rows if not row.applied]
    return Revision(day, after, no_shows, applied, horizon, time.monotonic() - started)


def _outcome(after: Situation) -> dict[str, Any]:
    """All but the network, which is large, and known by its identity."""
    return {name: value for name, value in vars(after).items() if name != "network"}


def is_outdated(context: Context, revision: Revision) -> bool:
    """Whether vehicles may have set off for visits that it took to be open."""
    day = revision.day
    begun = day.now(context) > max(revision.horizon, -HOUR)
    return begun and bool(changes(day.plan, revision.after.plan))


def commit_revision(
    context: Context, connection: sa.Connection, revision: Revision, *, edited: bool = False
) -> None:
    """In a transaction that has locked the day. `edited`: its network or a promise has changed."""
    if is_outdated(context, revision):
        raise StalePlanError
    before, after = revision.day, revision.after
    key, changed = before.key, changes(before.plan, after.plan)
    reports.mark_applied(connection, revision.applied)
    for booking in revision.no_shows:
        bookings.close(connection, booking, Status.NO_SHOW, context.now())
    day = replace(before, plan=dict(before.plan), marks=dict(before.marks), **_fields(after))
    if edited or changed or after.conditions != before.conditions:
        plans.write_conditions(connection, key, after.conditions)
        write_day(context, connection, day, changed, _concerned(before, after), disturbed=True)
        announce(context, connection, key.network_id, revision.no_shows)
    if changed:
        replanning = Replanning(Stage.SEARCH, changed)
        log_replanning(context, connection, day, replanning, revision.seconds)
    _plan_next_review(context, connection, day)


def _fields(after: Situation) -> dict[str, Any]:
    return {name: getattr(after, name) for name in ("network", "duties", "rides", "conditions")}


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


def _plan_next_review(context: Context, connection: sa.Connection, day: Day) -> None:
    last_shift = max((duty.end for duty in day.network.duties(day.key.service_date)), default=0)
    dues = [overdue_at(day.plan.get(id_, ()), own) for id_, own in day.conditions.vehicles.items()]
    due = min((due for due in dues if due is not None), default=None)
    moment = None if due is None or due > last_shift + LONGEST_OVERTIME else day.instant(due)
    if reports.of_day(connection, day.key, applied=False):  # they came in meanwhile
        moment = context.now()
    plans.update(connection, day.key, review_at=moment)


def revise_day(
    context: Context,
    key: DayKey,
    plan: Callable[[Day, Sequence[Row], float], Revision],
    store: Callable[[sa.Connection, Revision], None] | None = None,
) -> None:
    """Like `change_day`, for a change that may make rides late."""
    for spare in attempts(context, key):
        revision = plan(*load_reported_day(context, key), spare)
        with suppress(StalePlanError):
            with context.engine.begin() as connection:
                lock_unchanged(connection, revision.day)
                if store:
                    store(connection, revision)
                commit_revision(context, connection, revision, edited=store is not None)
            return


def review_if_due(context: Context, key: DayKey) -> None:
    """Apply new reports and overdue ones. A failure here holds up no booking."""
    with context.engine.connect() as connection:
        head = plans.head(connection, key)
    if head is None or head.review_at is None or head.review_at > context.now():
        return
    try:
        revise_day(context, key, partial(revise, context))
    except OUTAGE:
        raise  # the review stays due
    except Exception:
        log.exception("the review of %s failed; its reports are kept for the next", key)
        with context.engine.begin() as connection:
            plans.update(connection, key, review_at=context.now() + RETRY_AFTER)
