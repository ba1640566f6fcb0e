"""Turns a booking into the promise that the network's rules give it, or says why there is none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.domain.booking import Booking, Promise, Rejection, Ride
from app.domain.network import Closure, Network
from app.domain.rules import Rules
from app.domain.shift import Duty
from app.planning.routes.router import MAX_LEGS, Router, roads_along
from app.planning.routes.tree import Journey, RouteTree


def promise_for(router: Router, booking: Booking) -> Promise | None:
    """The widest promise that meets the booking, or None when no journey does."""
    fastest = router.fastest(booking.origin, booking.destination)
    if fastest is None:
        return None
    rules, max_transfers = router.network.rules, booking.max_transfers
    extra, window = booking.extra_dwell(rules), rules.pickup_window_seconds
    most_legs = min(MAX_LEGS, fastest.legs + rules.extra_transfers)
    if max_transfers is not None:
        # The ride limit must leave time for a journey with few transfers, though it is slower.
        if direct := router.fastest(
            booking.origin, booking.destination, max_legs=max_transfers + 1
        ):
            fastest = direct
        elif not router.network.shared:
            return None
    longest = rules.ride_limit.longest(fastest.seconds) + extra * (2 * most_legs - 1)
    earliest, arrive_by = booking.depart_after, booking.arrive_by
    if arrive_by is None:
        assert earliest is not None
        latest = earliest + window
        return Promise(earliest, latest, latest + longest, longest, most_legs, max_transfers)
    if earliest is None:
        earliest = max(arrive_by - longest - window, booking.booked_at + 60 * rules.notice_minutes)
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
    tree = router.tree(*wanted, idle) if idle else router.tree(*wanted)
    if not tree.journeys:
        tree = router.tree(*wanted)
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
    known = {booking.origin, booking.destination} <= router.network.stops.keys()
    promise = promise_for(router, booking) if known else None
    if promise is None:
        return Rejection.NO_CONNECTION
    ride = Ride(booking, promise)
    journeys = tree_for(router, ride, closures, duties_by_line=duties_by_line).journeys
    if not journeys and tree_for(router, ride).journeys:
        return Rejection.CLOSED
    if (max_transfers := promise.transfer_limit) is not None:
        journeys = tuple(way for way in journeys if router.least_transfers(way) <= max_transfers)
    if any(_can_run(router, duties_by_line, ride, journey) for journey in journeys):
        return ride
    vehicles = router.network.vehicles.values()
    roomy = {line for v in vehicles if booking.load.fits(v.capacity) for line in v.served_lines}
    if any(all(leg.line in roomy for leg in journey) for journey in journeys):
        return Rejection.OUTSIDE_SERVICE_HOURS
    return Rejection.PARTY_TOO_LARGE if journeys else Rejection.NO_CONNECTION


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
