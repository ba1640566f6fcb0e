"""Decides a change. The old ride leaves the plan only in the commit that brings the new one."""

from dataclasses import asdict
from typing import Any

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.domain.booking import Ride, Status
from app.domain.standing import standing
from app.services.booking.changing import wanted_change
from app.services.core.containment import watchdog
from app.services.core.context import Context
from app.services.day.days import StalePlanError, commit_dispatcher, log_replanning
from app.services.day.trials import Trials
from app.services.decision.verdicts import Verdict, lock_days, publish, reach_verdict
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.day import plans
from app.store.db.tables import Row


def decide_change(trials: Trials, row: Row) -> None:
    if row.id not in trials.day(row.service_date).rides:
        raise StalePlanError
    if _has_begun(trials, row):
        return refuse_change(trials.context, row, "ride_begun")
    wish = wanted_change(row)
    with trials.context.engine.begin() as connection:
        plans.ensure(connection, trials.day(wish.service_date).key)
    with watchdog.expecting(0):
        trials.dispatcher(row.service_date).remove(row.id)
    verdict = reach_verdict(trials, row, wish, trials.deadline())
    if verdict.reason:
        return refuse_change(trials.context, row, verdict.reason, alternatives=verdict.alternatives)
    return _apply(trials, row, wish, verdict)


def _has_begun(trials: Trials, row: Row) -> bool:
    day = trials.day(row.service_date)
    now = day.now(trials.context)
    state = standing(day.network, day.rides[row.id], day.plan, day.conditions, now)
    return state.status is not Status.ACCEPTED


def refuse_change(context: Context, row: Row, reason: str, **more: object) -> None:
    with context.engine.begin() as connection:
        _settle(connection, row, {"status": "refused", "reason": reason, **more})
        publish(context, connection, row, "booking.change_refused", reason)


def _apply(trials: Trials, row: Row, wish: Wish, verdict: Verdict) -> None:
    assert isinstance(verdict.outcome, Ride)
    context, dates = trials.context, {row.service_date, wish.service_date}
    ride = {**wish.asked(), **asdict(verdict.outcome.promise), "service_date": wish.service_date}
    with context.engine.begin() as connection:
        lock_days(connection, trials, dates)
        if _has_begun(trials, row):
            raise StalePlanError
        _settle(connection, row, {"status": "applied"}, **ride)
        for on in dates:
            commit_dispatcher(context, connection, trials.day(on), trials.dispatcher(on), [row.id])
        day = trials.day(wish.service_date)
        log_replanning(context, connection, day, verdict.replanning, verdict.seconds, row.id)
        publish(context, connection, row, "booking.changed", None)
    for on in dates:
        context.send_for_day("improve", trials.day(on).key)


def _settle(connection: sa.Connection, row: Row, outcome: dict[str, Any], **ride: Any) -> None:
    (current,) = bookings.by_ids(connection, [row.id], lock=True)
    if current.change != row.change:
        raise StalePlanError  # it was cancelled, or another change was asked for
    change = to_jsonable_python({"id": row.change["id"], **outcome})
    bookings.update(connection, row.id, change=change, changing=False, **ride)
