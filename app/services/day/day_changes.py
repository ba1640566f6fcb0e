"""The one way in which a use case changes a day outside the deciding worker."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import sqlalchemy as sa

from app.planning.day_planner import DayPlanner
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.core.isolation import watchdog
from app.services.day.days import StalePlanError, attempts, lock_unchanged
from app.services.day.recovery import apply_reports
from app.services.day.working_copy import WorkingCopy
from app.services.day.writing import DayUpdate, commit_day
from app.store.day.plans import DayKey

T = TypeVar("T")


def change_day(
    context: Context,
    key: DayKey,
    change: Callable[[Day, DayPlanner], T],
    store: Callable[[sa.Connection, Day, T], None],
    budget: float = 0,
) -> T:
    """Run `change` outside a transaction, then commit its plan with the rows that `store` writes.

    If the day changed meanwhile, or either of them raises StalePlanError, both run again.
    """
    apply_reports(context, key)
    for spare in attempts(context, key):
        with (
            suppress(StalePlanError),
            WorkingCopy(context, key.network_id, budget + spare) as working_copy,
        ):
            day, planner = (
                working_copy.day(key.service_date),
                working_copy.planner(key.service_date),
            )
            with watchdog.expecting(budget):
                result = change(day, planner)
            with context.engine.begin() as connection:
                lock_unchanged(connection, day)
                store(connection, day, result)
                commit_day(context, connection, day, DayUpdate.of(day, planner))
            break
    context.send_for_day("improve", key)
    return result
