"""Translates between a tour's visits and its events."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import itemgetter

from app.domain.network import Line, Network
from app.domain.plan import Visit, Visits
from app.domain.shift import Duty
from app.planning.model import Model
from app.planning.routes.tree import Journey, RouteLeg
from app.planning.search.arrays import ALIGHT, BOARD


def read_visits(model: Model, tour: int, times: Sequence[int]) -> Visits:
    """The open visits of a tour, given the time of each of its events.

    An empty vehicle arrives just in time, so that it stays free for as long as it can. A loaded
    one drives on at once.
    """
    vehicle = model.duties[tour].vehicle
    roads, lines = model.network.roads_of(vehicle.id), list(model.line_index)
    dwell, start = model.network.rules.dwell_seconds, model.state.events[2 * tour]
    events = model.state.events[model.order(tour)]
    columns = [events[name].tolist() for name in ("place", "kind", "ride", "extra", "line")]
    aboard = (events["seats"] + events["wheelchairs"] + events["held"]).tolist()
    place, clock = roads.places[start["place"]], int(start["opens"])
    loaded = start["seats"] + start["wheelchairs"] > 0
    visits: list[Visit] = []
    for (index, kind), rows in groupby(zip(*columns, aboard, times, strict=True), itemgetter(0, 1)):
        _, _, rides, extras, (number, *_), loads, (time, *_) = zip(*rows, strict=True)
        stop, riders = roads.places[index], tuple(model.rides[ride].booking.id for ride in rides)
        arrive = clock + roads.drive_seconds(place, stop)
        line = lines[number] if vehicle.shared else None
        just_in_time = time - dwell - max(extras)
        if kind == ALIGHT:
            visits.append(Visit(stop, arrive, arrive + dwell + max(extras), alight=riders))
        elif visits and stop == place and (loaded or just_in_time < clock):
            visits[-1] = visits[-1]._replace(depart=time, board=riders, line=line)
        else:
            visits.append(Visit(stop, arrive if loaded else just_in_time, time, riders, line=line))
        place, clock, loaded = stop, visits[-1].depart, loads[-1] > 0
    return tuple(visits)


def planned_journeys(
    network: Network, duties: Sequence[Duty], tours: Sequence[Visits]
) -> dict[str, Journey]:
    legs: dict[str, list[tuple[int, RouteLeg]]] = defaultdict(list)
    for duty, visits in zip(duties, tours, strict=True):
        for rider, depart, leg in route_legs(
            network.lines[duty.vehicle.line], visits, network.lines
        ):
            legs[rider].append((depart, leg))
    return {rider: tuple(leg for _, leg in sorted(own)) for rider, own in legs.items()}


def route_legs(
    line: Line, visits: Visits, lines: Mapping[str, Line] | None = None
) -> Iterator[tuple[str, int, RouteLeg]]:
    """Each leg of a tour with its booking and departure. A plan does not state directions.

    `line` is the vehicle's home line, and `lines` has those that its visits name.
    """
    boarded: dict[str, int] = {}
    run: list[tuple[str, int, int]] = []
    for index, visit in enumerate(visits):
        run += [(rider, boarded.pop(rider), index) for rider in visit.alight]
        if run and not boarded:
            named = visits[run[0][1]].line
            own = lines[named] if lines and named else line
            forward = all(_goes_forward(own, visits[first : last + 1]) for _, first, last in run)
            for rider, first, last in run:
                leg = RouteLeg(own.id, visits[first].stop, visits[last].stop, 1 if forward else -1)
                yield rider, visits[first].depart, leg
            run = []
        boarded.update(dict.fromkeys(visit.board, index))


def _goes_forward(line: Line, visits: Visits) -> bool:
    steps = [line.position[b.stop] - line.position[a.stop] for a, b in pairwise(visits)]
    if line.circular:
        return sum(step % len(line.stops) for step in steps) < len(line.stops)
    return steps[0] > 0


def event_order(model: Model, visits: Visits, numbers: dict[str, int]) -> list[int]:
    """The events of these visits, for the staged rides in `numbers`."""
    order = []
    rides = model.state.rides
    first_events, extras = rides["first_event"], rides["extra"]
    for visit in visits:
        for kind, riders, sign in ((ALIGHT, visit.alight, 1), (BOARD, visit.board, -1)):
            present = [numbers[rider] for rider in riders if rider in numbers]
            for ride in sorted(present, key=lambda ride: (sign * extras[ride], ride)):
                tree = model.trees[ride]
                journey = tree.journeys[rides["journey"][ride] - rides["first_journey"][ride]]
                ends = [leg.origin if kind == BOARD else leg.destination for leg in journey]
                order.append(first_events[ride] + 2 * ends.index(visit.stop) + (kind == ALIGHT))
    return order
