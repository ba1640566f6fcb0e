"""Finds the fastest journey between two stops, and every journey that a promise allows."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, pairwise, product, starmap
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.domain.network import Line, Network, Roads
from app.planning.routes.tree import Journey, LegSlack, RouteLeg, RouteTree

MAX_LEGS = 12
MAX_JOURNEYS = 128
KEPT_FOR_FEWER_LEGS = 32  # places in a capped tree
MAX_EXPANSIONS = 5000
UNREACHABLE = 10**8
NO_LINES: frozenset[str] = frozenset()


class Fastest(NamedTuple):
    seconds: int  # from the start of boarding to the final arrival
    legs: int


class _Hop(NamedTuple):
    line: str
    origin: str
    destination: str
    seconds: int


def directions(line: Line, origin: int, destination: int) -> tuple[int, ...]:
    """The directions in which a line carries a rider between two of its positions."""
    possible = (1, -1) if line.circular else (1 if destination > origin else -1,)
    return tuple(way for way in possible if way == 1 or not line.one_way)


def roads_along(network: Network, line: str) -> Roads:
    """What the vehicles on a line drive by."""
    return network.roads if network.shared else network.lines[line]


class Router:
    """Keeps what it finds, so make one per network."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._index = {stop: index for index, stop in enumerate(network.stops)}
        self._buffer = network.rules.transfer_buffer_seconds
        self._seated_seconds = network.rules.dwell_seconds if network.shared else UNREACHABLE
        self._transfer = np.array([self.change_seconds(stop) for stop in network.stops])
        self._least_transfer = np.minimum(self._transfer, self._seated_seconds)
        self._seats_save_time = not np.array_equal(self._transfer, self._least_transfer)
        self._fleets = {frozenset(vehicle.served_lines) for vehicle in network.vehicles.values()}
        by_origin: dict[str, list[_Hop]] = defaultdict(list)
        served = {line for lines in self._fleets for line in lines}
        for line in network.lines.values():
            if line.id not in served:
                continue
            allows = line.restrictions.allows
            for (i, origin), (j, destination) in product(enumerate(line.stops), repeat=2):
                if i != j and directions(line, i, j) and allows(origin, destination):
                    seconds = roads_along(network, line.id).drive_seconds(origin, destination)
                    by_origin[origin].append(_Hop(line.id, origin, destination, seconds))
        self._hops = hops = [hop for own in by_origin.values() for hop in own]
        ends = accumulate(map(len, by_origin.values()), initial=0)
        self._leaving = dict(zip(by_origin, starmap(slice, pairwise(ends)), strict=True))
        numbers = {line: number for number, line in enumerate(network.lines)}
        self._lines = np.array([numbers[hop.line] for hop in hops], dtype=np.int64)
        self._tails = np.array([self._index[hop.origin] for hop in hops], dtype=np.int64)
        self._heads = np.array([self._index[hop.destination] for hop in hops], dtype=np.int64)
        self._seconds = np.array([hop.seconds for hop in hops], dtype=np.int64)
        self._driving = lru_cache(maxsize=16)(self._driving_seconds)
        self._remaining = lru_cache(maxsize=1024)(self._remaining_seconds)
        self.tree = lru_cache(maxsize=20_000)(self._tree)

    def change_seconds(self, stop: str) -> int:
        """The time that a new plan allows for a transfer."""
        return self.network.stops[stop].transfer_seconds + self._buffer

    def least_change_seconds(self, stop: str) -> int:
        """The least time between two legs: a rider who stays seated only waits out the visit."""
        return min(self.change_seconds(stop), self._seated_seconds)

    def least_transfers(self, journey: Journey) -> int:
        """The transfers that are left when the rider stays seated wherever some vehicle allows."""
        transfers, able = 0, self._fleets
        for leg in journey:
            if not (able := {lines for lines in able if leg.line in lines}):
                transfers, able = transfers + 1, {own for own in self._fleets if leg.line in own}
        return transfers

    def fastest(
        self,
        origin: str,
        destination: str,
        *,
        max_legs: int = MAX_LEGS,
        idle: frozenset[str] = NO_LINES,
    ) -> Fastest | None:
        by_legs = self._remaining(destination, idle, False)[: max_legs + 1, self._index[origin]]
        legs = int(by_legs.argmin())
        if origin == destination or by_legs[legs] >= UNREACHABLE:
            return None
        boarding = self.network.rules.dwell_seconds - self.change_seconds(origin)
        return Fastest(int(by_legs[legs]) + boarding, legs)

    def index_of(self, stop: str) -> int:
        return self._index[stop]

    def least_seconds_to(self, destination: str) -> NDArray[np.int64]:
        """Row k, column `index_of(stop)`: the least time from there in k legs, with no waits."""
        return self._remaining(destination, NO_LINES, False)

    def pace(self, journey: Journey) -> Fastest:
        """What `fastest` would give if this were the only journey."""
        seconds = self.network.rules.dwell_seconds - self.change_seconds(journey[0].origin)
        for leg in journey:
            roads = roads_along(self.network, leg.line)
            seconds += self.change_seconds(leg.origin) + roads.drive_seconds(
                leg.origin, leg.destination
            )
        return Fastest(seconds, len(journey))

    def _driving_seconds(self, idle: frozenset[str]) -> NDArray[np.int64]:
        is_idle = np.array([line in idle for line in self.network.lines])
        return np.where(is_idle[self._lines], UNREACHABLE, self._seconds)

    def _remaining_seconds(
        self, destination: str, idle: frozenset[str], seated: bool
    ) -> NDArray[np.int64]:
        """Row k: the least time from arriving at each stop to the destination, within k legs."""
        rows = [np.full(len(self._index), UNREACHABLE, dtype=np.int64)]
        rows[0][self._index[destination]] = 0
        cost = (self._least_transfer if seated else self._transfer)[self._tails] + self._driving(
            idle
        )
        while len(rows) <= MAX_LEGS:
            row = rows[-1].copy()
            np.minimum.at(row, self._tails, cost + rows[-1][self._heads])
            if np.array_equal(row, rows[-1]):
                break
            rows.append(row)
        return np.array(rows)

    def _tree(
        self,
        origin: str,
        destination: str,
        longest: int,
        most_legs: int,
        idle: frozenset[str] = NO_LINES,
    ) -> RouteTree:
        """Journeys of at most `longest` seconds and `most_legs` legs, found fastest first."""
        remaining = self._remaining(destination, idle, self._seats_save_time)
        driving = self._driving(idle)
        limit = longest - self.network.rules.dwell_seconds
        journeys: list[Journey] = []
        queue: list[tuple[int, int, tuple[_Hop, ...]]] = [(0, 0, ())]
        for _ in range(MAX_EXPANSIONS):
            if not queue or len(journeys) >= MAX_JOURNEYS:
                break
            _, elapsed, path = heapq.heappop(queue)
            stop = path[-1].destination if path else origin
            if stop == destination:
                journeys += self._with_directions(path)
                continue
            if path:
                elapsed += self.least_change_seconds(stop)
            ahead = remaining[min(most_legs - len(path), len(remaining)) - 1]
            passed = {hop.origin for hop in path}
            leaving = self._leaving.get(stop, slice(0, 0))
            estimates = elapsed + driving[leaving] + ahead[self._heads[leaving]]
            (in_time,) = np.nonzero(estimates <= limit)
            for index, estimate in zip(in_time.tolist(), estimates[in_time].tolist(), strict=True):
                hop = self._hops[leaving.start + index]
                if hop.destination in passed or (path and hop.line == path[-1].line):
                    continue
                heapq.heappush(queue, (estimate, elapsed + hop.seconds, (*path, hop)))
        complete = not queue and len(journeys) <= MAX_JOURNEYS
        del journeys[MAX_JOURNEYS:]
        if not complete and most_legs > 1:
            # Changes between parallel lines are many and fast, and would push out a direct ride.
            fewer = self.tree(origin, destination, longest, most_legs - 1, idle).journeys
            simplest = sorted(fewer, key=len)[:KEPT_FOR_FEWER_LEGS]
            every = dict.fromkeys(journeys + simplest)
            others = [journey for journey in every if journey not in simplest]
            pushed_out = set(others[MAX_JOURNEYS - len(simplest) :])
            journeys = [journey for journey in every if journey not in pushed_out]
        return self.tree_of(tuple(journeys), complete=complete)

    def _with_directions(self, path: tuple[_Hop, ...]) -> Iterator[Journey]:
        choices = []
        for hop in path:
            line = self.network.lines[hop.line]
            ways = directions(line, line.position[hop.origin], line.position[hop.destination])
            choices.append([RouteLeg(hop.line, hop.origin, hop.destination, way) for way in ways])
        return product(*choices)

    def tree_of(
        self,
        journeys: tuple[Journey, ...],
        *,
        complete: bool,
        buffer: int | None = None,
        pinned: str | None = None,
    ) -> RouteTree:
        buffer = self._buffer if buffer is None else buffer
        slack: dict[RouteLeg, LegSlack] = {}
        for journey in journeys:
            spans, elapsed = [], 0
            for index, leg in enumerate(journey):
                change = self.network.stops[leg.origin].transfer_seconds + buffer
                elapsed += min(change, self._seated_seconds) if index else 0
                roads = roads_along(self.network, leg.line)
                drive = roads.drive_seconds(leg.origin, leg.destination)
                spans.append((elapsed, elapsed + drive))
                elapsed += drive
            for leg, (depart, arrive) in zip(journey, spans, strict=True):
                known = slack.get(leg, LegSlack(UNREACHABLE, UNREACHABLE))
                slack[leg] = LegSlack(min(known.before, depart), min(known.after, elapsed - arrive))
        return RouteTree(journeys, slack, complete, buffer, pinned)
