"""Decides a ride and its return together. One transaction commits both of their days."""

from datetime import UTC

from app.domain.booking import Rejection, Ride
from app.planning.routes.promises import promise_for
from app.services.day.days import commit_new_rides, log_replanning, router_for
from app.services.day.trials import Trials
from app.services.decision.verdicts import (
    Verdict,
    lock_days,
    publish_verdicts,
    reach_verdict,
    store_verdict,
)
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.db.tables import Row

DRAGGED_DOWN = Verdict(Rejection.OTHER_HALF_REJECTED)


def decide_return_trip(trials: Trials, half: Row) -> None:
    context = trials.context
    with context.engine.connect() as connection:
        rows = bookings.by_ids(connection, [half.id, half.paired_with])
    dates = {row.service_date for row in rows}
    if any(row.id in trials.day(row.service_date).rides for row in rows):
        return  # the other day's worker was faster
    verdicts = _verdicts(trials, *rows)
    accepted = not any(verdict.reason for verdict in verdicts)
    with context.engine.begin() as connection:
        lock_days(connection, trials, dates)
        for row, verdict in zip(rows, verdicts, strict=True):
            store_verdict(context, connection, row, verdict)
        for on in dates if accepted else ():
            commit_new_rides(context, connection, trials.day(on), trials.dispatcher(on))
        for row, verdict in zip(rows, verdicts, strict=True):
            day = trials.day(row.service_date)
            log_replanning(context, connection, day, verdict.replanning, verdict.seconds, row.id)
        publish_verdicts(context, connection, half.network_id, zip(rows, verdicts, strict=True))
    for on in dates if accepted else ():
        context.send_for_day("improve", trials.day(on).key)


def _verdicts(trials: Trials, outward: Row, back: Row) -> tuple[Verdict, Verdict]:
    there = reach_verdict(trials, outward, Wish.of(outward), trials.deadline(1 / 2))
    if not isinstance(there.outcome, Ride):
        return there, DRAGGED_DOWN
    arrived = trials.day(outward.service_date).instant(there.outcome.promise.latest_arrival)
    trials.not_before = arrived.astimezone(UTC)
    home = reach_verdict(trials, back, _after_arrival(trials, back), trials.deadline(1 / 2))
    return DRAGGED_DOWN if home.reason else there, home


def _after_arrival(trials: Trials, back: Row) -> Wish:
    """No one can be promised a pickup at a stop that they may not have reached."""
    wish, day = Wish.of(back), trials.day(back.service_date)
    promise = promise_for(router_for(day.network), wish.booking(back.id, day.network.zone))
    if promise and day.instant(promise.earliest_pickup) < trials.not_before:
        return wish._replace(depart_after=trials.not_before)
    return wish
