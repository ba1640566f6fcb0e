"""Loads a network-day for planning, and locks it for a commit."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.domain.errors import ConflictError
from app.domain.handover import covering_short_night
from app.planning.day_planner import Replanning
from app.services.core.context import Context
from app.services.core.day import Day
from app.store.booking import bookings
from app.store.booking.waiting import days_to_decide
from app.store.day import plans, replannings
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE, snapshot
from app.store.db.tables import Row

MAX_ATTEMPTS = 30
HOLD_SECONDS = 5


class StalePlanError(Exception):
    """The day changed, or time went by, while a plan was computed. Compute it again."""


def load_day(context: Context, key: DayKey) -> Day:
    with snapshot(context.engine) as connection:
        return read_day(context, connection, key)


def read_day(
    context: Context, connection: sa.Connection, key: DayKey, *, vehicle: str | None = None
) -> Day:
    """Read a stored day.

    With `vehicle`, only its own visits and rides. Such a day is not for planning.
    """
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
    plan = {name: own.visits for name, own in schedules.items()}
    conditions = covering_short_night(network, key.service_date, conditions, plan)
    return Day(
        key=key,
        version=head.version if head else 0,
        network=network,
        duties=conditions.duties(network, network.duties(key.service_date)),
        plan=plan,
        rides=rides,
        conditions=replace(conditions, closures=network.closures(key.service_date)),
        visit_ids={name: own.visit_ids for name, own in schedules.items()},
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
    return attempts_on(context, lambda: [key])


def attempts_on(context: Context, days: Callable[[], Iterable[DayKey]]) -> Iterator[float]:
    """Like `attempts`, for a commit of several days. `days` is asked after each lost race."""
    holder, started, held = uuid4(), time.monotonic(), set[DayKey]()
    yield 0
    try:
        for _ in range(MAX_ATTEMPTS):
            spare = time.monotonic() - started
            held.update(days())
            with context.engine.begin() as connection:
                for key in sorted(held):
                    plans.seize_lease(connection, key, holder, HOLD_SECONDS)
            started = time.monotonic()
            yield spare
    finally:
        with suppress(*OUTAGE):  # else they run out, and the sweep sends
            _release(context, held, holder)
    raise ConflictError(f"the plan of {_named(held)} keeps changing; try again")


def _release(context: Context, held: set[DayKey], holder: UUID) -> None:
    """Give the leases back, and ask for what was kept waiting."""
    with context.engine.begin() as connection:
        for key in sorted(held):
            plans.release_lease(connection, key, holder)
    with context.engine.connect() as connection:
        due = *plans.days_to_recover(connection, context.now()), *days_to_decide(connection)
    for key in held.intersection(due):
        context.send_for_day("decide", key)


def _named(days: set[DayKey]) -> str:
    return str(min(days).service_date) if len(days) == 1 else "some days"


def lock_unchanged(connection: sa.Connection, day: Day) -> Row:
    head = plans.head(connection, day.key, lock=True)
    if head is None or head.version != day.version:
        raise StalePlanError
    return head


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
