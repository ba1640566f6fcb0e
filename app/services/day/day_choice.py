"""Finds the service days that could carry a wish, and tries them in turn."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache

from app.domain.booking import Promise, Rejection
from app.domain.handover import MAX_STRETCH, MAX_WAY_HOME, home_time, leaving_time
from app.domain.network import Network
from app.domain.plan import duties_by_vehicle
from app.domain.working_hours import day_length
from app.planning.routes.promises import promise_for
from app.services.booking_view.booking_models import Offer
from app.services.core.day import router_for
from app.services.day.first_rides import first_rides, take_over
from app.services.day.refusals import parallel_connection
from app.services.day.working_copy import TRIAL_ID, WorkingCopy
from app.store.booking.bookings import Wish

ONE_DAY = timedelta(1)
# For these reasons another day may say yes.
BOUND_TO_THE_DAY = (Rejection.NO_VEHICLE_FREE, Rejection.OUTSIDE_SERVICE_HOURS, Rejection.TOO_LATE)


def wishes_to_try(working_copy: WorkingCopy, wish: Wish) -> Iterator[Wish]:
    """Yield the wish on each day that could carry it, with that day's planner ready for it.

    Its own day comes first. A day whose shifts touch the next day's comes a second time, stretched
    into the time that the next day has not used. Last, it also takes over that day's first rides.
    """
    own = wish.service_date
    _align(working_copy, own)
    yield wish
    network = working_copy.day(own).network
    others = [(on, False) for on in (own - ONE_DAY, own + ONE_DAY)]
    # Who leaves at a time wants to go then, and not wait for the next day to begin.
    turns = [(own, True), *others] if wish.depart_after else [*others, (own, True)]
    for on, stretched in (*turns, (own - ONE_DAY, True)):
        moved = wish._replace(service_date=on)
        promise = promise_for(router_for(network), moved.booking(TRIAL_ID, network.zone))
        if promise is None:
            return
        if stretched and _is_near_a_cut(network, on, promise):
            could_carry = _stretch(working_copy, on, promise)
        else:
            could_carry = not stretched and _is_on_duty(network, on, promise)
        if could_carry:
            _align(working_copy, on)
            yield moved
    for on in (own, own - ONE_DAY):
        yield from _with_first_rides(working_copy, wish._replace(service_date=on))


def _with_first_rides(working_copy: WorkingCopy, wish: Wish) -> Iterator[Wish]:
    """Yield the wish once its day has the next day's first rides. If it fails, they go back."""
    on, network = wish.service_date, working_copy.day(wish.service_date).network
    promise = promise_for(router_for(network), wish.booking(TRIAL_ID, network.zone))
    if not (promise and _is_near_a_cut(network, on, promise)):
        return
    if not (rides := first_rides(working_copy, on, promise)):
        return
    saved = {day: working_copy.planner(day).save() for day in (on, on + ONE_DAY)}
    moved, before = {ride.booking.id: on for ride in rides}, working_copy.taken_over
    for id_ in moved:
        working_copy.planner(on + ONE_DAY).remove(id_)
    if _stretch(working_copy, on, promise):
        _align(working_copy, on)
        if take_over(working_copy, on, rides):
            working_copy.taken_over = before | moved
            yield wish
    working_copy.taken_over = before
    for day, state in saved.items():
        working_copy.planner(day).restore(state)
    _align(working_copy, on)


def most_telling(reason: Rejection | None, other: Rejection) -> Rejection:
    """Choose the reason to give, from the reason so far and that of one more day."""
    if reason is Rejection.OUTSIDE_SERVICE_HOURS and other is Rejection.TOO_LATE:
        return other
    return other if reason is None or other is Rejection.NO_VEHICLE_FREE else reason


