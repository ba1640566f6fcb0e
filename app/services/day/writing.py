"""The one way in which a day is written: `commit_day`."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Self

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.check import check_past
from app.domain.conditions import Conditions
from app.domain.plan import Plan, Visits, changed_riders
from app.domain.standing import overdue_at
from app.domain.visit_ids import carry_visit_ids
from app.planning.day_planner import DayPlanner
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.carry_over import claim_hours, overruns
from app.services.day.days import StalePlanError
from app.store.day import plans


@dataclass(frozen=True)
class DayUpdate:
    """What a commit changes. Rides and conditions that are None stay as they are."""

    visits: Mapping[str, Visits] = field(default_factory=dict)  # of the vehicles that changed
    rides: Mapping[str, Ride] | None = None
    conditions: Conditions | None = None
    touched: Collection[str] = ()  # rides that were withdrawn, or changed beyond their visits
    may_change_past: bool = False
    is_delay: bool = False  # what moves later counts as delayed

    @classmethod
    def of(cls, day: Day, planner: DayPlanner, replaced: Collection[str] = ()) -> Self:
        """Collect all that a planner has added, removed and moved.

        `replaced` rides were taken out and put in again, perhaps just as they were.
        """
        rides = planner.rides
        touched = {
            id_
            for id_, old in day.rides.items()
            if (new := rides.get(id_)) is not old and new != old
        }
        touched.update(rides.keys() & replaced)
        return cls(changes(day.plan, planner.plan()), rides, planner.conditions, touched)


def changes(before: Plan, after: Plan) -> dict[str, Visits]:
    return {
        vehicle: after.get(vehicle, ())
        for vehicle in {**before, **after}
        if after.get(vehicle, ()) != before.get(vehicle, ())
    }


def commit_day(context: Context, connection: sa.Connection, day: Day, update: DayUpdate) -> None:
    """Store a checked update, tell the passengers concerned, and bring `day` up to date.

    The transaction must have locked the day, and written the bookings' own rows. The passenger
    of a new ride is not told here, but with the decision.
    """
    withdrawn = day.rides.keys() & update.touched
    known = day.rides.keys() | update.touched
    if withdrawn and day.conditions.rides and not update.is_delay:
        plans.recover_by(connection, day.key, context.now())  # rides in trouble may have room now
    if update.conditions is not None and update.conditions != day.conditions:
        plans.write_conditions(connection, day.key, update.conditions)
        day.conditions = update.conditions
    if update.rides is not None:
        day.rides = dict(update.rides)
    if not update.may_change_past and check_past(
        day.network,
        day.duties,
        day.plan,
        update.visits,
        day.now(context),
        day.conditions,
        withdrawn,
    ):
        raise StalePlanError
    overrun = overruns(day, update.visits)
    concerned = _write_schedules(connection, day, update)
    if not update.is_delay:  # a recovery hands its overtime over itself
        claim_hours(context, connection, day, overrun, overruns(day, update.visits))
    announce(context, connection, day.key.network_id, concerned & known & day.rides.keys())


def _write_schedules(connection: sa.Connection, day: Day, update: DayUpdate) -> set[str]:
    """Store the changed schedules, and return the rides that the update concerns."""
    day.version += 1
    concerned = set(update.touched)
    for vehicle, visits in update.visits.items():
        before, ids = day.plan.get(vehicle, ()), day.visit_ids.get(vehicle, ())
        concerned |= changed_riders(before, visits)
        ids = carry_visit_ids(before, ids, visits, day.version, disturbed=update.is_delay)
        day.plan[vehicle], day.visit_ids[vehicle] = visits, ids
    overdue = [overdue_at(day.plan[own], day.conditions.of_vehicle(own)) for own in update.visits]
    if moments := [due for due in overdue if due is not None]:
        plans.recover_by(connection, day.key, day.instant(min(moments)), full=False)
    plans.update(connection, day.key, version=day.version)
    plans.write_schedules(connection, day.key, day.version, update.visits, day.visit_ids)
    if update.touched:  # a schedule shows more of a ride than its visits
        plans.touch_schedules(connection, day.key, day.version, update.touched)
    return concerned
