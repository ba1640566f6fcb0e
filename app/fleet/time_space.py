"""The flow network of a fixed timetable, in which a unit of flow is a vehicle.

Each place has a chain of its arrivals and a chain of its departures, along which vehicles wait.
So an empty run needs an arc only from the last arrival that reaches a departure, to the first
departure that it reaches, and not one for each pair of trips.
"""

from collections import defaultdict, deque
from dataclasses import dataclass
from itertools import product

import numpy as np

from app.fleet.problem import Ints, Problem


@dataclass(frozen=True, eq=False)
class TimeSpace:
    """Node `t` is the arrival of trip `t`, and node `trips + t` its departure."""

    trips: int
    arriving: dict[int, Ints]  # each place's trips, in order of time
    leaving: dict[int, Ints]
    tails: Ints
    heads: Ints
    runs: int  # so many arcs at the front lead from an arrival to a departure; the others wait


def build_network(problem: Problem, times: Ints) -> TimeSpace:
    trips = len(problem.trips)
    ready, depart = times[problem.ends] + problem.rest, times[problem.starts]
    arriving, leaving = _chains(problem.destinations, ready), _chains(problem.origins, depart)
    tails, heads = [], []
    for (here, arrivals), (there, departures) in product(arriving.items(), leaving.items()):
        reach = ready[arrivals] + problem.empty_seconds[here, there]
        first = np.searchsorted(depart[departures], reach)
        useful = first < np.append(first[1:], len(departures))
        tails.append(arrivals[useful])
        heads.append(trips + departures[first[useful]])
    runs = sum(map(len, tails))
    for chain in (*arriving.values(), *(trips + chain for chain in leaving.values())):
        tails.append(chain[:-1])
        heads.append(chain[1:])
    return TimeSpace(trips, arriving, leaving, np.concatenate(tails), np.concatenate(heads), runs)


def _chains(places: Ints, times: Ints) -> dict[int, Ints]:
    order = np.argsort(times, kind="stable")
    return {place: order[places[order] == place] for place in np.unique(places).tolist()}


def trace_vehicles(network: TimeSpace, flow: Ints) -> dict[int, int]:
    """The trip that follows each trip. The vehicle that has waited longest leaves first."""
    targets: dict[int, list[int]] = defaultdict(list)
    for arc in np.flatnonzero(flow[: network.runs]):
        targets[network.tails[arc]] += [network.heads[arc] - network.trips] * flow[arc]
    incoming = defaultdict(list)
    for chain in network.arriving.values():
        waiting: deque[int] = deque()
        for trip in chain.tolist():
            waiting.append(trip)
            for target in targets[trip]:
                incoming[target].append(waiting.popleft())
    following = {}
    for chain in network.leaving.values():
        waiting = deque()
        for trip in chain.tolist():
            waiting.extend(incoming[trip])
            if waiting:
                following[waiting.popleft()] = trip
    return following
