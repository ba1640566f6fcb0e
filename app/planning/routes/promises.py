"""Turns a booking into the promise that the network's rules give it, or says why there is none."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from app.domain.booking import Booking, Promise, Rejection, Ride
from app.domain.network import Closure, Network
from app.domain.rules import Rules
from app.domain.shift import Duty, Load
from app.domain.times import DAY, HOUR
from app.planning.routes.printed import printed_lines
from app.planning.routes.printed_promises import journeys_on_trips, named_trips, ways_on_trips
from app.planning.routes.router import MAX_LEGS, Fastest, Router, roads_along
from app.planning.routes.terms import has_terms, keeps_terms, last_booking_time, within_terms
from app.planning.routes.tree import ANY_TIME, Journey, RouteTree

SLOWER_BY = 2 * HOUR  # a line whose duty is this near may still give a slower journey
_NEAREST_MISS_FIRST = (
    Rejection.TOO_LATE,
    Rejection.CLOSED,
    Rejection.OUTSIDE_SERVICE_HOURS,
    Rejection.TOO_LITTLE_TIME,
    Rejection.PARTY_TOO_LARGE,
)


def promise_for(router: Router, booking: Booking) -> Promise | None:
    """The widest promise that meets the booking if all lines run, or None when no journey does."""
    fastest = _fastest(router, booking)
    if fastest and router.network.printed:
        for ride, _ in _printed_ways(router, {}, booking):
            return ride.promise
    return fastest and _promise_at(router.network.rules, booking, fastest)


def printed_time(router: Router, booking: Booking) -> int | None:
    """When the trip leaves that a booking would begin on, or None if that is a free line."""
    if router.network.printed and _fastest(router, booking):
        for _, (first, *_) in _printed_ways(router, {}, booking):
            return None if first.window == ANY_TIME else first.window[0]
    return None


def _fastest(
    router: Router, booking: Booking, idle: frozenset[str] = frozenset()
) -> Fastest | None:
    ends = booking.origin, booking.destination
    fastest = router.fastest(*ends, idle=idle)
    if fastest is None or booking.max_transfers is None:
        return fastest
    # The ride limit must leave time for a journey with few transfers, though it is slower.
    if direct := router.fastest(*ends, max_legs=booking.max_transfers + 1, idle=idle):
        return Fastest(direct.seconds, fastest.legs)
    return fastest if router.network.shared else None


def _promise_at(rules: Rules, booking: Booking, fastest: Fastest) -> Promise | None:
    """The promise whose ride limit comes from that journey, or None if it takes too long."""
    max_transfers = booking.max_transfers
    extra, window = booking.extra_dwell(rules), rules.pickup_window_seconds
    most_legs = min(MAX_LEGS, fastest.legs + rules.extra_transfers)
    longest = rules.ride_limit.longest(fastest.seconds) + extra * (2 * most_legs - 1)
    earliest, arrive_by = booking.depart_after, booking.arrive_by
    if arrive_by is None:
        assert earliest is not None
        latest = earliest + window
        return Promise(earliest, latest, latest + longest, longest, most_legs, max_transfers)
    if earliest is None:
        notice = 0 if booking.override_rules else 60 * rules.notice_minutes
        earliest = max(arrive_by - longest - window, booking.booked_at + notice)
    latest = arrive_by - fastest.seconds - extra
    promise = Promise(earliest, latest, arrive_by, longest, most_legs, max_transfers)
    return promise if earliest <= latest else None


def narrow(promise: Promise, pickup: int, rules: Rules, transfers: int | None = None) -> Promise:
    """Cut a wide promise to one pickup window around the planned pickup.

    Under the rule of no new transfers, it also allows no more than the planned `transfers`.
    """
    if rules.no_new_transfers and transfers is not None:
        promise = replace(promise, transfer_limit=transfers)
    window = rules.pickup_window_seconds
    earliest = min(pickup - window // 3, promise.latest_pickup - window)
    earliest = max(earliest, promise.earliest_pickup)
    latest = min(promise.latest_pickup, earliest + window)
    arrival = min(promise.latest_arrival, latest + promise.longest_ride)
    return replace(promise, earliest_pickup=earliest, latest_pickup=latest, latest_arrival=arrival)


def tree_for(
    router: Router,
    ride: Ride,
    closures: Sequence[Closure] = (),
    pinned: str | None = None,
    *,
    duties_by_line: Mapping[str, Sequence[Duty]] | None = None,
) -> RouteTree:
    """With `duties_by_line`, lines that are off duty take up no place in a tree that is capped."""
    booking, promise, network = ride.booking, ride.promise, router.network
    most_legs = promise.most_legs
    if promise.transfer_limit is not None and not network.shared:
        most_legs = min(most_legs, promise.transfer_limit + 1)
    wanted = booking.origin, booking.destination, promise.longest_ride, most_legs
    idle = _off_duty(network, duties_by_line, promise) if duties_by_line else None
    printed = printed_lines(network)
    tree = router.tree(*wanted, printed.union(idle or ()))
    if not tree.journeys:
        tree = router.tree(*wanted, printed)
    if printed and (on_trips := journeys_on_trips(router, ride, most_legs)):
        is_complete = tree.complete and most_legs == 1  # the search over transfers has caps
        tree = router.tree_of(on_trips + tree.journeys, complete=is_complete)
    if has_terms(network, booking):
        # A ride that was accepted keeps its journeys, whatever the terms have become since.
        allowed = tuple(way for way in tree.journeys if keeps_terms(router, ride, way))
        if allowed and allowed != tree.journeys:
            tree = router.tree_of(allowed, complete=tree.complete)
    if not closures and not pinned:
        return tree
    journeys = tuple(
        journey
        for journey in tree.journeys
        if is_open(network.rules, ride, journey, closures)
        and (not pinned or any(network.vehicles[pinned].serves(leg.line) for leg in journey))
    )
    if journeys == tree.journeys and not pinned:
        return tree
    return router.tree_of(journeys, complete=tree.complete, pinned=pinned)


def _off_duty(
    network: Network, duties_by_line: Mapping[str, Sequence[Duty]], promise: Promise
) -> frozenset[str]:
    first, last = promise.earliest_pickup, promise.latest_arrival
    return frozenset(
        line
        for line in network.lines
        if not any(
            duty.start <= last and first <= duty.end for duty in duties_by_line.get(line, ())
        )
    )


def is_open(rules: Rules, ride: Ride, journey: Journey, closures: Sequence[Closure]) -> bool:
    """Whether the journey avoids every closure, at whatever times the promise allows."""
    promise = ride.promise
    last_call = promise.latest_pickup + rules.dwell_seconds + ride.booking.extra_dwell(rules)
    for closure in closures:
        if closure.stop == journey[0].origin and closure.meets(promise.earliest_pickup, last_call):
            return False
        uses = any(closure.stop == leg.destination or closure.line == leg.line for leg in journey)
        if uses and closure.meets(promise.earliest_pickup, promise.latest_arrival):
            return False
    return True


def admit(
    router: Router,
    duties_by_line: Mapping[str, Sequence[Duty]],
    booking: Booking,
    closures: Sequence[Closure] = (),
) -> Ride | Rejection:
    """The ride to plan, or the reason why even an idle fleet could not carry it."""
    network, ends = router.network, (booking.origin, booking.destination)
    if not network.restrictions.allows(*ends):
        return Rejection.NOT_PERMITTED
    fastest = _fastest(router, booking) if set(ends) <= network.stops.keys() else None
    reasons = set()
    if fastest and _promise_at(network.rules, booking, fastest) is None:
        reasons.add(Rejection.TOO_LITTLE_TIME)
    for ride, journey in _ways(router, duties_by_line, booking, fastest) if fastest else ():
        found = _on_journey(router, duties_by_line, ride, journey, closures)
        if isinstance(found, Ride):
            return found
        reasons.add(found)
    if not reasons and fastest and network.printed:
        unhurried = replace(booking, arrive_by=None)
        has_trip = booking.depart_after is not None and any(ways_on_trips(router, unhurried))
        return Rejection.TOO_LITTLE_TIME if has_trip else Rejection.OUTSIDE_SERVICE_HOURS
    if not reasons and any(
        set(ends) <= set(line.stops) and not line.restrictions.allows(*ends)
        for line in network.lines.values()
    ):
        return Rejection.NOT_PERMITTED
    return min(reasons, key=_NEAREST_MISS_FIRST.index, default=Rejection.NO_CONNECTION)


def booking_deadline(
    router: Router,
    duties_by_line: Mapping[str, Sequence[Duty]],
    booking: Booking,
    closures: Sequence[Closure] = (),
) -> int | None:
    """Until when a ride that is too late could have been booked, in seconds of its service day."""
    exempt, times = replace(booking, override_rules=True), []
    fastest = _fastest(router, booking)
    for ride, journey in _ways(router, duties_by_line, exempt, fastest) if fastest else ():
        found = _on_journey(router, duties_by_line, ride, journey, closures)
        if isinstance(found, Ride) and booking.service_date:
            promise = found.promise
            pickup = promise.earliest_pickup if booking.arrive_by is None else promise.latest_pickup
            times.append(last_booking_time(router, booking.service_date, journey, pickup))
    return max(times, default=None)


def _ways(
    router: Router, duties_by_line: Mapping[str, Sequence[Duty]], booking: Booking, fastest: Fastest
) -> Iterator[tuple[Ride, Journey]]:
    if router.network.printed:
        return _printed_ways(router, duties_by_line, booking)
    return _free_ways(router, duties_by_line, booking, fastest)


def _printed_ways(
    router: Router, duties_by_line: Mapping[str, Sequence[Duty]], booking: Booking
) -> Iterator[tuple[Ride, Journey]]:
    """The trip that the booking names, then the journeys on free lines, then those on trips."""
    yield from named_trips(router, booking)
    if fastest := _fastest(router, booking, printed := printed_lines(router.network)):
        for ride, journey in _free_ways(router, duties_by_line, booking, fastest):
            if printed.isdisjoint(leg.line for leg in journey):
                yield ride, journey
    yield from ways_on_trips(router, booking)


def _free_ways(
    router: Router, duties_by_line: Mapping[str, Sequence[Duty]], booking: Booking, fastest: Fastest
) -> Iterator[tuple[Ride, Journey]]:
    """Each journey, fastest first, with the ride limit that holds if no faster one can run."""
    network, ends = router.network, (booking.origin, booking.destination)
    if (promise := _promise_at(network.rules, booking, fastest)) is None:
        return
    ride = Ride(booking, promise)
    usual = tree_for(router, ride, duties_by_line=duties_by_line).journeys
    if usual and router.pace(usual[0]).seconds > fastest.seconds:
        usual = tuple(sorted(usual, key=router.pace))  # the tree reckons with staying seated
    seen = set()

    def slower() -> Iterator[Journey]:
        first, last = promise.earliest_pickup, promise.latest_arrival
        first -= SLOWER_BY * (booking.depart_after is None)
        last += SLOWER_BY * (booking.arrive_by is None)
        wide = replace(promise, earliest_pickup=first, latest_arrival=last)
        idle = _off_duty(network, duties_by_line, wide) | printed_lines(network)
        journeys = router.tree(*ends, DAY, 1).journeys
        if running := _fastest(router, booking, idle):
            longest = 2 * network.rules.ride_limit.longest(running.seconds)
            legs = min(MAX_LEGS, running.legs + network.rules.extra_transfers)
            journeys += router.tree(*ends, longest, legs, idle).journeys
        yield from sorted(journeys, key=router.pace)

    for journey in chain(usual, slower()):
        limit = booking.max_transfers
        if journey in seen or (limit is not None and router.least_transfers(journey) > limit):
            continue
        seen.add(journey)
        pace = router.pace(journey)
        if pace.seconds <= fastest.seconds and len(journey) <= promise.most_legs:
            yield ride, journey
            continue
        paced = Fastest(max(pace.seconds, fastest.seconds), max(pace.legs, fastest.legs))
        if own := _promise_at(network.rules, booking, paced):
            yield Ride(booking, own), journey
        elif journey in usual:
            yield ride, journey  # a rider who stays seated may still be in time


def _on_journey(
    router: Router,
    duties_by_line: Mapping[str, Sequence[Duty]],
    ride: Ride,
    journey: Journey,
    closures: Sequence[Closure],
) -> Ride | Rejection:
    """The ride as an idle fleet could drive it on this journey, or what stands in the way."""
    network, found = router.network, within_terms(router, ride, journey)
    ride = found if isinstance(found, Ride) else ride
    if not is_open(network.rules, ride, journey, closures):
        return Rejection.CLOSED
    if _can_run(router, duties_by_line, ride, journey):
        is_lost = network.printed and not tree_for(router, ride, closures).journeys
        return Rejection.OUTSIDE_SERVICE_HOURS if is_lost else found
    roomy = _lines_with_room(network, ride.booking.load)
    if all(leg.line in roomy for leg in journey):
        return Rejection.OUTSIDE_SERVICE_HOURS
    return Rejection.PARTY_TOO_LARGE


@lru_cache(maxsize=256)
def _lines_with_room(network: Network, load: Load) -> set[str]:
    vehicles = network.vehicles.values()
    return {line for one in vehicles if load.fits(one.capacity) for line in one.served_lines}


def _can_run(
    router: Router, duties_by_line: Mapping[str, Sequence[Duty]], ride: Ride, journey: Journey
) -> bool:
    network = router.network
    dwell = network.rules.dwell_seconds + ride.booking.extra_dwell(network.rules)
    ready, last_call = ride.promise.earliest_pickup + dwell, ride.promise.latest_pickup + dwell
    for leg in journey:
        roads, arrivals = roads_along(network, leg.line), []
        ready, last_call = max(ready, leg.window[0]), min(last_call, leg.window[1])
        for vehicle, start, end in duties_by_line.get(leg.line, ()):
            depart = max(ready, start + roads.drive_seconds(vehicle.depot, leg.origin) + dwell)
            arrive = depart + roads.drive_seconds(leg.origin, leg.destination)
            home = arrive + dwell + roads.drive_seconds(leg.destination, vehicle.depot)
            if ride.booking.load.fits(vehicle.capacity) and depart <= last_call and home <= end:
                arrivals.append(arrive)
        if not arrivals or min(arrivals) > ride.promise.latest_arrival:
            return False
        ready = min(arrivals) + router.least_change_seconds(leg.destination)
        last_call = ride.promise.latest_arrival
    return True
