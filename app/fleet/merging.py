"""Saves one vehicle by relinking trips that fit together only once they are moved.

Alternation never does this, as it links only trips that already fit. Here blocks are a matching
of arrivals to departures, and a vehicle is saved along the augmenting path that needs the least
moving. Each new link is possible by itself; if they are not possible together, one is barred.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from app.fleet.block_plan import BlockPlan, blocks_of, links_of
from app.fleet.problem import Blocks, Floats, Problem
from app.fleet.timetabling import Timetabler

ATTEMPTS = 60
# In seconds of moving: few new links are likelier to hold together, and short runs are cheaper.
PER_LINK, PER_EMPTY_KM = 5.0, 5.0

Link = tuple[int, int]


def save_a_vehicle(
    timetabler: Timetabler, outcome: BlockPlan, may_go_on: Callable[[], bool]
) -> Blocks | None:
    problem, links = timetabler.problem, links_of(outcome.blocks)
    earliest, latest = timetabler.earliest(links), timetabler.latest(links)
    assert earliest is not None and latest is not None
    room, depart = latest[problem.starts], outcome.times[problem.starts]
    following: dict[int, int] = dict(links.tolist())
    barred: dict[int, list[int]] = defaultdict(list)
    extra = PER_LINK + PER_EMPTY_KM / 1000 * problem.places.metres[:, problem.origins]

    def link_costs(trip: int) -> Floats:
        end, gap = problem.ends[trip], problem.gap(trip, slice(None))
        late = np.maximum(0, outcome.times[end] + gap - depart)
        costs: Floats = late + extra[problem.destinations[trip]]
        costs[earliest[end] + gap > room] = np.inf
        costs[[trip, *barred[trip]]] = np.inf
        return costs

    for _ in range(ATTEMPTS):
        path = _augmenting_path(problem, following, link_costs) if may_go_on() else None
        if path is None:
            break
        culprit = _first_impossible(timetabler, following, path)
        if culprit is None:
            return blocks_of(len(problem.trips), following | dict(path))
        barred[culprit[0]].append(culprit[1])
    return None


def _augmenting_path(
    problem: Problem, following: Mapping[int, int], link_costs: Callable[[int], Floats]
) -> list[Link] | None:
    """Dijkstra from the ends of blocks to a start. Arcs are made row by row and never stored."""
    count = len(problem.trips)
    preceding = {second: first for first, second in following.items()}
    distance, reached_from = np.full(count, np.inf), np.zeros(count, dtype=np.int64)
    unsettled = np.ones(count, dtype=bool)

    def relax(trip: int, so_far: float) -> None:
        offered = so_far + link_costs(trip)
        better = (offered < distance) & unsettled
        distance[better], reached_from[better] = offered[better], trip

    for last in sorted(set(range(count)) - following.keys()):
        relax(last, 0)
    while np.isfinite(so_far := distance[trip := int(distance.argmin())]):
        if trip not in preceding:
            path = [(int(reached_from[trip]), trip)]
            while (freed := following.get(path[-1][0])) is not None:
                path.append((int(reached_from[freed]), freed))
            return path
        unsettled[trip], distance[trip] = False, np.inf
        relax(preceding[trip], so_far)
    return None


def _first_impossible(
    timetabler: Timetabler, following: Mapping[int, int], path: list[Link]
) -> Link | None:
    """The new link with which no timetable is left, if there is one."""
    relinked = dict(path)
    links = [link for link in following.items() if link[0] not in relinked]
    for link in path:
        links.append(link)
        if timetabler.earliest(np.array(links, dtype=np.int64)) is None:
            return link
    return None
