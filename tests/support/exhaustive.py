"""The optimum by trying everything. Of the product, it uses the promises and the plan check."""

from itertools import combinations, groupby, pairwise, permutations, product
from typing import NamedTuple

from app.domain.check import FaultKind, check_plan
from app.domain.plan import Visit, duties_by_vehicle, split_by_duty
from app.domain.rules import Objective

SHAPE_FAULTS = {FaultKind.TURNS_LOADED, FaultKind.OVER_CAPACITY, FaultKind.BROKEN_LEG}


class _Leg(NamedTuple):
    rider: str
    number: int
    origin: str
    destination: str
    line: str


def objective(network, duties, plan, rides):
    return sum(
        _tour_cost(network, duty, visits, rides)
        for vehicle, own in duties_by_vehicle(duties).items()
        for duty, visits in zip(own, split_by_duty(plan.get(vehicle, ()), own), strict=True)
    )


def _tour_cost(network, duty, visits, rides):
    roads, depot = network.roads_of(duty.vehicle.id), Visit(duty.vehicle.depot, 0, 0)
    rules, rates = network.rules, network.rates_of(duty.vehicle.id)

    def people(riders):
        return sum(rides[rider].booking.party.people for rider in riders)

    cost = aboard = 0
    for first, second in pairwise([depot, *visits, depot]):
        starts_run = bool(first.board) and aboard == people(first.alight)
        aboard += people(first.board) - people(first.alight)
        km, seconds = (f(first.stop, second.stop) for f in (roads.drive_km, roads.drive_seconds))
        if rules.objective is Objective.DISTANCE:
            cost += km
        elif rules.objective is Objective.LOAD_TIME:
            cost += seconds * (1 + aboard)
        else:
            stands_there = first is not depot and first.stop == second.stop
            seconds += 0 if second is depot or stands_there else rules.dwell_seconds
            changing = [
                r
                for r in first.board
                if r not in first.alight and rides[r].booking.origin != first.stop
            ]
            cost += km * (rates.per_loaded_km if aboard else rates.per_empty_km)
            cost += seconds * (rates.per_hour / 3600 + aboard * rules.prices.passenger_minute / 60)
            cost += starts_run * rates.per_run + people(changing) * rules.prices.transfer
    return cost


def exhaustive_optimum(network, duties, rides):
    """The most rides that can be served, and their least cost."""
    for size in range(len(rides), 0, -1):
        best = float("inf")
        for chosen in combinations(rides, size):
            subset = {name: rides[name] for name in chosen}
            for cost, tours, journeys in sorted(
                _candidates(network, duties, subset), key=lambda c: c[0]
            ):
                if cost >= best:
                    break
                plan = _earliest_plan(network, duties, tours, journeys, subset)
                if plan and not check_plan(network, duties, plan, subset):
                    best = cost
        if best < float("inf"):
            return size, best
    return 0, 0


def _journeys(network, duties, ride):
    """Every way to go, as legs of (origin, destination, line, duty)."""
    booking = ride.booking
    others = sorted(set(network.stops) - {booking.origin, booking.destination})
    for changes in range(ride.promise.most_legs):
        for via in permutations(others, changes):
            legs = list(pairwise([booking.origin, *via, booking.destination]))
            able = [
                [
                    (line, duty)
                    for duty in duties
                    for line in duty.vehicle.served_lines
                    if set(leg) <= set(network.lines[line].stops)
                ]
                for leg in legs
            ]
            for chosen in product(*able):
                if all(a != b for (a, _), (b, _) in pairwise(chosen)):
                    yield [(*leg, *way) for leg, way in zip(legs, chosen, strict=True)]


def _candidates(network, duties, rides):
    known = {}
    for choice in product(*(_journeys(network, duties, ride) for ride in rides.values())):
        journeys = dict(zip(rides, choice, strict=True))
        shapes = []
        for duty in duties:
            legs = tuple(
                _Leg(rider, number, *leg[:3])
                for rider, own in journeys.items()
                for number, leg in enumerate(own)
                if leg[3] == duty
            )
            if (duty, legs) not in known:
                known[duty, legs] = _shapes(network, duty, legs, rides)
            shapes.append(known[duty, legs])
        for picked in product(*shapes):
            yield sum(cost for cost, _ in picked), [visits for _, visits in picked], journeys


def _orders(waiting, aboard):
    if not waiting and not aboard:
        yield []
    for leg in waiting:
        if any(o.rider == leg.rider and o.number < leg.number for o in waiting | aboard):
            continue
        if all(other.line == leg.line for other in aboard):
            for rest in _orders(waiting - {leg}, aboard | {leg}):
                yield [(leg.origin, "board", leg.rider, leg.line), *rest]
    for leg in aboard:
        for rest in _orders(waiting, aboard - {leg}):
            yield [(leg.destination, "alight", leg.rider, leg.line), *rest]


def _shapes(network, duty, legs, rides):
    """The untimed tours that carry these legs within the rules of direction and capacity."""
    shapes = set()
    for order in _orders(frozenset(legs), frozenset()):
        visits = []
        for stop, group in groupby(order, key=lambda action: action[0]):
            actions = sorted(group)
            riders = [
                tuple(r for _, k, r, _ in actions if k == kind) for kind in ("board", "alight")
            ]
            lines = {line for _, kind, _, line in actions if kind == "board"}
            if len(lines) > 1:
                break
            visits.append(Visit(stop, len(visits), len(visits), *riders, *lines))
        else:
            shapes.add(tuple(visits))
    return [
        (_tour_cost(network, duty, visits, rides), visits)
        for visits in sorted(shapes, key=str)
        if not SHAPE_FAULTS
        & {f.kind for f in check_plan(network, [duty], {duty.vehicle.id: visits}, rides)}
    ]


def _earliest_plan(network, duties, tours, journeys, rides):
    """Push departures later until every lower bound holds. None when a pickup becomes too late."""
    dwell = network.rules.dwell_seconds
    extra = {name: ride.booking.extra_dwell(network.rules) for name, ride in rides.items()}
    ready = {
        (n, r.booking.origin): r.promise.earliest_pickup + dwell + extra[n]
        for n, r in rides.items()
    }
    while True:
        plan, before, arrivals = {duty.vehicle.id: () for duty in duties}, dict(ready), {}
        for duty, visits in zip(duties, tours, strict=True):
            roads, place, clock = network.roads_of(duty.vehicle.id), duty.vehicle.depot, duty.start
            for visit in visits:
                arrive = clock + roads.drive_seconds(place, visit.stop)
                slow = sum(
                    max((extra[r] for r in side), default=0) for side in (visit.board, visit.alight)
                )
                clock = max(
                    [
                        arrive + dwell + slow,
                        *(
                            ready.get((r, visit.stop), 0)
                            for r in visit.board
                            if r not in visit.alight
                        ),
                    ]
                )
                place = visit.stop
                arrivals |= {(rider, place): arrive for rider in visit.alight}
                plan[duty.vehicle.id] += (visit._replace(arrive=arrive, depart=clock),)
        for name, ride in rides.items():
            for _, stop, *_ in journeys[name][:-1]:
                ready[name, stop] = (
                    arrivals[name, stop] + network.stops[stop].transfer_seconds + extra[name]
                )
            arrival, start = arrivals[name, ride.booking.destination], (name, ride.booking.origin)
            if arrival > ride.promise.latest_arrival:
                return None
            ready[start] = max(
                ready[start], arrival - ride.promise.longest_ride + dwell + extra[name]
            )
        if ready == before:
            return plan
