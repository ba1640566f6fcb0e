"""Loads a network-day for planning, and commits what the planner made of it."""

import math
from dataclasses import dataclass
from functools import lru_cache

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.check import check_past
from app.domain.network import Network
from app.domain.plan import Plan, Visits
from app.domain.shift import Duty
from app.domain.times import to_seconds
from app.planning.dispatcher import Dispatcher, Replanning
from app.planning.routes.router import Router
from app.services.context import Context
from app.store import bookings, plans, replannings
from app.store.database import snapshot
from app.store.plans import DayKey
from app.store.tables import Row

COMMIT_SECONDS = 2  # allowed for loading and storing, on top of the computing budget

router_for = lru_cache(maxsize=64)(Router)


class StalePlanError(Exception):
    """The day changed, or time went by, while a plan was computed. Compute it again."""


@dataclass
class Day:
    """A network-day as it was stored at `version`."""

    key: DayKey
    version: int
    network: Network
    duties: tuple[Duty, ...]
    plan: dict[str, Visits]
    rides: dict[str, Ride]

    def now(self, context: Context) -> int:
        return to_seconds(context.now(), self.key.service_date, self.network.zone)

    def horizon(self, context: Context, budget: float) -> int:
        """The moment by which a plan that takes `budget` seconds to compute will be stored."""
        return self.now(context) + math.ceil(budget) + COMMIT_SECONDS

    def dispatcher(self, now: int) -> Dispatcher:
        return Dispatcher(router_for(self.network), self.duties, self.plan, self.rides, now)


def load_day(context: Context, key: DayKey) -> Day:
    with snapshot(context.engine) as connection:
        head = plans.head(connection, key)
        network = context.catalogue.on_day(connection, key)
        plan = plans.read_plan(connection, key)
        rides = bookings.rides(connection, key, network.zone)
    version = head.version if head else 0
    return Day(key, version, network, network.duties(key.service_date), plan, rides)


def lock_unchanged(connection: sa.Connection, day: Day) -> Row:
    head = plans.head(connection, day.key, lock=True)
    if head is None or head.version != day.version:
        raise StalePlanError
    return head


def commit_visits(context: Context, connection: sa.Connection, day: Day, changed: Plan) -> None:
    """Store checked visits in a transaction that has locked the day, and update `day` to match."""
    if check_past(day.network, day.duties, day.plan, changed, day.now(context)):
        raise StalePlanError
    day.version += 1
    day.plan.update(changed)
    plans.update(connection, day.key, version=day.version)
    plans.write_schedules(connection, day.key, day.version, changed)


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
