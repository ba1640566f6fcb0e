"""A service day's plan: the visits of each vehicle."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence, Set
from itertools import pairwise, takewhile
from typing import NamedTuple

from app.domain.network import Network, Roads
from app.domain.shift import Duty


class Visit(NamedTuple):
    """A rider who stays seated onto another line is in both `alight` and `board`."""

    stop: str
    arrive: int
    depart: int
    board: tuple[str, ...] = ()
    alight: tuple[str, ...] = ()
    line: str | None = None  # what riders of a shared vehicle board; None is the home line


class Leg(NamedTuple):
    """The part of a ride in one vehicle on one line. Legs sort by time."""

    depart: int
    arrive: int
    origin: str
    destination: str
    vehicle: str
    line: str | None = None  # None is the vehicle's home line
    seated: bool = False  # the rider stays aboard from the leg before


Visits = tuple[Visit, ...]
Plan = Mapping[str, Visits]


def leg_between(start: Visit, end: Visit, vehicle: str, booking: str) -> Leg:
    seated = booking in start.alight
    return Leg(start.depart, end.arrive, start.stop, end.stop, vehicle, start.line, seated)


def count_transfers(legs: Sequence[Leg]) -> int:
    return sum(not leg.seated for leg in legs[1:])


def legs_by_booking(plan: Plan) -> dict[str, list[Leg]]:
    legs = defaultdict(list)
    for vehicle, visits in plan.items():
        boarded: dict[str, Visit] = {}
        for visit in visits:
            for booking in visit.alight:
                legs[booking].append(leg_between(boarded.pop(booking), visit, vehicle, booking))
            boarded.update(dict.fromkeys(visit.board, visit))
    return {booking: sorted(journey) for booking, journey in legs.items()}


def legs_among(plan: Plan, riders: Set[str]) -> dict[str, list[Leg]]:
    """Like `legs_by_booking`, at the cost of only these rides."""

    def keep(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name in riders)

    return legs_by_booking(
        {
            vehicle: tuple(
                Visit(v.stop, v.arrive, v.depart, keep(v.board), keep(v.alight), v.line)
                for v in visits
                if not (riders.isdisjoint(v.board) and riders.isdisjoint(v.alight))
            )
            for vehicle, visits in (plan.items() if riders else ())
        }
    )


def legs_of(plan: Plan, booking: str) -> list[Leg]:
    own = {
        vehicle: tuple(v for v in visits if booking in v.board or booking in v.alight)
        for vehicle, visits in plan.items()
    }
    return sorted(
        leg_between(start, end, vehicle, booking)
        for vehicle, visits in own.items()
        for start, end in pairwise(visits)
        if booking in start.board
    )


def vehicles_carrying(plan: Plan, riders: Set[str]) -> list[str]:
    return [
        vehicle
        for vehicle, visits in (plan.items() if riders else ())
        if not riders.isdisjoint([rider for visit in visits for rider in visit.board])
    ]


def changed_riders(before: Visits, after: Visits) -> set[str]:
    """Who gets on or off one vehicle at another stop or time, or no longer does."""

    def calls(visits: set[Visit]) -> set[tuple[str, str, int]]:
        boardings = {(rider, v.stop, v.depart) for v in visits for rider in v.board}
        return boardings | {(rider, v.stop, v.arrive) for v in visits for rider in v.alight}

    old, new = set(before), set(after)
    return {rider for rider, _, _ in calls(old - new) ^ calls(new - old)}


def without_riders(visit: Visit, riders: Container[str]) -> Visit:
    board = tuple(rider for rider in visit.board if rider not in riders)
    alight = tuple(rider for rider in visit.alight if rider not in riders)
    return visit._replace(board=board, alight=alight, line=visit.line if board else None)


def lines_along(home: str, visits: Visits) -> list[str]:
    """The line on which a vehicle leaves each visit. An empty one keeps that of its last run."""
    lines, line = [], home
    for visit in visits:
        line = (visit.line or home) if visit.board else line
        lines.append(line)
    return lines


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


def set_off_times(line: Roads, depot: str, visits: Visits) -> Iterator[int]:
    """When the vehicle leaves for each visit of one duty. From then on, the visit is fixed.

    `line` is what the vehicle drives by, as `Network.roads_of` gives it.
    """
    place = depot
    for visit in visits:
        yield visit.arrive - line.drive_seconds(place, visit.stop)
        place = visit.stop


def count_under_way(network: Network, duties: Sequence[Duty], visits: Visits, now: int) -> int:
    """How many visits a vehicle that keeps to the plan has set off for. `duties` are its own."""
    count = 0
    for duty, part in zip(duties, split_by_duty(visits, duties), strict=True):
        times = set_off_times(network.roads_of(duty.vehicle.id), duty.vehicle.depot, part)
        count += len(list(takewhile(lambda time: time < now, times)))
    return count


def driven_km(network: Network, duties: Sequence[Duty], plan: Plan) -> float:
    total = 0.0
    for vehicle, own in duties_by_vehicle(duties).items():
        roads, depot = network.roads_of(vehicle), network.vehicles[vehicle].depot
        for visits in split_by_duty(plan.get(vehicle, ()), own):
            places = [depot, *(visit.stop for visit in visits), depot]
            total += sum(roads.drive_km(*step) for step in pairwise(places))
    return total
