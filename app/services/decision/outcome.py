"""Reaching the verdict on one wish, and storing it."""

import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, replace
from datetime import date, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.domain.booking import Rejection, Ride
from app.domain.conditions import AS_PROMISED, RideState
from app.planning.budget import Deadline, Effort, Stage
from app.planning.day_planner import DayPlanner, Decision, Replanning
from app.services.auth import audit
from app.services.auth.caller import SYSTEM
from app.services.booking.alternatives import find_alternatives
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_models import Grounds, Offer
from app.services.core.context import Context
from app.services.core.isolation import watchdog
from app.services.day.day_choice import BOUND_TO_THE_DAY, most_telling, wishes_to_try
from app.services.day.days import StalePlanError, lock_unchanged
from app.services.day.refusals import grounds_for, parallel_connection
from app.services.day.working_copy import WorkingCopy
from app.services.day.writing import DayUpdate, commit_day
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.db.tables import Row


class Outcome(NamedTuple):
    result: Ride | Rejection
    replanning: Replanning = Replanning(Stage.RULES)
    seconds: float = 0
    alternatives: Sequence[Offer] = ()
    service_date: date | None = None  # of the ride, if it may be another than the booking's
    grounds: Grounds = Grounds()

    @property
    def reason(self) -> Rejection | None:
        return self.result if isinstance(self.result, Rejection) else None

    def day_of(self, row: Row) -> date:
        return self.service_date or row.service_date


def reach_outcome(
    working_copy: WorkingCopy,
    row: Row,
    wish: Wish,
    deadline: Deadline,
    state: RideState = AS_PROMISED,
) -> Outcome:
    """Accept a booking on the first day that can carry it, or reject it and find alternatives.

    An accepted ride stays in the working copy of its day. `state` holds its pin and its flag.
    """
    started, reason, replanning = time.monotonic(), None, Replanning(Stage.RULES)
    if parallel_connection(working_copy, wish):
        reason = Rejection.PARALLEL_SERVICE
    for moved in () if reason else wishes_to_try(working_copy, wish):
        decision = _decide(working_copy, row, moved, deadline, state)
        if isinstance(decision.result, Ride):
            seconds = time.monotonic() - started
            return Outcome(decision.result, decision.replanning, seconds, (), moved.service_date)
        if (reason := most_telling(reason, decision.result)) is decision.result:
            replanning = decision.replanning
        if reason not in BOUND_TO_THE_DAY:
            break
    assert reason
    others = find_alternatives(working_copy, wish, reason)
    grounds = grounds_for(working_copy, wish, reason)
    return Outcome(reason, replanning, time.monotonic() - started, others, grounds=grounds)


def _decide(
    working_copy: WorkingCopy, row: Row, wish: Wish, deadline: Deadline, state: RideState
) -> Decision:
    day, planner = working_copy.day(wish.service_date), working_copy.planner(wish.service_date)
    if state.pinned and all(duty.vehicle.id != state.pinned for duty in day.duties):
        return Decision(Rejection.NO_VEHICLE_FREE, Replanning(Stage.RULES))
    booking = wish.booking(row.id, day.network.zone)
    with watchdog.expecting(working_copy.budget):
        set_state(planner, row.id, state)
        decision = planner.decide(booking, deadline, effort_for(working_copy, row))
        if isinstance(decision.result, Rejection):
            set_state(planner, row.id, AS_PROMISED)
    return decision


def effort_for(working_copy: WorkingCopy, row: Row) -> Effort:
    return Effort(working_copy.method, row.sequence, working_copy.context.settings.search_threads)


def set_state(planner: DayPlanner, booking_id: str, state: RideState) -> None:
    """Give a ride its pin, flag and limits. Unless it has them already, this reloads the day."""
    if planner.conditions.of_ride(booking_id) != state:
        conditions = planner.conditions.without(booking_id)
        if state != AS_PROMISED:
            conditions = replace(conditions, rides={**conditions.rides, booking_id: state})
        planner.restore(planner.save()._replace(conditions=conditions))


def _entwined(working_copy: WorkingCopy, dates: Iterable[date]) -> set[date]:
    """Add the days that must be committed together with these.

    A day that has taken over rides of the next is stored with that one, or not at all.
    """
    found, pairs = set(dates), [{on, on + timedelta(1)} for on in working_copy.taken_over.values()]
    while more := [pair for pair in pairs if len(pair & found) == 1]:
        found.update(*more)
    return found


def lock_days(connection: sa.Connection, working_copy: WorkingCopy, dates: Iterable[date]) -> None:
    """Lock days in the one order that rules out deadlocks. A day that is new is stored first."""
    days = [
        working_copy.day(service_date) for service_date in sorted(_entwined(working_copy, dates))
    ]
    for day in days:
        if not day.version:
            plans.ensure(connection, day.key)
    for day in days:
        head = lock_unchanged(connection, day)
        if working_copy.context.catalogue.of_head(connection, day.key, head) is not day.network:
            raise StalePlanError


def commit_days(
    connection: sa.Connection,
    working_copy: WorkingCopy,
    dates: Iterable[date],
    replaced: Collection[str] = (),
) -> None:
    """Commit the locked days, the latest first: a day may take time that the next one gives up."""
    dates = _entwined(working_copy, dates)
    moved = {id_: on for id_, on in working_copy.taken_over.items() if on in dates}
    for id_, on in moved.items():
        promise = working_copy.planner(on).rides[id_].promise
        bookings.update(connection, id_, service_date=on, **asdict(promise))
    for service_date in sorted(dates, reverse=True):
        day = working_copy.day(service_date)
        update = DayUpdate.of(day, working_copy.planner(service_date), {*replaced, *moved})
        commit_day(working_copy.context, connection, day, update)


def store_outcome(context: Context, connection: sa.Connection, row: Row, outcome: Outcome) -> None:
    alternatives = to_jsonable_python(outcome.alternatives)
    if not bookings.decide(connection, row.id, outcome.result, context.now(), alternatives):
        raise StalePlanError  # it was cancelled meanwhile
    if grounds := outcome.grounds.stored():
        bookings.update(connection, row.id, grounds=grounds)
    if outcome.day_of(row) != row.service_date:
        bookings.update(connection, row.id, service_date=outcome.service_date)


def publish_outcomes(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    decided: Iterable[tuple[Row, Outcome]],
) -> None:
    by_action = defaultdict(list)
    for row, outcome in decided:
        action = "booking.rejected" if outcome.reason else "booking.accepted"
        _record(context, connection, row, action, outcome.reason)
        by_action[action].append(row.id)
    for action, ids in by_action.items():
        announce(context, connection, network_id, ids, action)


def publish(
    context: Context, connection: sa.Connection, row: Row, action: str, reason: str | None
) -> None:
    _record(context, connection, row, action, reason)
    announce(context, connection, row.network_id, [row.id], action)


def _record(
    context: Context, connection: sa.Connection, row: Row, action: str, reason: str | None
) -> None:
    details = {"reason": reason} if reason else {}
    audit.record(context, connection, SYSTEM, row.network_id, action, row.id, **details)
