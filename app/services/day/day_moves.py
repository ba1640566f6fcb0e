"""Moves rides in trouble to the service day before or after, if that carries them better.

A ride keeps its promise, its pin and its flag. Only one that has not begun can move.
"""

import logging
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import date, timedelta
from functools import lru_cache, partial

import sqlalchemy as sa

from app.domain.booking import Ride
from app.domain.conditions import Attention, RideState, Shortfall
from app.domain.handover import MAX_STRETCH, counted_from
from app.domain.network import Network
from app.domain.working_hours import day_length
from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.planning.recovery.draft import Draft, Situation
from app.planning.recovery.recover import RecoveryInput, replan
from app.planning.recovery.replanner import MIN_GAIN_SECONDS, free_to_move, late_rides
from app.planning.recovery.rescue import RUNGS
from app.planning.search.arrays import NEVER
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.day.days import StalePlanError, load_day, lock_unchanged
from app.services.day.replanning_apart import replan_apart
from app.services.day.spare_hours import find_spare_hours, next_day_begins, spare_hours
from app.services.day.writing import DayUpdate, changes, commit_day
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE

ONE_DAY = timedelta(1)
MAX_ATTEMPTS = 3  # after these, the day's next recovery tries again

log = logging.getLogger(__name__)


def move_to_other_days(
    context: Context, key: DayKey, day: Situation, among: Collection[str]
) -> None:
    """Offer those of the rides that are in trouble near an end of the day to the day beyond it."""
    states = ((id_, day.conditions.of_ride(id_)) for id_ in among)
    if not (troubled := [id_ for id_, own in states if own.shortfall or own.limits]):
        return
    try:
        for other, ids in _days_near(key, day, troubled).items():
            for _ in range(MAX_ATTEMPTS):
                with suppress(StalePlanError):
                    _move(context, key, other, ids)
                    break
    except OUTAGE:
        raise
    except Exception:  # the rides stay late or flagged, and their day goes on
        log.exception("no ride of %s could move to another day", key)


def pin_on_other_day(
    context: Context,
    key: DayKey,
    booking_id: str,
    vehicle: str,
    store: Callable[[sa.Connection], None],
    *,
    force: bool,
) -> bool:
    """Pin a ride to a vehicle whose shift is of the day before or after. False if it does not fit.

    With `force`, the ride may get late, and leaves a vehicle that has set off for it.
    """
    for _ in range(MAX_ATTEMPTS):
        source, budget = load_day(context, key), context.settings.decision_seconds
        now = source.horizon(context, budget)
        draft = Draft(source.situation(), now)
        if booking_id not in source.rides or any(
            hop.board.departed
            or draft.has_boarded(booking_id, hop)
            or (hop.board.fixed and not force)
            for hop in draft.hops[booking_id]
        ):
            return False
        state = replace(source.conditions.of_ride(booking_id), pinned=vehicle)
        with suppress(StalePlanError):
            for other in _days_near(key, source.situation(), [booking_id]):
                planner, target = source.planner(now), load_day(context, other)
                planner.remove(booking_id)
                after = _placed(context, source, planner, target, {booking_id: state})
                if after is None or after.conditions.of_ride(booking_id).shortfall:
                    continue
                if force or not late_rides(after, [booking_id]):
                    _commit(context, source, planner, target, after, [booking_id], store)
                    return True
            break
    return False


def _days_near(key: DayKey, day: Situation, ids: Collection[str]) -> dict[DayKey, set[str]]:
    """The day before and the day after, each with the rides that its shifts may reach."""
    on, promises = key.service_date, {id_: day.rides[id_].promise for id_ in ids}
    ends, begins = _day_before_ends(day.network, on), next_day_begins(day.network, on)
    if any(state.busy_until is not None for state in day.conditions.vehicles.values()):
        ends = max(ends, MAX_STRETCH)
    near = {
        on - ONE_DAY: {id_ for id_, own in promises.items() if own.earliest_pickup < ends},
        on + ONE_DAY: {i for i, own in promises.items() if own.latest_pickup + RUNGS[-1] > begins},
    }
    return {key._replace(service_date=other): own for other, own in near.items() if own}


