"""Looks on every service day for a ride that its own day can carry only late, or not at all."""

from contextlib import suppress
from dataclasses import asdict

from app.domain.booking import Ride, Status
from app.domain.conditions import RideState
from app.domain.standing import standing
from app.services.core.context import Context
from app.services.day.days import StalePlanError, attempts
from app.services.day.working_copy import WorkingCopy
from app.services.decision.outcome import commit_days, lock_days, reach_outcome
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.day.plans import DayKey


def place_again(context: Context, key: DayKey, booking_id: str) -> None:
    """Plan a ride of that day anew for the times that it asks for. If none fits, it stays."""
    for spare in attempts(context, key):
        budget = context.settings.decision_seconds + spare
        with suppress(StalePlanError), WorkingCopy(context, key.network_id, budget) as working_copy:
            return _place(working_copy, key, booking_id)
    return None


def _place(working_copy: WorkingCopy, key: DayKey, booking_id: str) -> None:
    context, day = working_copy.context, working_copy.day(key.service_date)
    if (ride := day.rides.get(booking_id)) is None:
        return
    now = standing(day.network, ride, day.plan, day.conditions, day.now(context))
    state = day.conditions.of_ride(booking_id)
    if now.status is not Status.ACCEPTED or not (now.late_seconds or state.shortfall):
        return
    with context.engine.connect() as connection:
        (row,) = bookings.by_ids(connection, [booking_id])
    working_copy.planner(key.service_date).remove(booking_id)
    kept = RideState(flag=state.flag, pinned=state.pinned)
    wish = Wish.of(row)._replace(override_rules=True)  # it was booked in time
    outcome = reach_outcome(working_copy, row, wish, working_copy.deadline(0), kept)
    if isinstance(outcome.result, Ride):
        on = outcome.day_of(row)
        with context.engine.begin() as connection:
            lock_days(connection, working_copy, {key.service_date, on})
            bookings.update(connection, row.id, service_date=on, **asdict(outcome.result.promise))
            commit_days(connection, working_copy, {key.service_date, on}, [row.id])
