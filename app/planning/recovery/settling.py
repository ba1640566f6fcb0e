"""Turns a timed draft into a day that can be stored, with limits just wide enough for it."""

from dataclasses import replace

from app.domain.booking import Promise, Ride
from app.domain.check import keeps_to_trips
from app.domain.conditions import (
    AS_PROMISED,
    ON_SCHEDULE,
    Attention,
    Conditions,
    RideState,
    Shortfall,
    Stint,
    VehicleState,
    Waiver,
)
from app.domain.shift import Duty
from app.domain.standing import pickup_time
from app.planning.recovery.draft import Course, Draft, Hop, Situation, transfers_of
from app.planning.recovery.retiming import free_again
from app.planning.routes.promises import is_open
from app.planning.routes.tree import RouteLeg
from app.planning.search.arrays import NEVER

# These last only as long as their cause, and are worked out anew each time.
PASSING_FLAGS = (Attention.CLOSED, Attention.BREAKDOWN, Attention.VEHICLE_SILENT)
SILENT_FLAG_SECONDS = 3600  # a later pickup can wait for the vehicle to be heard again


def settle(draft: Draft) -> Situation:
    courses = [draft.courses[vehicle] for vehicle in draft.network.vehicles]
    stints = {course: _stints(course) for course in courses}
    vehicles = {course.vehicle.id: _vehicle_state(course, stints[course]) for course in courses}
    rides = {id_: state for id_, state in draft.states.items() if id_ in draft.rides}
    rides |= {id_: _ride_state(draft, draft.rides[id_]) for id_ in _unsettled(draft)}
    return Situation(
        network=draft.network,
        duties=tuple(Duty(c.vehicle, s.start, s.end) for c in courses for s in stints[c]),
        plan={course.vehicle.id: draft.visits_of(course) for course in courses if course.calls},
        rides=draft.rides,
        conditions=Conditions(
            {id_: state for id_, state in vehicles.items() if state != ON_SCHEDULE},
            {id_: state for id_, state in rides.items() if state != AS_PROMISED},
            draft.closures,
        ),
    )


def _unsettled(draft: Draft) -> list[str]:
    """The rides whose state must be worked out anew."""
    if not draft.is_narrowed:
        return list(draft.rides)
    flagged = (id_ for id_, state in draft.states.items() if state.flag)
    return [id_ for id_ in (*draft.touched_hops(), *draft.causes, *flagged) if id_ in draft.rides]


def _stints(course: Course) -> list[Stint]:
    """A shift lasts until its vehicle is home, and the next one starts no sooner."""
    starts, homes, last = [], [], None
    for number, (start, _) in enumerate(course.shifts):
        own = [index for index, call in enumerate(course.calls) if call.stint == number]
        start = max(start, free_again(course, last))
        if own:
            set_off = course.calls[own[0]].arrive - course.drive_to(own[0])
            start = max(min(start, set_off), last.arrive + 1 if last else -NEVER)
            last = course.calls[own[-1]]
        starts.append(start)
        homes.append(free_again(course, last) if own else -NEVER)
    stints: list[Stint] = []
    following = NEVER
    for shift, start, home in reversed(list(zip(course.shifts, starts, homes, strict=True))):
        start = min(start, following)
        stints.insert(0, Stint(*shift, start, max(start, home, min(shift[1], following))))
        following = start
    return stints


def _vehicle_state(course: Course, stints: list[Stint]) -> VehicleState:
    as_rostered = [Stint(*shift, *shift) for shift in course.roster]
    if stints == as_rostered and not course.had_outage:
        return replace(course.state, shifts=None, stints=None)
    return replace(course.state, shifts=course.roster, stints=tuple(stints))


def _ride_state(draft: Draft, ride: Ride) -> RideState:
    booking, hops = ride.booking, draft.hops[ride.booking.id]
    state = draft.state_of(booking.id)
    reaches = hops[-1].alight.stop if hops else booking.origin
    shortfall = None
    if reaches != booking.destination:
        shortfall = Shortfall(reaches, draft.causes[booking.id])
    limits, waivers = ride.promise, set(state.waivers & {Waiver.CHANGE_OF_LINE})
    if hops:
        limits = _widened(draft, ride, hops)
    if hops and not _stays_open(draft, Ride(booking, limits), hops):
        limits = _frozen(draft, Ride(booking, limits), hops)
        if not _stays_open(draft, Ride(booking, limits), hops):
            waivers.add(Waiver.CLOSURE)
    extra = booking.extra_dwell(draft.network.rules)
    for _, first, second in transfers_of(hops):
        needed = draft.network.stops[second.board.stop].transfer_seconds + extra
        if second.board.depart - first.alight.arrive < needed:
            waivers.add(Waiver.TRANSFER_TIME)
    if not keeps_to_trips(draft.network, ride, [hop.leg() for hop in hops]):
        waivers.add(Waiver.PRINTED_TIME)
    flag = _flag(draft, booking.id, hops)
    eased = None if limits == ride.promise else limits
    return replace(state, limits=eased, shortfall=shortfall, flag=flag, waivers=frozenset(waivers))


def _flag(draft: Draft, booking: str, hops: list[Hop]) -> Attention | None:
    if any(hop.course.state.broken_down and not hop.alight.arrived for hop in hops):
        return Attention.BREAKDOWN
    if (flag := draft.state_of(booking).flag) and flag not in PASSING_FLAGS:
        return flag
    if any(draft.is_closed(hop) for hop in hops):
        return Attention.CLOSED
    is_waiting = (
        course.state.silent
        and not (call.departed or booking in course.state.boarded)
        and call.depart < draft.now + SILENT_FLAG_SECONDS
        for course, call, _ in hops
    )
    return Attention.VEHICLE_SILENT if any(is_waiting) else None


def _widened(draft: Draft, ride: Ride, hops: list[Hop]) -> Promise:
    promise, arrival = ride.promise, hops[-1].alight.arrive
    pickup = pickup_time(draft.network.rules, ride, hops[0].leg())
    limit = promise.transfer_limit
    return Promise(
        earliest_pickup=min(promise.earliest_pickup, pickup),
        latest_pickup=max(promise.latest_pickup, pickup),
        latest_arrival=max(promise.latest_arrival, arrival),
        longest_ride=max(promise.longest_ride, arrival - pickup),
        most_legs=max(promise.most_legs, len(hops)),
        transfer_limit=None if limit is None else max(limit, len(transfers_of(hops))),
    )


def _frozen(draft: Draft, ride: Ride, hops: list[Hop]) -> Promise:
    """Limits that keep a ride at its planned times, so that it cannot slide into a closure."""
    pickup = pickup_time(draft.network.rules, ride, hops[0].leg())
    arrival = hops[-1].alight.arrive
    return replace(
        ride.promise, earliest_pickup=pickup, latest_pickup=pickup, latest_arrival=arrival
    )


def _stays_open(draft: Draft, ride: Ride, hops: list[Hop]) -> bool:
    if not draft.closures:
        return True
    journey = tuple(RouteLeg(h.line, h.board.stop, h.alight.stop, 1) for h in hops)
    return is_open(draft.network.rules, ride, journey, draft.closures)