@lru_cache(maxsize=256)
def _day_before_ends(network: Network, on: date) -> int:
    """Until when the day before may be at work, in the seconds of this one."""
    before = on - ONE_DAY
    last = max((duty.end for duty in network.duties(before)), default=-NEVER)
    touches = last >= next_day_begins(network, before)
    return last + MAX_STRETCH * touches - day_length(before, network.zone)


def _move(context: Context, key: DayKey, other: DayKey, ids: Collection[str]) -> None:
    source, budget = load_day(context, key), context.settings.decision_seconds
    lateness = free_to_move(source.situation(), source.horizon(context, budget), ids)
    if not lateness:
        return
    target = load_day(context, other)
    while lateness:  # a ride that gains nothing stays, and then the others must fit around it
        planner = source.planner(source.horizon(context, budget))
        for id_ in lateness:
            planner.remove(id_)
        states = {id_: source.conditions.of_ride(id_) for id_ in lateness}
        if (after := _placed(context, source, planner, target, states)) is None:
            return
        late = late_rides(after, lateness)
        gaining = {
            id_: before
            for id_, before in lateness.items()
            if not after.conditions.of_ride(id_).shortfall
            and late.get(id_, 0) + MIN_GAIN_SECONDS <= before
        }
        if gaining == lateness:
            _commit(context, source, planner, target, after, gaining)
            return
        lateness = gaining


def _placed(
    context: Context, source: Day, left: DayPlanner, target: Day, moving: Mapping[str, RideState]
) -> Situation | None:
    """The target day with as many of the rides as a rescue can place. None if that fails."""
    network, on, budget = target.network, target.key.service_date, context.settings.decision_seconds
    if network is not source.network:  # a day that is over keeps the network that it ran on
        return None
    before = target.situation()
    rides = {id_: counted_from(source.rides[id_], on, network.zone) for id_ in moving}
    states = {id_: _unplaced(rides[id_], state) for id_, state in moving.items()}
    waiting = replace(
        before,
        rides={**before.rides, **rides},
        conditions=replace(before.conditions, rides={**before.conditions.rides, **states}),
    )
    if on < source.key.service_date:
        with context.engine.connect() as connection:
            spare = spare_hours(connection, waiting, replace(source, plan=dict(left.plan())))
    else:
        spare = find_spare_hours(context, target.key, waiting)
    inputs = RecoveryInput(network.duties(on), news_of=(), spare_hours=spare)
    now, deadline = target.horizon(context, budget), Deadline.after(budget, time.monotonic)
    search = partial(replan, router_for(network), before, waiting, inputs, now, deadline, Effort())
    return replan_apart(context, search, waiting)


def _unplaced(ride: Ride, state: RideState) -> RideState:
    shortfall = Shortfall(ride.booking.origin, Attention.NO_VEHICLE)
    return RideState(shortfall=shortfall, flag=state.flag, pinned=state.pinned)


def _commit(
    context: Context,
    source: Day,
    left: DayPlanner,
    target: Day,
    after: Situation,
    moved: Collection[str],
    store: Callable[[sa.Connection], None] | None = None,
) -> None:
    arriving = DayUpdate(changes(target.plan, after.plan), after.rides, after.conditions, moved)
    updates = sorted(
        [(source, DayUpdate.of(source, left)), (target, arriving)], key=lambda own: own[0].key
    )
    target.duties = after.duties
    with context.engine.begin() as connection:
        for day, _ in updates:
            plans.ensure(connection, day.key)
            lock_unchanged(connection, day)
        for id_ in moved:
            promise = asdict(after.rides[id_].promise)
            bookings.update(connection, id_, service_date=target.key.service_date, **promise)
        if store:
            store(connection)
        for day, update in reversed(updates):  # a day may take time that the next one gives up
            commit_day(context, connection, day, update)
    for day, _ in updates:
        context.send_for_day("improve", day.key)
