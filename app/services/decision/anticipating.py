"""Moves free vehicles to where bookings at short notice are likely."""

import time
from contextlib import suppress
from datetime import timedelta

from app.planning.anticipation import MEMORY_SECONDS, learn_demand
from app.services.core.context import Context
from app.services.core.day import router_for
from app.services.core.isolation import watchdog
from app.services.day.days import (
    StalePlanError,
    load_day,
    lock_unchanged,
    log_replanning,
)
from app.services.day.writing import DayUpdate, commit_day
from app.store.day import replannings
from app.store.day.plans import DayKey


def anticipate(context: Context) -> None:
    now = context.now()
    with context.engine.connect() as connection:
        days = replannings.days_with_decisions(connection, now, timedelta(seconds=MEMORY_SECONDS))
    for key in days:
        with suppress(StalePlanError):  # the next tick tries again
            _move_free_vehicles(context, key)


def _move_free_vehicles(context: Context, key: DayKey) -> None:
    started, day = time.monotonic(), load_day(context, key)
    if not learn_demand(router_for(day.network), reversed(day.rides.values()), day.now(context)):
        return
    with watchdog.expecting(0):
        replanning = day.planner(day.horizon(context, 0)).anticipate()
    if not replanning.visits:
        return
    with context.engine.begin() as connection:
        if lock_unchanged(connection, day).leased:
            raise StalePlanError  # a commit now would make that decision start again
        commit_day(context, connection, day, DayUpdate(replanning.visits))
        log_replanning(context, connection, day, replanning, time.monotonic() - started)
