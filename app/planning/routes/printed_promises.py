"""Chooses the trip that a booking means, and gives the promise and the route tree for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.domain.booking import Booking, Promise, Ride
from app.domain.network import Network
from app.domain.plan import Leg
from app.domain.times import HOUR
from app.domain.trips import is_on_a_trip, printed_leg
from app.planning.routes.printed import MAX_WAIT_SECONDS, Query, Timed, day_trips
from app.planning.routes.router import MAX_LEGS, Router, directions, roads_along
from app.planning.routes.tree import ANY_TIME, Journey, RouteLeg

MAX_EARLY_SECONDS = HOUR  # before the time to arrive by
MAX_STARTS = 16  # departures that are tried for a time to arrive by
FREE_START_STEP = 600


def named_trips(router: Router, booking: Booking) -> Iterator[tuple[Ride, Journey]]:
    """The direct trips that are printed with the very minute that the booking names."""
    if (wanted := booking.depart_after) is not None:
        query = _query(router, booking, wanted, wanted + 59)._replace(max_legs=1)
        found = day_trips(router, booking.service_date).journeys(query)
        for timed in sorted(found, key=lambda timed: timed.depart):
            yield _ride_on(router, booking, timed), timed.journey


def ways_on_trips(router: Router, booking: Booking) -> Iterator[tuple[Ride, Journey]]:
    """The journeys on printed trips that meet a booking, the most fitting first."""
    trips, limit = day_trips(router, booking.service_date), booking.max_transfers
    for first, last in _start_times(router, booking):
        for timed in trips.journeys(_query(router, booking, first, last)):
            is_early = (
                booking.depart_after is None
                and timed.arrive < (booking.arrive_by or 0) - MAX_EARLY_SECONDS
            )
            if not is_early and (limit is None or router.least_transfers(timed.journey) <= limit):
                yield _ride_on(router, booking, timed), timed.journey


def connecting_times(router: Router, booking: Booking) -> list[int]:
    """When the trips leave that someone who is there at `depart_after` can change to."""
    assert booking.depart_after is not None
    query = _query(router, booking, booking.depart_after, booking.depart_after + MAX_WAIT_SECONDS)
    found = day_trips(router, booking.service_date).journeys(query)
    return sorted({timed.depart for timed in found if timed.journey[0].window != ANY_TIME})


def _start_times(router: Router, booking: Booking) -> Iterator[tuple[int, int]]:
    """The spans in which to look for a first departure."""
    rules, earliest, arrive_by = router.network.rules, booking.depart_after, booking.arrive_by
    if earliest is not None:
        yield earliest, earliest + rules.pickup_window_seconds
    fastest = router.fastest(booking.origin, booking.destination)
    if arrive_by is None or fastest is None:
        return
    last = arrive_by - fastest.seconds + rules.dwell_seconds
    first = last - fastest.seconds - MAX_EARLY_SECONDS - MAX_WAIT_SECONDS
    if earliest is not None:
        first = earliest
    trips = day_trips(router, booking.service_date)
    times = {departure.time for departure in trips.departures(booking.origin, first, last)}
    if trips.has_free_line(booking.origin):
        times.update(range(last, first - 1, -FREE_START_STEP))
    ordered = sorted(times, reverse=earliest is None)
    yield from ((time, time) for time in ordered[:MAX_STARTS])
    if rest := ordered[MAX_STARTS:]:
        yield min(rest), max(rest)


def _query(router: Router, booking: Booking, first: int, last: int) -> Query:
    rules, ends = router.network.rules, (booking.origin, booking.destination)
    fastest = router.fastest(*ends)
    # The lines of the fastest journey may have no trips at this time.
    max_legs = min(MAX_LEGS, max(2, fastest.legs if fastest else 0) + rules.extra_transfers)
    if booking.max_transfers is not None and not router.network.shared:
        max_legs = min(max_legs, booking.max_transfers + 1)
    query = Query(*ends, first, last, max_legs, rules.max_trip_delay_seconds)
    query = query._replace(extra=booking.extra_dwell(rules))
    return query if booking.arrive_by is None else query._replace(arrive_by=booking.arrive_by)


def _ride_on(router: Router, booking: Booking, timed: Timed) -> Ride:
    """The ride whose promise is as narrow as the journey's trips."""
    network, journey = router.network, timed.journey
    rules, last = network.rules, journey[-1]
    extra, delay = booking.extra_dwell(rules), rules.max_trip_delay_seconds
    boarding = rules.dwell_seconds + extra
    if journey[0].window != ANY_TIME:
        earliest, latest = (time - boarding for time in journey[0].window)
    else:
        earliest = timed.depart - (boarding if booking.depart_after is None else 0)
        latest = earliest + rules.pickup_window_seconds
    arrival = timed.arrive + delay + boarding
    if last.window == ANY_TIME:
        drive = roads_along(network, last.line).drive_seconds(last.origin, last.destination)
        arrival += rules.ride_limit.longest(drive + boarding) - drive
    if booking.arrive_by is not None:
        arrival = min(arrival, booking.arrive_by)
    legs = min(MAX_LEGS, len(journey) + rules.extra_transfers * (len(journey) > 1))
    promise = Promise(earliest, latest, arrival, arrival - earliest, legs, booking.max_transfers)
    return Ride(booking, promise)


