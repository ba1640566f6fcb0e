"""Decides a change. The old ride leaves the plan only in the commit that brings the new one."""

from dataclasses import asdict
from typing import Any

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.domain.booking import Ride, Status
from app.domain.standing import standing
from app.services.booking.changing import wanted_change
from app.services.core.context import Context
from app.services.core.isolation import watchdog
from app.services.day.days import StalePlanError, log_replanning
from app.services.day.working_copy import WorkingCopy
from app.services.day.writing import DayUpdate, commit_day
from app.services.decision.outcome import Outcome, lock_days, publish, reach_outcome
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.db.tables import Row


def decide_change(working_copy: WorkingCopy, row: Row) -> None:
    if row.id not in working_copy.day(row.service_date).rides:
        raise StalePlanError
    if _has_begun(working_copy, row):
        return refuse_change(working_copy.context, row, "ride_begun")
    wish = wanted_change(row)
    with working_copy.context.engine.begin() as connection:
        plans.ensure(connection, working_copy.day(wish.service_date).key)
    with watchdog.expecting(0):
        working_copy.planner(row.service_date).remove(row.id)
    outcome = reach_outcome(working_copy, row, wish, working_copy.deadline())
    if outcome.reason:
        return refuse_change(
            working_copy.context, row, outcome.reason, alternatives=outcome.alternatives
        )
    return _apply(working_copy, row, wish, outcome)


def _has_begun(working_copy: WorkingCopy, row: Row) -> bool:
    day = working_copy.day(row.service_date)
    now = day.now(working_copy.context)
    state = standing(day.network, day.rides[row.id], day.plan, day.conditions, now)
    return state.status is not Status.ACCEPTED


def refuse_change(context: Context, row: Row, reason: str, **more: object) -> None:
    with context.engine.begin() as connection:
        _settle(connection, row, {"status": "refused", "reason": reason, **more})
        publish(context, connection, row, "booking.change_refused", reason)


def _apply(working_copy: WorkingCopy, row: Row, wish: Wish, outcome: Outcome) -> None:
    assert isinstance(outcome.result, Ride)
    context, dates = working_copy.context, {row.service_date, wish.service_date}
    ride = {**wish.asked(), **asdict(outcome.result.promise), "service_date": wish.service_date}
    with context.engine.begin() as connection:
        lock_days(connection, working_copy, dates)
        if _has_begun(working_copy, row):
            raise StalePlanError
        _settle(connection, row, {"status": "applied"}, **ride)
        for on in dates:
            day = working_copy.day(on)
            commit_day(
                context, connection, day, DayUpdate.of(day, working_copy.planner(on), [row.id])
            )
        day = working_copy.day(wish.service_date)
        log_replanning(context, connection, day, outcome.replanning, outcome.seconds, row.id)
        publish(context, connection, row, "booking.changed", None)
    for on in dates:
        context.send_for_day("improve", working_copy.day(on).key)


def _settle(connection: sa.Connection, row: Row, outcome: dict[str, Any], **ride: Any) -> None:
    (current,) = bookings.by_ids(connection, [row.id], lock=True)
    if current.change != row.change:
        raise StalePlanError  # it was cancelled, or another change was asked for
    change = to_jsonable_python({"id": row.change["id"], **outcome})
    bookings.update(connection, row.id, change=change, changing=False, **ride)
