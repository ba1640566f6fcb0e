"""Where, and how quickly, a passenger gets from one vehicle to the next.

A node is a stop. Where a rule names a line or a trip at a stop, that line or trip has a node of
its own there, so that the time of a change depends on its two nodes alone.
"""

import math
from collections import defaultdict
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.timetable.journey import TripLeg
from app.timetable.model import ChangeKind, ChangeRule, Timetable, Trip
from app.timetable.nearby import metres_between, pairs_within
from app.timetable.options import USUAL_CHANGE_SECONDS, Walking


class Node(NamedTuple):
    stop: str
    line: str | None = None
    trip: str | None = None


class Nodes:
    def __init__(self, timetable: Timetable) -> None:
        self.rules: dict[tuple[str, str], list[ChangeRule]] = defaultdict(list)
        self.named_trips: set[str] = set()
        line_of = {trip.published_id: trip.line for trip in timetable.trips.values()}
        nodes = dict.fromkeys(Node(stop) for stop in timetable.stops)
        for rule in sorted(timetable.rules, key=lambda r: _rank(timetable, r), reverse=True):
            origins, destinations = map(timetable.platforms, (rule.origin, rule.destination))
            for pair in product(origins, destinations):
                self.rules[pair].append(rule)
            for stops, line, trip in (
                (origins, rule.from_line, rule.from_trip),
                (destinations, rule.to_line, rule.to_trip),
            ):
                nodes |= dict.fromkeys(Node(s, line_of.get(trip or "", line), trip) for s in stops)
                self.named_trips.update([trip] if trip else [])
        self.all = list(nodes)
        self._index = {node: index for index, node in enumerate(self.all)}
        self.at: dict[str, list[int]] = defaultdict(list)
        for index, node in enumerate(self.all):
            self.at[node.stop].append(index)

    def of(self, trip: Trip, stop: str) -> int:
        if len(own := self.at[stop]) == 1:
            return own[0]
        choices = (Node(stop, trip.line, trip.published_id), Node(stop, trip.line), Node(stop))
        return next(self._index[node] for node in choices if node in self._index)

    def at_call(self, trip: Trip, position: int) -> int:
        return self.of(trip.section_at(position) if trip.sections else trip, trip.stops[position])


def _rank(timetable: Timetable, rule: ChangeRule) -> tuple[int, int, int]:
    """GTFS lets the most specific rule win. Of equals, one for platforms beats one for stations."""
    sides = ((rule.from_trip, rule.from_line), (rule.to_trip, rule.to_line))
    return (
        sum(trip is not None for trip, _ in sides),
        sum(trip is None and line is not None for trip, line in sides),
        sum(len(timetable.platforms(end)) == 1 for end in (rule.origin, rule.destination)),
    )


def _matches(node: Node, line: str | None, trip: str | None) -> bool:
    return node.trip == trip if trip else line in (None, node.line)


class Changes:
    """A change is one step: within a station, on one footpath, or by a rule of the feed."""

    def __init__(self, timetable: Timetable, nodes: Nodes, walking: Walking) -> None:
        self._timetable, self._nodes, self._walking = timetable, nodes, walking
        self._points = {
            stop.id: (stop.lat, stop.lon)
            for stop in timetable.stops.values()
            if stop.lat is not None and stop.lon is not None
        }
        self._near = {pair[:2] for pair in pairs_within(walking.max_metres, *[self._points] * 2)}
        self._pairs = sorted(self._near | nodes.rules.keys())

    def _walk(self, origin: str, destination: str) -> int:
        if origin not in self._points or destination not in self._points:
            return 0
        metres = metres_between(self._points[origin], self._points[destination])
        return math.ceil(metres * 3.6 / self._walking.kmh)

    def _rule(self, origin: Node, destination: Node) -> ChangeRule | None:
        for rule in self._nodes.rules.get((origin.stop, destination.stop), ()):
            arriving = _matches(origin, rule.from_line, rule.from_trip)
            if arriving and _matches(destination, rule.to_line, rule.to_trip):
                return rule
        return None

    def _seconds(self, arriving: int, leaving: int) -> int | None:
        """From one vehicle's arrival to the other's departure. None if there is no such change."""
        origin, destination = self._nodes.all[arriving], self._nodes.all[leaving]
        least, pair = self._walking.min_change_seconds, (origin.stop, destination.stop)
        if rule := self._rule(origin, destination):
            if rule.kind is ChangeKind.FORBIDDEN:
                return None
            if rule.kind is ChangeKind.TIMED:
                return rule.seconds or 0
            if rule.seconds is not None:
                return max(rule.seconds, least or 0)
        elif pair not in self._near and len({self._timetable.stops[s].station for s in pair}) > 1:
            return None
        return max(self._walk(*pair), USUAL_CHANGE_SECONDS if least is None else least)

    @cached_property
    def known(self) -> dict[tuple[int, int], int]:
        """The seconds of every change between served stops, by arriving and leaving node."""
        timetable, at = self._timetable, self._nodes.at
        pairs = set(self._pairs)
        for station in {stop.station for stop in timetable.stops.values()}:
            platforms = timetable.platforms(station)
            pairs.update(product(platforms, platforms))
        return {
            (arriving, leaving): seconds
            for origin, destination in sorted(pairs)
            if origin in timetable.served and destination in timetable.served
            for arriving, leaving in product(at[origin], at[destination])
            if (seconds := self._seconds(arriving, leaving)) is not None
        }

    def between(self, before: TripLeg, after: TripLeg) -> int | None:
        """The seconds that the change from one leg to the next takes, if it is possible."""
        arriving = self._nodes.at_call(before.trip, before.alight)
        return self.known.get((arriving, self._nodes.of(after.trip, after.origin)))

    @cached_property
    def table(self) -> NDArray[np.int32]:
        rows = [(*nodes, seconds) for nodes, seconds in self.known.items()]
        return np.array(rows, np.int32).reshape(-1, 3)

    @cached_property
    def footpaths(self) -> dict[bool, dict[str, list[tuple[str, int]]]]:
        """The walks that may begin or end a journey: [True] from each stop, [False] to it."""
        paths: dict[bool, dict[str, list[tuple[str, int]]]] = {True: {}, False: {}}
        for origin, destination in self._pairs:
            rule = self._rule(Node(origin), Node(destination))
            is_near = (origin, destination) in self._near
            can_walk = rule.kind is not ChangeKind.FORBIDDEN if rule else is_near
            if not can_walk:
                continue
            stated = rule.seconds if rule else None
            seconds = self._walk(origin, destination) if stated is None else stated
            paths[True].setdefault(origin, []).append((destination, seconds))
            paths[False].setdefault(destination, []).append((origin, seconds))
        return paths