def offer_on_any_day(
    working_copy: WorkingCopy, wish: Wish, seconds: float = 0
) -> Offer | Rejection:
    """Try a ride on each day that could carry it, without keeping it."""
    if parallel_connection(working_copy, wish):
        return Rejection.PARALLEL_SERVICE
    reason = None
    for moved in wishes_to_try(working_copy, wish):
        found = working_copy.attempt(moved, seconds)
        if isinstance(found, Offer):
            return found
        if (reason := most_telling(reason, found)) not in BOUND_TO_THE_DAY:
            break
    assert reason
    return reason


def _is_on_duty(network: Network, on: date, promise: Promise) -> bool:
    hours = _service_hours(network, on)
    return any(
        start <= promise.latest_pickup and promise.earliest_pickup < end for start, end in hours
    )


@lru_cache(maxsize=256)
def _service_hours(network: Network, on: date) -> set[tuple[int, int]]:
    return {(duty.start, duty.end) for duty in network.duties(on)}


@lru_cache(maxsize=256)
def cuts(network: Network, on: date) -> dict[str, int]:
    """When each vehicle that works on into the next service day changes from this one."""
    length = day_length(on, network.zone)
    ends = {duty.vehicle.id: duty.end for duty in network.duties(on) if duty.end >= length}
    following = duties_by_vehicle(network.duties(on + ONE_DAY)) if ends else {}
    return {
        vehicle: end
        for vehicle, end in ends.items()
        if vehicle in following and following[vehicle][0].start + length == end
    }


def _is_near_a_cut(network: Network, on: date, promise: Promise) -> bool:
    """Whether the ride, or the way home from it, may end in the next day's shift."""
    return any(
        cut - MAX_WAY_HOME < promise.latest_arrival and promise.earliest_pickup < cut + MAX_STRETCH
        for cut in cuts(network, on).values()
    )


def _stretch(working_copy: WorkingCopy, on: date, promise: Promise) -> bool:
    """Stretch a day, unless the next one needs all vehicles before the ride could begin."""
    if max(_latest_ends(working_copy, on).values(), default=0) <= promise.earliest_pickup:
        return False
    working_copy.stretched.add(on)
    return True


def _latest_ends(working_copy: WorkingCopy, on: date) -> dict[str, int]:
    """Until when the next day can do without each vehicle that works through."""
    day, following = working_copy.day(on), working_copy.day(on + ONE_DAY)
    length, plan = day_length(on, day.network.zone), working_copy.plan(on + ONE_DAY)
    next_duties, ends = duties_by_vehicle(following.duties), {}
    for vehicle, cut in cuts(day.network, on).items():
        if vehicle in next_duties and not day.conditions.of_vehicle(vehicle).broken_down:
            leaves = leaving_time(following.network, vehicle, plan.get(vehicle, ()))
            needed = next_duties[vehicle][0].end if leaves is None else leaves
            ends[vehicle] = min(
                cut + MAX_STRETCH, length + min(needed, next_duties[vehicle][0].end)
            )
    return ends


def _align(working_copy: WorkingCopy, on: date) -> None:
    """Give a day's planner the hours that its neighbours in the working copy leave it."""
    before = on - ONE_DAY
    if working_copy.stretched.isdisjoint((before, on)):
        return
    day = working_copy.day(on)
    own = duties_by_vehicle(day.duties)
    if on in working_copy.stretched:
        for vehicle, end in _latest_ends(working_copy, on).items():
            if (duties := own.get(vehicle)) and duties[-1].end >= cuts(day.network, on)[vehicle]:
                duties[-1] = duties[-1]._replace(end=max(end, duties[-1].end))
    if before in working_copy.stretched:
        earlier, plan = working_copy.day(before), working_copy.plan(before)
        length = day_length(before, day.network.zone)
        for vehicle, duties in own.items():
            home = home_time(earlier.network, vehicle, plan.get(vehicle, ())) or 0
            stored = home_time(earlier.network, vehicle, earlier.plan.get(vehicle, ())) or 0
            if home > stored:
                duties[0] = duties[0]._replace(start=max(duties[0].start, home - length))
    working_copy.work(on, tuple(duty for duties in own.values() for duty in duties))
