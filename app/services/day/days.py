"""Loads a network-day for planning, and commits what the planner made of it."""

import math
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from uuid import uuid4

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.check import check_past
from app.domain.conditions import Conditions
from app.domain.errors import ConflictError
from app.domain.marks import Mark, carry_marks
from app.domain.network import Network
from app.domain.plan import Plan, Visits, changed_riders
from app.domain.shift import Duty
from app.domain.standing import overdue_at
from app.domain.times import to_instant, to_seconds
from app.planning.dispatcher import Dispatcher, Replanning, Saved
from app.planning.routes.router import Router
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.store.booking import bookings
from app.store.day import plans, replannings
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

COMMIT_SECONDS = 2  # allowed for loading and storing, on top of the computing budget
MOST_ATTEMPTS = 30
HOLD_SECONDS = 5

router_for = lru_cache(maxsize=64)(Router)


class StalePlanError(Exception):
    """The day changed, or time went by, while a plan was computed. Compute it again."""


@dataclass
class Day:
    """A network-day as it was stored at `version`."""

    key: DayKey
    version: int
    network: Network
    duties: tuple[Duty, ...]  # as they are worked
    plan: dict[str, Visits]
    rides: dict[str, Ride]
    conditions: Conditions
    marks: dict[str, list[Mark]]

    def instant(self, seconds: int) -> datetime:
        return to_instant(seconds, self.key.service_date, self.network.zone)

    def now(self, context: Context) -> int:
        return to_seconds(context.now(), self.key.service_date, self.network.zone)

    def horizon(self, context: Context, budget: float) -> int:
        """The moment by which a plan that takes `budget` seconds to compute will be stored."""
        return self.now(context) + math.ceil(budget) + COMMIT_SECONDS

    def dispatcher(self, now: int, used: Dispatcher | None = None) -> Dispatcher:
        """A `used` one, of any version of this day, is brought up to date if it can be."""
        router = router_for(self.network)
        if used and used.is_for(router, self.duties):
            used.follow(Saved(self.plan, self.rides, self.conditions, now))
            return used
        return Dispatcher(router, self.duties, self.plan, self.rides, now, self.conditions)


def load_day(context: Context, key: DayKey) -> Day:
    with snapshot(context.engine) as connection:
        return read_day(context, connection, key)


def read_day(
    context: Context, connection: sa.Connection, key: DayKey, *, vehicle: str | None = None
) -> Day:
    """With `vehicle`, only its own visits and rides. Such a day is not for planning."""
    head = plans.head(connection, key)
    network, conditions = (
        context.catalogue.of_head(connection, key, head),
        plans.conditions_of(head),
    )
    if vehicle is None:
        schedules, rides = context.day_cache.read(connection, key, network.zone)
    else:
        schedules = plans.read_schedules(connection, key, [vehicle])
        riders = [id_ for own in schedules.values() for visit in own.visits for id_ in visit.board]
        rides = bookings.rides(connection, key, network.zone, riders) if riders else {}
    return Day(
        key=key,
        version=head.version if head else 0,
        network=network,
        duties=conditions.duties(network, network.duties(key.service_date)),
        plan={name: own.visits for name, own in schedules.items()},
        rides=rides,
        conditions=replace(conditions, closures=network.closures(key.service_date)),
        marks={name: own.marks for name, own in schedules.items()},
    )


def is_current(context: Context, day: Day) -> bool:
    with context.engine.connect() as connection:
        head = plans.head(connection, day.key)
        network = context.catalogue.of_head(connection, day.key, head)
    return day.version == (head.version if head else 0) and day.network is network


def attempts(context: Context, key: DayKey) -> Iterator[float]:
    """One turn for each try at a commit, with the seconds that it may take beyond its budget.

    After a lost race it takes the lease, so that a stream of decisions cannot starve it.
    """
    holder, started = uuid4(), time.monotonic()
    yield 0
    try:
        for _ in range(MOST_ATTEMPTS):
            spare = time.monotonic() - started
            with context.engine.begin() as connection:
                plans.seize_lease(connection, key, holder, HOLD_SECONDS)
            started = time.monotonic()
            yield spare
    finally:
        with suppress(*OUTAGE), context.engine.begin() as connection:  # else it runs out
            plans.release_lease(connection, key, holder)
        context.send_for_day("decide", key)
    raise ConflictError(f"the plan of {key.service_date} keeps changing; try again")


