"""One day's timetable under one passenger's options, ready to be searched."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from app.timetable.arrays import CALL, NEVER, NONE, PATTERN, Ints, assemble, mirror
from app.timetable.changes import Changes, Nodes
from app.timetable.delays import MODES
from app.timetable.journey import Journey, Leg, TripLeg, Walk
from app.timetable.model import Timetable
from app.timetable.options import Options
from app.timetable.patterns import Pattern

_KEPT_END_ENTRIES = 2**20

_Copy = tuple[list[int], list[int]]  # a pattern's nodes for boarding and for alighting


class End(NamedTuple):
    """Where a journey starts or ends, and the walk between there and each stop in reach."""

    walks: dict[str, tuple[str, int]]  # stop: the platform at this end, and the seconds
    seconds: Ints  # by node; NEVER if out of reach


class Graph:
    """With a via stop, each node exists twice: before and after the passenger has been there."""

    def __init__(
        self,
        timetable: Timetable,
        nodes: Nodes,
        changes: Changes,
        patterns: Sequence[Pattern],
        options: Options,
    ) -> None:
        self.timetable, self.nodes, self.changes = timetable, nodes, changes
        self._patterns, self._options = patterns, options
        self._after_via = len(nodes.all) if options.via else 0
        self.size = len(nodes.all) + self._after_via
        self.never = np.full(self.size, NEVER, np.int32)
        self._ends: dict[tuple[str, bool], End] = {}
        table = changes.table
        if options.via:
            table = np.vstack([table, table + np.array([1, 1, 0], np.int32) * self._after_via])
        times = _flat(p.arrivals for p in patterns), _flat(p.departures for p in patterns)
        self.forward = assemble(*self._records(), times, table, self.size)
        self.backward = mirror(self.forward, table)

    def _records(self) -> tuple[np.ndarray, np.ndarray]:
        patterns: list[tuple[int, ...]] = []
        calls: list[tuple[int, ...]] = []
        column = 0
        for source, pattern in enumerate(self._patterns):
            trips, length = pattern.arrivals.shape
            mode = MODES.index(self.timetable.lines[pattern.trips[0].trip.line].mode)
            for boards, alights in self._copies(pattern):
                calls += [
                    (len(patterns), column + at, length, boards[at], alights[at])
                    for at in range(length)
                ]
                patterns.append((len(calls) - length, len(calls), trips, mode, source))
            column += trips * length
        return np.array(patterns, PATTERN), np.array(calls, CALL)

    def _copies(self, pattern: Pattern) -> Iterator[_Copy]:
        trip, options, stops = pattern.trips[0].trip, self._options, self.timetable.stops
        lines = {trip.line, *(section.trip.line for section in trip.sections)}
        if any(self.timetable.lines[line].mode in options.excluded_modes for line in lines):
            return
        usable = [
            not options.step_free or (trip.step_free and stops[stop].step_free)
            for stop in trip.stops
        ]
        everywhere = range(len(usable))

        def where(allowed: Sequence[bool], layer: int, part: range = everywhere) -> list[int]:
            return [
                node + layer if usable[at] and allowed[at] and at in part else NONE
                for at, node in enumerate(pattern.nodes)
            ]

        yield where(trip.boarding, 0), where(trip.alighting, 0)
        if options.via:
            after, via = self._after_via, self.timetable.platforms(options.via)
            yield where(trip.boarding, after), where(trip.alighting, after)
            for at in (at for at in everywhere if trip.stops[at] in via):
                before = where(trip.boarding, 0, everywhere[: at + 1])
                yield before, where(trip.alighting, after, everywhere[at:])

    def end(self, place: str, *, leaving: bool) -> End:
        if (known := self._ends.get((place, leaving))) is None:
            if len(self._ends) * self.size > _KEPT_END_ENTRIES:
                self._ends = {}
            known = self._ends[place, leaving] = self._end(place, leaving)
        return known

    def _end(self, place: str, leaving: bool) -> End:
        platforms, paths = self.timetable.platforms(place), self.changes.footpaths[leaving]
        walks = {stop: (stop, 0) for stop in platforms}
        for platform in platforms:
            for stop, seconds in paths.get(platform, ()):
                if stop not in walks or seconds < walks[stop][1]:
                    walks[stop] = platform, seconds
        by_node = self.never.copy()
        layer = 0 if leaving else self._after_via
        for stop, (_, seconds) in walks.items():
            for node in self.nodes.at.get(stop, ()):
                by_node[node + layer] = seconds
        return End(walks, by_node)

    def after(self, leg: TripLeg) -> End:
        """The start for one who has just got off, and so has to change."""
        node, arrays = self.nodes.at_call(leg.trip, leg.alight), self.forward
        changes = slice(*arrays.change_start[node : node + 2])
        by_node = self.never.copy()
        by_node[arrays.change_nodes[changes]] = arrays.change_seconds[changes]
        walks = {
            self.nodes.all[other].stop: (leg.destination, int(by_node[other]))
            for other in sorted(arrays.change_nodes[changes], key=lambda other: -by_node[other])
        }
        return End(walks, by_node)

    def leg(self, epoch: int, board: int, alight: int, trip: int, mirrored: bool) -> TripLeg:
        calls = self.forward.calls
        if mirrored:
            board, alight = len(calls) - 1 - alight, len(calls) - 1 - board
        first, _, trips, _, source = self.forward.patterns.item(calls.item(board)[0])
        own, day, offset = self._patterns[source].trips[trips - 1 - trip if mirrored else trip]
        board, alight, start = board - first, alight - first, epoch + offset
        return TripLeg(
            own, day, board, alight, start + own.departures[board], start + own.arrivals[alight]
        )

    def change_seconds(self, before: TripLeg, after: TripLeg) -> int | None:
        return self.changes.between(before, after)

    def journey(self, rides: Sequence[TripLeg], origin: End | TripLeg, goal: End) -> Journey:
        """`rides` with the walks before, between and after them."""
        legs: list[Leg] = []
        before = origin
        for ride in rides:
            if isinstance(before, End):
                platform, seconds = before.walks[ride.origin]
                legs.append(Walk(platform, ride.origin, ride.depart - seconds, ride.depart))
            elif before.destination != ride.origin:
                arrive = before.arrive + (self.change_seconds(before, ride) or 0)
                legs.append(Walk(before.destination, ride.origin, before.arrive, arrive))
            legs.append(before := ride)
        assert isinstance(before, TripLeg)
        platform, seconds = goal.walks[before.destination]
        legs.append(Walk(before.destination, platform, before.arrive, before.arrive + seconds))
        return Journey(
            tuple(leg for leg in legs if type(leg) is TripLeg or leg.origin != leg.destination)
        )


def _flat(tables: Iterable[Ints]) -> Ints:
    return np.concatenate([np.empty(0, np.int32), *(table.ravel() for table in tables)])
