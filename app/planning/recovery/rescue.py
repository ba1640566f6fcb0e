"""Finds vehicles for the rides that lack legs, each with as little lateness as it can."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.domain.booking import Ride
from app.domain.conditions import Attention, Waiver
from app.domain.plan import (
    Leg,
    Plan,
    duties_by_vehicle,
    legs_by_booking,
    split_by_duty,
    vehicles_carrying,
)
from app.domain.shift import Duty
from app.domain.standing import pickup_time
from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.planning.horizon import Horizon
from app.planning.live import NEARBY_SECONDS
from app.planning.recovery.draft import Situation
from app.planning.routes.printed import printed_lines
from app.planning.routes.printed_promises import rescue_ways
from app.planning.routes.promises import is_open
from app.planning.routes.router import Router
from app.planning.routes.tree import Journey, RouteTree
from app.planning.search_runner import MAKE_ROOM, search
from app.planning.visits import planned_journeys

# The lateness that is allowed, try by try. Past the last, a person should decide.
RUNGS = (0, 120, 300, 600, 900, 1500, 2400, 3600)
ITERATIONS_PER_RUNG = 150
MAX_LATE_FOR_NO_TRANSFER = 600  # a ride is this late before it gains a transfer instead


class Waiting(NamedTuple):
    ride: Ride  # with the limits of the first rung
    tree: RouteTree
    most_late: int
    transfer_limit: int | None = None  # the one that it falls back on

    def eased(self, rung: int, *, more_transfers: bool) -> Ride:
        ride = _later_by(self.ride, min(rung, self.most_late))
        if not more_transfers:
            return ride
        return Ride(ride.booking, replace(ride.promise, transfer_limit=self.transfer_limit))


def rides_to_rescue(
    situation: Situation, now: int, among: Collection[str] | None = None
) -> list[str]:
    """The rides that lack a leg, and for which it is not too late."""
    return [
        id_
        for id_, state in situation.conditions.rides.items()
        if state.shortfall
        and (among is None or id_ in among)
        and state.flag is not Attention.BREAKDOWN  # still aboard, and nobody knows where
        and situation.rides[id_].promise.latest_arrival + RUNGS[-1] > now
    ]


class Rescue:
    """Keeps its model from run to run, and starts from that of a `spare_planner` if it can."""

    def __init__(
        self,
        router: Router,
        now: int,
        firm: Mapping[str, int],
        deadline: Deadline,
        effort: Effort,
        spare_planner: DayPlanner | None = None,
    ) -> None:
        self._router, self._now, self._firm, self._deadline = router, now, firm, deadline
        iterations = effort.iterations or ITERATIONS_PER_RUNG
        self._effort = replace(effort, iterations=iterations, threads=1)
        self._spare_planner = spare_planner
        self._kept: dict[tuple[Duty, ...], Horizon] = {}

    def _horizon(
        self, situation: Situation, waiting: Mapping[str, tuple[Ride, RouteTree]]
    ) -> Horizon:
        plan, rides, duties = situation.plan, situation.rides, situation.duties
        spare = self._spare_planner
        if spare and spare.is_for(self._router, duties) and spare.horizon.model.now <= self._now:
            self._kept[duties], self._spare_planner = spare.horizon, None
        kept = self._kept.get(duties)
        if not (kept and kept.catch_up(plan, rides, situation.conditions, self._now, waiting)):
            kept = self._kept[duties] = Horizon(self._router, duties, situation.conditions)
            kept.load(plan, rides, self._now, waiting)
        return kept

    def run(self, situation: Situation, among: Collection[str] | None = None) -> Plan | None:
        """The plan with as many of these rides as fit, or None if none does."""
        if not (waiting := self._waiting(situation, among)):
            return None
        widest = {
            id_: (w.eased(RUNGS[-1], more_transfers=True), w.tree) for id_, w in waiting.items()
        }
        horizon = self._horizon(situation, widest)
        model = horizon.model
        left = {horizon.numbers[id_]: own for id_, own in waiting.items()}
        rides = model.state.rides
        for rung, more_transfers in _tries(waiting.values()):
            for index, own in left.items():
                model.set_promise(index, own.eased(rung, more_transfers=more_transfers).promise)
            model.insert(np.array(list(left), np.int32))
            rides["required"] |= rides["served"]
            if out := [index for index in left if not rides["served"][index]]:
                opens, closes = rides["opens"][out].min(), rides["deadline"][out].max()
                pool = model.pool(opens - NEARBY_SECONDS, closes + NEARBY_SECONDS)
                search(model, pool, self._deadline, self._effort, MAKE_ROOM)
                rides["required"] |= rides["served"]
            left = {index: own for index, own in left.items() if not rides["served"][index]}
            if not left:
                break
        horizon.publish()  # also in vain, so that the horizon knows what the search has moved
        return None if len(left) == len(waiting) else horizon.plan()

    def _waiting(self, situation: Situation, among: Collection[str] | None) -> dict[str, Waiting]:
        if not (short := rides_to_rescue(situation, self._now, among)):
            return {}
        plan = {own: situation.plan[own] for own in vehicles_carrying(situation.plan, set(short))}
        duties = [duty for duty in situation.duties if duty.vehicle.id in plan]
        tours = [
            part
            for vehicle, own in duties_by_vehicle(duties).items()
            for part in split_by_duty(plan[vehicle], own)
        ]
        legs, journeys = legs_by_booking(plan), planned_journeys(situation.network, duties, tours)
        found = {
            id_: self._options(situation, id_, journeys.get(id_, ()), legs.get(id_, []))
            for id_ in sorted(short, key=lambda id_: situation.rides[id_].promise.latest_arrival)
        }
        return {id_: own for id_, own in found.items() if own}

    def _options(
        self, situation: Situation, id_: str, begun: Journey, legs: list[Leg]
    ) -> Waiting | None:
        """The ride's ways on, and how late it may get before it runs into a closure."""
        network, state = situation.network, situation.conditions.of_ride(id_)
        ride = self._first_rung(situation.rides[id_], legs)
        stranded = Waiver.CHANGE_OF_LINE in state.waivers
        if stranded:  # it has to change vehicle in any case
            ride = Ride(ride.booking, replace(ride.promise, transfer_limit=None))
        # What a passenger has asked for gives way only when their vehicle has broken down.
        is_stuck = legs and situation.conditions.of_vehicle(legs[-1].vehicle).broken_down
        transfer_limit = None if stranded or is_stuck else ride.booking.max_transfers
        ways = self._ways_on(ride, begun, legs, stranded=stranded)
        if state.pinned and all(leg.vehicle != state.pinned for leg in legs):
            serves = network.vehicles[state.pinned].serves
            ways = [way for way in ways if any(serves(leg.line) for leg in way)]
        for rung in reversed(RUNGS):
            limits = _later_by(ride, rung)
            if legs:  # the next boarding may be at any time from here to the end
                promise = replace(
                    limits.promise,
                    earliest_pickup=legs[-1].arrive,
                    latest_pickup=limits.promise.latest_arrival,
                )
                limits = Ride(ride.booking, promise)
            closures = situation.conditions.closures
            if journeys := tuple(
                begun + way for way in ways if is_open(network.rules, limits, way, closures)
            ):
                buffer = 0 if begun else None
                tree = self._router.tree_of(
                    journeys, complete=False, buffer=buffer, pinned=state.pinned
                )
                return Waiting(ride, tree, rung, transfer_limit)
        return None

    def _first_rung(self, ride: Ride, legs: list[Leg]) -> Ride:
        promise = ride.promise
        if not legs:
            earliest = max(
                promise.earliest_pickup, self._firm.get(ride.booking.id, promise.earliest_pickup)
            )
            return Ride(ride.booking, replace(promise, earliest_pickup=earliest))
        pickup = pickup_time(self._router.network.rules, ride, legs[0])
        longest = max(promise.longest_ride, promise.latest_arrival - pickup)
        limits = replace(
            promise, earliest_pickup=pickup, latest_pickup=pickup, longest_ride=longest
        )
        return Ride(ride.booking, limits)

    def _ways_on(
        self, ride: Ride, begun: Journey, legs: list[Leg], *, stranded: bool
    ) -> list[Journey]:
        router, booking = self._router, ride.booking
        passed = [booking.origin, *(leg.destination for leg in begun)]
        known = {passed[-1], booking.destination} <= router.network.stops.keys()
        fastest = router.fastest(passed[-1], booking.destination) if known else None
        if fastest is None or len(set(passed)) < len(passed):
            return []
        most_legs = max(fastest.legs, ride.promise.most_legs - len(begun) + stranded)
        longest = max(fastest.seconds, ride.promise.longest_ride) + RUNGS[-1]
        printed = printed_lines(router.network)
        on_trips = rescue_ways(router, ride, legs, most_legs, RUNGS[-1]) if printed else []
        free = router.tree(passed[-1], booking.destination, longest, most_legs, printed).journeys
        return [
            way
            for way in (*on_trips, *free)
            if not any(leg.destination in passed for leg in way)
            and (stranded or not begun or way[0].line != begun[-1].line)
        ]


def _tries(waiting: Iterable[Waiting]) -> Iterator[tuple[int, bool]]:
    """The lateness that each try allows, and whether it allows more transfers than promised."""
    if any(own.transfer_limit != own.ride.promise.transfer_limit for own in waiting):
        yield from ((rung, False) for rung in RUNGS if rung <= MAX_LATE_FOR_NO_TRANSFER)
    yield from ((rung, True) for rung in RUNGS)


def _later_by(ride: Ride, seconds: int) -> Ride:
    promise = ride.promise
    eased = replace(
        promise,
        latest_pickup=promise.latest_pickup + seconds,
        latest_arrival=promise.latest_arrival + seconds,
        longest_ride=promise.longest_ride + seconds,
    )
    return Ride(ride.booking, eased)
