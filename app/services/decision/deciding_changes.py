"""Decides a change. The old rides leave the plan only in the commit that brings the new ones."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.domain.booking import Ride, Status
from app.domain.standing import standing
from app.services.booking.changing import changing_together, wanted_change
from app.services.core.context import Context
from app.services.day.days import StalePlanError, log_replanning
from app.services.day.working_copy import WorkingCopy
from app.services.decision.amending import amend_ride
from app.services.decision.outcome import Outcome, commit_days, lock_days, publish
from app.services.fare.pricing import price_after_change
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.db.tables import Row


def decide_change(working_copy: WorkingCopy, row: Row) -> None:
    """Amend a ride as it now is. The rides of a journey change together or not at all."""
    context, rows = working_copy.context, _current_rows(working_copy, row)
    if begun := [own for own in rows if _has_begun(working_copy, own)]:
        return _refuse(context, begun, "ride_begun")
    amended, working_copy.staying = [], {own.id for own in rows}
    for own in rows:
        wish = wanted_change(own)
        outcome = amend_ride(working_copy, own, wish)
        if outcome.reason:
            others = outcome.alternatives if len(rows) == 1 else []
            return _refuse(
                context, rows, outcome.reason, alternatives=others, **outcome.grounds.stored()
            )
        amended.append((own, wish._replace(service_date=outcome.day_of(own)), outcome))
    return _apply(working_copy, amended)


def _current_rows(working_copy: WorkingCopy, row: Row) -> Sequence[Row]:
    """Read the bookings after their days, whose versions then vouch for them until the commit."""
    with working_copy.context.engine.connect() as connection:
        known = changing_together(connection, row)
    days = {own.id: working_copy.day(own.service_date) for own in known}
    with working_copy.context.engine.connect() as connection:
        rows = bookings.by_ids(connection, days)
    for own in rows:
        day = days[own.id]
        has_left = own.id not in day.rides or own.service_date != day.key.service_date
        if has_left or own.change != next(old.change for old in known if old.id == own.id):
            raise StalePlanError
    return rows


def _has_begun(working_copy: WorkingCopy, row: Row) -> bool:
    day = working_copy.day(row.service_date)
    now = day.now(working_copy.context)
    state = standing(day.network, day.rides[row.id], day.plan, day.conditions, now)
    return state.status is not Status.ACCEPTED


def refuse_change(context: Context, row: Row, reason: str, **more: object) -> None:
    with context.engine.connect() as connection:
        rows = changing_together(connection, row)
    _refuse(context, rows, reason, **more)


def _refuse(context: Context, rows: Sequence[Row], reason: str, **more: object) -> None:
    with context.engine.begin() as connection:
        for row in rows:
            _settle(connection, row, {"status": "refused", "reason": reason, **more})
        for row in rows:
            publish(context, connection, row, "booking.change_refused", reason)


def _apply(working_copy: WorkingCopy, amended: Sequence[tuple[Row, Wish, Outcome]]) -> None:
    context = working_copy.context
    dates = {on for row, wish, _ in amended for on in (row.service_date, wish.service_date)}
    with context.engine.begin() as connection:
        lock_days(connection, working_copy, dates)
        for row, wish, outcome in amended:
            assert isinstance(outcome.result, Ride)
            if _has_begun(working_copy, row):
                raise StalePlanError
            ride = wish.asked() | {"baggage": wish.baggage} | asdict(outcome.result.promise)
            ride["override_rules"] = wish.override_rules
            network = working_copy.day(wish.service_date).network
            ride["price"] = price_after_change(network, row, wish)
            _settle(connection, row, {"status": "applied"}, service_date=wish.service_date, **ride)
        commit_days(connection, working_copy, dates, [row.id for row, _, _ in amended])
        for row, wish, outcome in amended:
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
