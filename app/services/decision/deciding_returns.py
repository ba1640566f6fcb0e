"""Decides a ride and its return together. One transaction commits both of their days."""

from datetime import UTC

from app.domain.booking import Rejection, Ride
from app.planning.routes.promises import promise_for
from app.services.core.day import router_for
from app.services.day.days import log_replanning
from app.services.day.working_copy import WorkingCopy
from app.services.decision.outcome import (
    Outcome,
    commit_days,
    lock_days,
    publish_outcomes,
    reach_outcome,
    store_outcome,
)
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.db.tables import Row

OTHER_HALF_REJECTED = Outcome(Rejection.OTHER_HALF_REJECTED)


def decide_return_trip(working_copy: WorkingCopy, half: Row) -> None:
    context = working_copy.context
    with context.engine.connect() as connection:
        rows = bookings.by_ids(connection, [half.id, half.paired_with])
    if any(row.id in working_copy.day(row.service_date).rides for row in rows):
        return  # the other day's worker was faster
    outcomes = _outcomes(working_copy, *rows)
    accepted = not any(outcome.reason for outcome in outcomes)
    dates = {outcome.day_of(row) for row, outcome in zip(rows, outcomes, strict=True)}
    with context.engine.begin() as connection:
        lock_days(connection, working_copy, dates | {row.service_date for row in rows})
        for row, outcome in zip(rows, outcomes, strict=True):
            store_outcome(context, connection, row, outcome)
        commit_days(connection, working_copy, dates if accepted else ())
        for row, outcome in zip(rows, outcomes, strict=True):
            day = working_copy.day(row.service_date)
            log_replanning(context, connection, day, outcome.replanning, outcome.seconds, row.id)
        publish_outcomes(context, connection, half.network_id, zip(rows, outcomes, strict=True))
    for on in dates if accepted else ():
        context.send_for_day("improve", working_copy.day(on).key)


def _outcomes(working_copy: WorkingCopy, outward: Row, back: Row) -> tuple[Outcome, Outcome]:
    there = reach_outcome(working_copy, outward, Wish.of(outward), working_copy.deadline(1 / 2))
    if not isinstance(there.result, Ride):
        return there, OTHER_HALF_REJECTED
    arrived = working_copy.day(there.day_of(outward)).instant(there.result.promise.latest_arrival)
    working_copy.not_before = arrived.astimezone(UTC)
    home = reach_outcome(
        working_copy, back, _after_arrival(working_copy, back), working_copy.deadline(1 / 2)
    )
    return OTHER_HALF_REJECTED if home.reason else there, home


def _after_arrival(working_copy: WorkingCopy, back: Row) -> Wish:
    """The wish for the way back, no earlier than the arrival.

    No one can be promised a pickup at a stop that they may not have reached.
    """
    wish, day = Wish.of(back), working_copy.day(back.service_date)
    promise = promise_for(router_for(day.network), wish.booking(back.id, day.network.zone))
    if promise and day.instant(promise.earliest_pickup) < working_copy.not_before:
        return wish._replace(depart_after=working_copy.not_before)
    return wish
