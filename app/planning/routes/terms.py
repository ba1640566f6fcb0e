"""Holds a journey to the terms of its lines: their hours and their booking deadlines.

The terms depend on the date, so a booking that names none is not bound by them.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache

from app.domain.booking import Booking, Promise, Rejection, Ride
from app.domain.network import Line, Network
from app.domain.times import DAY, to_seconds
from app.domain.working_hours import Span, united
from app.planning.routes.router import Router, roads_along
from app.planning.routes.tree import ANY_TIME, Journey

GRACE_SECONDS = 59  # "by 18:00" holds while the clock shows 18:00
NO_DEADLINE = 10**9


def has_terms(network: Network, booking: Booking) -> bool:
    return booking.service_date is not None and (
        _has_hours(network) or bool(network.booking_deadlines) or network.printed
    )


def within_terms(router: Router, ride: Ride, journey: Journey) -> Ride | Rejection:
    """The ride with its pickup window cut to what the journey's lines allow, or why none is left.

    A booking that says when to arrive may be picked up later in order to meet a deadline.
    """
    booking = ride.booking
    if not has_terms(router.network, booking):
        return ride
    reason = Rejection.OUTSIDE_SERVICE_HOURS
    for promise in _within_hours(router, ride, journey):
        reason = Rejection.TOO_LATE
        pickups = [promise.earliest_pickup]
        if booking.arrive_by is not None and journey[0].window == ANY_TIME:
            pickups += _turning_points(router.network, Ride(booking, promise), journey)
        for pickup in pickups:
            if _is_in_time(router, booking, journey, pickup):
                return Ride(booking, replace(promise, earliest_pickup=pickup))
    return reason


def keeps_terms(router: Router, ride: Ride, journey: Journey) -> bool:
    """Whether the journey may be planned under the promise as it stands."""
    return any(
        _is_in_time(router, ride.booking, journey, promise.earliest_pickup)
        for promise in _within_hours(router, ride, journey)
    )


def last_booking_time(router: Router, day: date, journey: Journey, pickup: int) -> int:
    """The earliest deadline of the journey's legs, in seconds of the service day.

    A printed trip also closes with the least notice before it leaves, and so at last when it does.
    """
    network = router.network
    notice = 60 * network.rules.notice_minutes
    trips_close = [leg.window[0] - notice for leg in journey if leg.window != ANY_TIME]
    moments = (
        network.booking_deadlines.last_moment(leg.line, day, departure, network.zone)
        for leg, departure in zip(journey, _departures(router, journey, pickup), strict=True)
    )
    deadlines = [to_seconds(one, day, network.zone) for one in moments if one]
    return min(deadlines + trips_close, default=NO_DEADLINE)


def _is_in_time(router: Router, booking: Booking, journey: Journey, pickup: int) -> bool:
    day = booking.service_date
    if day is None or booking.override_rules:
        return True
    return booking.booked_at <= last_booking_time(router, day, journey, pickup) + GRACE_SECONDS


def _departures(router: Router, journey: Journey, pickup: int) -> Iterator[int]:
    """The earliest time of each leg. On a trip it is the printed one."""
    for leg in journey:
        pickup = pickup if leg.window == ANY_TIME else leg.window[0]
        yield pickup
        pickup += roads_along(router.network, leg.line).drive_seconds(leg.origin, leg.destination)
        pickup += router.least_change_seconds(leg.destination)


def _turning_points(network: Network, ride: Ride, journey: Journey) -> list[int]:
    """The later pickups from which on a deadline may be met."""
    deadlines, lines = network.booking_deadlines, [leg.line for leg in journey]
    notices = {one.minutes for one in deadlines.listed(lines) if one.minutes is not None}
    times = {*deadlines.edges(lines), *(ride.booking.booked_at + 60 * one for one in notices)}
    first, last = ride.promise.earliest_pickup, ride.promise.latest_pickup
    return sorted(time for time in times if first < time <= last)


def _within_hours(router: Router, ride: Ride, journey: Journey) -> Iterator[Promise]:
    """The promise cut to each period of the first line in which the later lines run too."""
    promise, day, lines = ride.promise, ride.booking.service_date, router.network.lines
    if day is None or not _has_hours(router.network):
        yield promise
        return
    for opens, closes in _hours(lines[journey[0].line], day):
        first, last = max(opens, promise.earliest_pickup), min(closes, promise.latest_pickup)
        legs = zip(journey, _departures(router, journey, first), strict=True)
        if first <= last and all(
            any(
                start <= promise.latest_arrival and departure <= end
                for start, end in _hours(lines[leg.line], day)
            )
            for leg, departure in legs
        ):
            yield replace(promise, earliest_pickup=first, latest_pickup=last)


@lru_cache(maxsize=64)
def _has_hours(network: Network) -> bool:
    return any(line.hours for line in network.lines.values())


@lru_cache(maxsize=4096)
def _hours(line: Line, day: date) -> tuple[Span, ...]:
    """The periods of the day and of its neighbours, joined where they touch."""
    if not line.hours:
        return ((-NO_DEADLINE, NO_DEADLINE),)
    return united(
        (period.start + offset * DAY, period.end + offset * DAY)
        for offset in (-1, 0, 1)
        for period in line.hours
        if period.calendar.runs_on(day + timedelta(offset))
    )
