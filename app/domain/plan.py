"""A service day's plan: the visits of each vehicle."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from app.domain.network import Line, Network
from app.domain.shift import Duty


class Visit(NamedTuple):
    stop: str
    arrive: int
    depart: int
    board: tuple[str, ...] = ()
    alight: tuple[str, ...] = ()


class Leg(NamedTuple):
    """The part of a ride in one vehicle. Legs sort by time."""

    depart: int
    arrive: int
    origin: str
    destination: str
    vehicle: str


Visits = tuple[Visit, ...]
Plan = Mapping[str, Visits]


def legs_by_booking(plan: Plan) -> dict[str, list[Leg]]:
    legs = defaultdict(list)
    for vehicle, visits in plan.items():
        boarded: dict[str, Visit] = {}
        for visit in visits:
            for booking in visit.alight:
                start = boarded.pop(booking)
                legs[booking].append(
                    Leg(start.depart, visit.arrive, start.stop, visit.stop, vehicle)
                )
            boarded.update(dict.fromkeys(visit.board, visit))
    return {booking: sorted(journey) for booking, journey in legs.items()}


def duties_by_vehicle(duties: Sequence[Duty]) -> dict[str, list[Duty]]:
    grouped = defaultdict(list)
    for duty in duties:
        grouped[duty.vehicle.id].append(duty)
    return dict(grouped)


def split_by_duty(visits: Visits, duties: Sequence[Duty]) -> list[Visits]:
    """One vehicle's visits for each of its duties. A visit goes to the last one begun by then."""
    if len(duties) == 1:
        return [visits]
    starts = [duty.start for duty in duties]
    parts: list[list[Visit]] = [[] for _ in duties]
    for visit in visits:
        parts[max(0, bisect_right(starts, visit.arrive) - 1)].append(visit)
    return [tuple(part) for part in parts]


def set_off_times(line: Line, depot: str, visits: Visits) -> Iterator[int]:
    """When the vehicle leaves for each visit of one duty. From then on, the visit is fixed."""
    place = depot
    for visit in visits:
        yield visit.arrive - line.drive_seconds(place, visit.stop)
        place = visit.stop


def driven_km(network: Network, duties: Sequence[Duty], plan: Plan) -> float:
    total = 0.0
    for vehicle, own in duties_by_vehicle(duties).items():
        line, depot = network.line_of(vehicle), network.vehicles[vehicle].depot
        for visits in split_by_duty(plan.get(vehicle, ()), own):
            places = [depot, *(visit.stop for visit in visits), depot]
            total += sum(line.drive_km(*step) for step in pairwise(places))
    return total