def journeys_on_trips(router: Router, ride: Ride, max_legs: int) -> tuple[Journey, ...]:
    """The journeys on printed trips that a promise allows."""
    booking, promise, rules = ride.booking, ride.promise, router.network.rules
    boarding = rules.dwell_seconds + booking.extra_dwell(rules)
    trips, first = day_trips(router, booking.service_date), promise.earliest_pickup
    query = _query(router, booking, first, promise.latest_pickup + boarding)
    query = query._replace(max_legs=max_legs, arrive_by=promise.latest_arrival)
    found = [
        timed.journey
        for timed in trips.journeys(query._replace(first=first + boarding))
        if timed.journey[0].window != ANY_TIME
    ]
    found = [way for way in found if way[0].window[0] == first + boarding] or found  # its own trip
    if trips.has_free_line(booking.origin):
        found += (t.journey for t in trips.journeys(query) if t.journey[0].window == ANY_TIME)
    if not found:  # the promise was narrowed to begin after the printed time
        late = query._replace(first=first + boarding - query.delay)
        found += (timed.journey for timed in trips.journeys(late))
    return tuple(dict.fromkeys(found))


def rescue_ways(
    router: Router, ride: Ride, legs: Sequence[Leg], max_legs: int, late: int
) -> list[Journey]:
    """The ways on from the end of `legs` on trips, which may leave up to `late` seconds later."""
    booking, rules = ride.booking, router.network.rules
    start = ride.promise.earliest_pickup + rules.dwell_seconds + booking.extra_dwell(rules)
    first, last = start - rules.max_trip_delay_seconds, ride.promise.latest_pickup + late
    if legs:  # the trip that the rider was on, or was to change to, may be overdue by now
        booking = replace(booking, origin=legs[-1].destination)
        first, last = legs[-1].arrive - late, legs[-1].arrive + MAX_WAIT_SECONDS + late
        first = max(first, start - rules.max_trip_delay_seconds)
    query = _query(router, replace(booking, arrive_by=None), first, last)
    query = query._replace(max_legs=max_legs, delay=query.delay + late)
    ways = [timed.journey for timed in day_trips(router, booking.service_date).journeys(query)]
    return ways if legs else [*_on_a_former_trip(router.network, ride, late), *ways]


def _on_a_former_trip(network: Network, ride: Ride, late: int) -> Iterator[Journey]:
    """The direct ways at the time that a ride was promised on a trip which no longer runs then."""
    booking, promise, rules = ride.booking, ride.promise, network.rules
    ends, delay = (booking.origin, booking.destination), rules.max_trip_delay_seconds
    was_on_a_trip = (  # as `_ride_on` makes such a promise
        promise.most_legs == 1
        and promise.latest_pickup - promise.earliest_pickup <= delay
        and promise.latest_arrival - promise.earliest_pickup <= promise.longest_ride
    )
    due = promise.earliest_pickup + rules.dwell_seconds + booking.extra_dwell(rules)
    lines = [line for line in network.lines.values() if line.trips and {*ends} <= {*line.stops}]
    if not was_on_a_trip or any(
        is_on_a_trip(line.trips, booking.service_date, ends, due, delay) for line in lines
    ):
        return
    for line in (line for line in lines if line.restrictions.allows(*ends)):
        for heading in directions(line, *(line.position[stop] for stop in ends)):
            yield (RouteLeg(line.id, *ends, heading, (due, due + delay + late)),)


def with_windows(network: Network, ride: Ride, journey: Journey, legs: Sequence[Leg]) -> Journey:
    """A planned journey with the windows of its trips."""
    timed = []
    for own, leg in zip(journey, legs, strict=True):
        opens, closes = window_of(network, ride, leg)
        window = (opens, closes) if leg.depart <= closes else (leg.depart, leg.depart)
        timed.append(own._replace(window=window))
    return tuple(timed)


def window_of(network: Network, ride: Ride, leg: Leg) -> tuple[int, int]:
    """When a planned leg may depart. One that is on no trip any more stays at its time."""
    if not (trips := network.line_of(leg.vehicle, leg.line).trips):
        return ANY_TIME
    due = printed_leg(trips, ride.booking.service_date, leg.origin, leg.destination, leg.depart)
    if due is None or leg.depart > due.depart + MAX_WAIT_SECONDS:
        return leg.depart, leg.depart
    return due.depart, due.depart + network.rules.max_trip_delay_seconds
