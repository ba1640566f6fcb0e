"""Improves a day's plan in the background. It gives way to decisions and to reports."""

import time
from dataclasses import replace
from datetime import timedelta

from app.domain.booking import Ride
from app.domain.check import InvalidPlanError, check_plan
from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner, Replanning
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.core.isolation import watchdog
from app.services.day.days import (
    StalePlanError,
    load_day,
    lock_unchanged,
    log_replanning,
)
from app.services.day.writing import DayUpdate, commit_day
from app.store.day import plans, routine_reports
from app.store.day.plans import DayKey

COMMIT_ATTEMPTS = 5
CATCH_UP_SECONDS = 0.05
SECONDS_PER_RIDE = 0.05  # a nearly empty day needs no more
# A report makes a running search worthless. At one a second, nearly every search would meet one.
BUSY_PERIOD, BUSY_REPORTS = timedelta(seconds=10), 10


def improve_day(context: Context, key: DayKey) -> None:
    with context.engine.begin() as connection:
        since = context.now() - BUSY_PERIOD
        is_busy = routine_reports.count_calls_since(connection, key, since) >= BUSY_REPORTS
        if not (is_busy or plans.claim_improvement(connection, key)):
            return
    if is_busy:
        context.send_for_day("improve", key, delay=BUSY_PERIOD.total_seconds())
        return
    started, day = time.monotonic(), load_day(context, key)
    budget = min(context.settings.improve_seconds, SECONDS_PER_RIDE * len(day.rides))
    horizon = day.horizon(context, budget + 1)
    effort = Effort(seed=day.version, threads=context.settings.search_threads)
    with watchdog.expecting(budget):
        planner = day.planner(horizon)
        replanning = planner.improve(Deadline.after(budget, time.monotonic), effort)
        if commit_improvement(context, day, planner, replanning, horizon, started):
            return
    with context.engine.begin() as connection:
        plans.update(connection, key, improved_version=0)
    context.send_for_day("improve", key, delay=1)


def commit_improvement(
    context: Context,
    day: Day,
    planner: DayPlanner,
    replanning: Replanning,
    horizon: int,
    started: float,
) -> bool:
    """Store the better plan, with the rides accepted meanwhile. False if the day needs more."""
    improved_version, carried = day.version, dict(day.rides)
    for _ in range(COMMIT_ATTEMPTS):
        latest = load_day(context, day.key)
        changed = {}
        if replanning.visits:
            same = latest.network is day.network and latest.conditions == day.conditions
            if not same or not _catch_up(planner, carried, latest):
                return False
            plan = planner.plan()
            if latest.version == day.version or planner.cost() < latest.planner(horizon).cost():
                changed = {v: own for v, own in plan.items() if own != latest.plan.get(v, ())}
                if faults := check_plan(
                    latest.network, latest.duties, plan, latest.rides, latest.conditions
                ):
                    raise InvalidPlanError(faults)
        try:
            with context.engine.begin() as connection:
                if lock_unchanged(connection, latest).leased and changed:
                    raise StalePlanError  # a commit now would make that decision start again
                up_to_date = latest.version == improved_version
                if changed:
                    commit_day(context, connection, latest, DayUpdate(changed))
                if up_to_date:
                    plans.update(connection, day.key, improved_version=latest.version)
                seconds = time.monotonic() - started
                log_replanning(
                    context, connection, latest, replace(replanning, visits=changed), seconds
                )
            return up_to_date
        except StalePlanError:
            time.sleep(CATCH_UP_SECONDS)
    return False


def _catch_up(planner: DayPlanner, carried: dict[str, Ride], latest: Day) -> bool:
    """Insert the rides that the planner lacks. False when the day changed in another way."""
    if any(latest.rides.get(booking) != ride for booking, ride in carried.items()):
        return False
    for booking in [booking for booking in latest.rides if booking not in carried]:
        deadline = Deadline.after(CATCH_UP_SECONDS, time.monotonic)
        carried[booking] = latest.rides[booking]
        if not isinstance(planner.place(carried[booking], deadline, Effort()).result, Ride):
            return False
    return True