def lock_unchanged(connection: sa.Connection, day: Day) -> Row:
    head = plans.head(connection, day.key, lock=True)
    if head is None or head.version != day.version:
        raise StalePlanError
    return head


def commit_visits(
    context: Context,
    connection: sa.Connection,
    day: Day,
    changed: Plan,
    also_changed: Collection[str] = (),
) -> None:
    """Store checked visits in a transaction that has locked the day, and update `day` to match.

    Write the bookings' own rows first: this tells their passengers. `also_changed` are bookings
    that were withdrawn or replaced.
    """
    now = day.now(context)
    if check_past(day.network, day.duties, day.plan, changed, now, day.conditions, also_changed):
        raise StalePlanError
    write_day(context, connection, day, changed, also_changed)


def commit_dispatcher(
    context: Context,
    connection: sa.Connection,
    day: Day,
    dispatcher: Dispatcher,
    replaced: Collection[str] = (),
) -> None:
    """Like `commit_visits`, for all that a dispatcher has added, removed and moved.

    `replaced` rides were taken out and put in again, perhaps just as they were.
    """
    rides = dispatcher.rides
    withdrawn = {id_ for id_, ride in day.rides.items() if rides.get(id_) != ride}
    withdrawn.update(day.rides.keys() & replaced)
    if withdrawn and day.conditions.rides:  # rides in trouble may have room now
        plans.review_by(connection, day.key, context.now())
    if dispatcher.conditions != day.conditions:
        plans.write_conditions(connection, day.key, dispatcher.conditions)
    day.rides, day.conditions = dict(rides), dispatcher.conditions
    commit_visits(context, connection, day, changes(day.plan, dispatcher.plan()), withdrawn)


def commit_new_rides(
    context: Context, connection: sa.Connection, day: Day, dispatcher: Dispatcher
) -> None:
    """For a dispatcher that has only added rides. Their passengers are not told here."""
    commit_visits(context, connection, day, changes(day.plan, dispatcher.plan()))
    day.rides = dict(dispatcher.rides)


def changes(before: Plan, after: Plan) -> dict[str, Visits]:
    return {
        vehicle: after.get(vehicle, ())
        for vehicle in {**before, **after}
        if after.get(vehicle, ()) != before.get(vehicle, ())
    }


def write_day(
    context: Context,
    connection: sa.Connection,
    day: Day,
    changed: Mapping[str, Visits],
    also_changed: Collection[str],
    *,
    disturbed: bool = False,
) -> None:
    """Every change of a day ends here. `disturbed` counts what moves later as delayed."""
    day.version += 1
    told = set(also_changed)
    for vehicle, visits in changed.items():
        before, marks = day.plan.get(vehicle, ()), day.marks.get(vehicle, ())
        told |= changed_riders(before, visits)
        day.marks[vehicle] = carry_marks(before, marks, visits, day.version, disturbed=disturbed)
        day.plan[vehicle] = visits
        if (due := overdue_at(visits, day.conditions.of_vehicle(vehicle))) is not None:
            plans.review_by(connection, day.key, day.instant(due))
    plans.update(connection, day.key, version=day.version)
    plans.write_schedules(connection, day.key, day.version, changed, day.marks)
    if also_changed:  # a schedule shows more of a ride than its visits
        plans.touch_schedules(connection, day.key, day.version, also_changed)
    announce(context, connection, day.key.network_id, told & day.rides.keys())


def log_replanning(
    context: Context,
    connection: sa.Connection,
    day: Day,
    replanning: Replanning,
    seconds: float,
    booking_id: str | None = None,
) -> None:
    replannings.add(
        connection,
        day.key,
        at=context.now(),
        booking_id=booking_id,
        method=replanning.stage.value,
        seconds=seconds,
        gap=replanning.gap,
        vehicles_changed=len(replanning.visits),
    )
