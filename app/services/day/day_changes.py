"""The one way in which a use case changes a day outside the deciding worker."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import sqlalchemy as sa

from app.planning.dispatcher import Dispatcher
from app.services.core.containment import watchdog
from app.services.core.context import Context
from app.services.day.days import Day, StalePlanError, attempts, commit_dispatcher, lock_unchanged
from app.services.day.reviewing import review_if_due
from app.services.day.trials import Trials
from app.store.day.plans import DayKey

T = TypeVar("T")


def change_day(
    context: Context,
    key: DayKey,
    change: Callable[[Day, Dispatcher], T],
    store: Callable[[sa.Connection, Day, T], None],
    budget: float = 0,
) -> T:
    """Run `change` outside a transaction, then commit its plan with the rows that `store` writes.

    If the day changed meanwhile, or either of them raises StalePlanError, both run again.
    """
    review_if_due(context, key)
    for spare in attempts(context, key):
        with suppress(StalePlanError), Trials(context, key.network_id, budget + spare) as trials:
            day, dispatcher = trials.day(key.service_date), trials.dispatcher(key.service_date)
            with watchdog.expecting(budget):
                result = change(day, dispatcher)
            with context.engine.begin() as connection:
                lock_unchanged(connection, day)
                store(connection, day, result)
                commit_dispatcher(context, connection, day, dispatcher)
            break
    context.send_for_day("improve", key)
    return result
