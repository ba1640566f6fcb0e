"""Reads a plan as what happened: the drives of each vehicle, and the legs that were ridden."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from app.domain.booking import Booking
from app.domain.conditions import Conditions
from app.domain.network import Network, Roads
from app.domain.plan import Leg, Plan, Visit, Visits, duties_by_vehicle, leg_between, split_by_duty
from app.domain.shift import Duty


class Drive(NamedTuple):
    """From one place to the next, with `people` aboard."""

    origin: str
    destination: str
    depart: int
    arrive: int
    km: float
    people: int
    line: str | None = None  # on which they ride; None is the vehicle's home line


class Movements(NamedTuple):
    tours: dict[str, list[list[Drive]]]  # by vehicle, each from depot to depot
    legs: dict[str, list[Leg]]  # by booking, in order


def trace(
    network: Network, duties: Sequence[Duty], plan: Plan, riders: Mapping[str, Booking]
) -> Movements:
    """Of those whom the visits name, only `riders` count."""
    movements = Movements({}, {})
    own_duties = duties_by_vehicle(duties)
    for vehicle, visits in plan.items():
        if not visits:
            continue
        roads, depot = network.roads_of(vehicle), network.vehicles[vehicle].depot
        parts = split_by_duty(visits, own_duties[vehicle]) if vehicle in own_duties else [visits]
        for part in filter(None, parts):
            people = [0] * len(part)  # on leaving each visit
            for rider, first, last in _stretches(part, riders):
                leg = leg_between(part[first], part[last], vehicle, rider)
                movements.legs.setdefault(rider, []).append(leg)
                for index in range(first, last):
                    people[index] += riders[rider].party.people
            movements.tours.setdefault(vehicle, []).append(
                list(_drives(roads, depot, part, people))
            )
    for legs in movements.legs.values():
        legs.sort()
    return movements


def trace_driven(
    network: Network, conditions: Conditions, day: date, plan: Plan, riders: Mapping[str, Booking]
) -> Movements:
    """Trace a stored day as it was worked: with overtime, and only as far as a breakdown."""
    movements = trace(network, conditions.duties(network, network.duties(day)), plan, riders)
    for vehicle, tours in movements.tours.items():
        if (state := conditions.of_vehicle(vehicle)).broken_down:
            # With riders aboard, the plan keeps their visits for the case that the bus goes on.
            unreached = plan[vehicle][(state.steps + 1) // 2 :] if state.near else ()
            del tours[-1][-1 - len(unreached) :]
            for visit in unreached:
                _drop_legs(movements, vehicle, visit)
    return movements


def _drop_legs(movements: Movements, vehicle: str, end: Visit) -> None:
    for rider in movements.legs.keys() & end.alight:
        legs = movements.legs.pop(rider)
        if ridden := [leg for leg in legs if (leg.vehicle, leg.arrive) != (vehicle, end.arrive)]:
            movements.legs[rider] = ridden


def _stretches(visits: Visits, riders: Mapping[str, Booking]) -> Iterator[tuple[str, int, int]]:
    """Each rider who gets both on and off, with the indices of those two visits."""
    boarded: dict[str, int] = {}
    for index, visit in enumerate(visits):
        for rider in visit.alight:
            if rider in boarded:
                yield rider, boarded.pop(rider), index
        boarded.update((rider, index) for rider in visit.board if rider in riders)


def _drives(roads: Roads, depot: str, visits: Visits, people: Sequence[int]) -> Iterator[Drive]:
    home = visits[-1].depart + roads.drive_seconds(visits[-1].stop, depot)
    place, line = depot, None
    for visit, aboard in zip((*visits, Visit(depot, home, home)), (0, *people), strict=True):
        set_off = visit.arrive - roads.drive_seconds(place, visit.stop)
        km = roads.drive_km(place, visit.stop)
        yield Drive(place, visit.stop, set_off, visit.arrive, km, aboard, line if aboard else None)
        place, line = visit.stop, visit.line if visit.board else line
