"""Finds the journey with the least walking among those with the same times and rides."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from app.timetable.arrays import NEVER, NONE, Ints
from app.timetable.graph import End, Graph
from app.timetable.journey import Journey, Walk
from app.timetable.nearby import metres_between
from app.timetable.raptor import Search


class _Label(NamedTuple):
    time: int
    metres: int
    rides: tuple[tuple[int, int, int], ...]  # the calls of boarding and alighting, and the trip


_Bags = dict[int, list[_Label]]  # by node: those that no other beats in both time and metres


class LeastWalking:
    """A search by time and metres, kept to the few calls from which the goal is reached in time.

    `back` is a finished search from the goal at the journey's arrival, which knows those calls.
    """

    def __init__(self, graph: Graph, epoch: int, origin: End, goal: End, back: Search) -> None:
        self._graph, self._epoch, self._origin, self._goal = graph, epoch, origin, goal
        self._arrays = graph.forward
        self._last_departure: Ints = -back.arrived
        self._last_arrival: Ints = -back.ready

    def instead_of(self, journey: Journey) -> Journey:
        walks = [leg for leg in journey.legs if isinstance(leg, Walk)]
        least, best = sum(self._metres(w.origin, w.destination) for w in walks), None
        start, end = journey.depart - self._epoch, journey.arrive - self._epoch
        ready: _Bags = defaultdict(list)
        for node in (self._origin.seconds != NEVER).nonzero()[0].tolist():
            time = start + self._origin.seconds.item(node)
            ready[node].append(_Label(time, self._to_end(self._origin, node), ()))
        for _ in journey.trip_legs:
            arrived = self._ride(ready, least)
            for node, label in _each(arrived):
                if label.time + self._goal.seconds.item(node) <= end:
                    metres = label.metres + self._to_end(self._goal, node)
                    least, best = (metres, label) if metres < least else (least, best)
            ready = self._change(arrived)
        if best is None:
            return journey
        legs = [self._graph.leg(self._epoch, *ride, mirrored=False) for ride in best.rides]
        return self._graph.journey(legs, self._origin, self._goal)

    def _ride(self, ready: _Bags, least: int) -> _Bags:
        arrays = self._arrays
        arrived: _Bags = defaultdict(list)
        for node, label in _each(ready):
            if label.metres >= least or label.time > self._last_departure[node]:
                continue
            entries = slice(*arrays.boarding_start[node : node + 2])
            for board in arrays.boarding_calls[entries].tolist():
                pattern, column, stride, _, _ = arrays.calls.item(board)
                _, end, trips, _, _ = arrays.patterns.item(pattern)
                departures = arrays.departures[column : column + trips * stride : stride]
                trip = int(departures.searchsorted(label.time))
                for alight in range(board + 1, end if trip < trips else board):
                    _, column, _, _, there = arrays.calls.item(alight)
                    time = arrays.arrivals.item(column + trip * stride)
                    if there != NONE and time <= self._last_arrival[there]:
                        rides = (*label.rides, (board, alight, trip))
                        _keep(arrived[there], _Label(time, label.metres, rides))
        return arrived

    def _change(self, arrived: _Bags) -> _Bags:
        arrays = self._arrays
        ready: _Bags = defaultdict(list)
        for node, label in _each(arrived):
            for entry in range(*arrays.change_start[node : node + 2]):
                other = arrays.change_nodes.item(entry)
                time = label.time + arrays.change_seconds.item(entry)
                metres = label.metres + self._metres(self._stop(node), self._stop(other))
                _keep(ready[other], _Label(time, metres, label.rides))
        return ready

    def _stop(self, node: int) -> str:
        nodes = self._graph.nodes.all
        return nodes[node % len(nodes)].stop  # with a via stop, each node exists twice

    def _to_end(self, end: End, node: int) -> int:
        return self._metres(stop := self._stop(node), end.walks[stop][0])

    def _metres(self, origin: str, destination: str) -> int:
        """A walk between two stops counts for something, even if their places are unknown."""
        stops = (self._graph.timetable.stops[stop] for stop in (origin, destination))
        points = [(s.lat, s.lon) for s in stops if s.lat is not None and s.lon is not None]
        return max(int(origin != destination), round(metres_between(*points)) if points[1:] else 0)


def _each(bags: _Bags) -> Iterator[tuple[int, _Label]]:
    return ((node, label) for node, bag in bags.items() for label in bag)


def _keep(bag: list[_Label], new: _Label) -> None:
    if not any(old.time <= new.time and old.metres <= new.metres for old in bag):
        bag[:] = [old for old in bag if old.time < new.time or old.metres < new.metres]
        bag.append(new)
