"""Drafts the lines of a feed's routes: their stops, hours and timetable times."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import NamedTuple

from app.domain.times import DAY
from app.domain.working_hours import united
from app.formats.gtfs.line_shapes import Pattern, Shape, find_shapes
from app.formats.gtfs.model import Boarding, Feed, FlexTrip, Notes, Trip
from app.formats.gtfs.own_export import declared_shapes, fitting_shapes
from app.formats.gtfs.printed_lines import Run, share_out_runs, usable_runs
from app.formats.gtfs.service_hours import Period
from app.formats.gtfs.stations import Station, find_stations
from app.formats.gtfs.stop_groups import propose_order, read_areas

QUARTER_HOUR = 900
TOP_SPEED_KMH = 90  # timetables are in whole minutes, so they have hops of no time at all
MIN_HOP_SECONDS = 10
UNKNOWN_KM = 1.0


class Call(NamedTuple):
    """A trip at a stop, or in an area of stops."""

    stations: frozenset[str]
    boards: bool
    alights: bool


Calls = tuple[Call, ...]


class Span(NamedTuple):
    """The earliest and the latest time of each call, among a service's trips of one pattern."""

    service: str
    pattern: Pattern
    first: list[int]
    last: list[int]


@dataclass
class Draft:
    """One line to be. Routes that serve the same unordered stops share it."""

    routes: list[str]
    shape: Shape
    periods: dict[str, dict[str, list[Period]]]  # by route, then by service
    timetabled: bool = False
    unordered: bool = False
    hops: Mapping[tuple[str, str], int] = field(default_factory=dict)
    runs: Sequence[Run] = ()  # the trips that a printed line keeps
    spans: Sequence[Span] = ()
    calls: set[Calls] = field(default_factory=set)  # where its trips let people on and off


class Drafter:
    def __init__(self, feed: Feed, skipped: Notes, *, keep_trips: bool = False) -> None:
        self._keep_trips = keep_trips
        self._feed, self._skipped = feed, skipped
        self._areas = read_areas(feed, skipped) if feed.flex_trips else {}
        used = {stop for stops in {trip.stops for trip in feed.trips} for stop in stops}
        used |= {stop for trip in feed.flex_trips for stop in self._stops_of(trip)}
        self._declared = declared_shapes(feed)
        listed = {stop for shape in self._declared.values() for stop in shape.stops}
        stations = find_stations(feed, used | listed, listed)
        self.stations: dict[str, Station] = {station.id: station for station in stations}
        self._station_of = {p: s.id for s in self.stations.values() for p in s.platforms}
        self._points = {station.id: station.point for station in self.stations.values()}

    def km(self, one: str, other: str) -> float:
        start, end = self._points[one], self._points[other]
        return math.dist(start, end) if start and end else UNKNOWN_KM * (one != other)

    def drafts(self) -> list[Draft]:
        timed, flexible = defaultdict(list), defaultdict(list)
        for trip in self._feed.trips:
            timed[trip.route].append(trip)
        timed_ids = {trip.trip_id for trip in self._feed.trips}
        for flex in self._feed.flex_trips:
            if flex.trip_id in timed_ids and any(c.place in self._areas for c in flex.calls):
                cause = "the areas of a trip that also has timed stops"
                self._skipped.add("stop_times.txt", cause, f"trip {flex.trip_id}")
            elif _window(flex) is None:
                self._skipped.add("stop_times.txt", "no time window", f"trip {flex.trip_id}")
            else:
                flexible[flex.route].append(flex)
        drafts: list[Draft] = []
        shared: dict[frozenset[str], Draft] = {}
        for route in self._feed.routes:
            ordered = [trip for trip in flexible[route] if self._is_ordered(trip)]
            windowed = {trip.trip_id for trip in ordered}
            drafts += self._timetabled(
                route, [t for t in timed[route] if t.trip_id not in windowed]
            )
            drafts += self._ordered(route, ordered)
            areas = [trip for trip in flexible[route] if not self._is_ordered(trip)]
            drafts += self._unordered(route, areas, shared)
        return drafts

    def _shapes(self, route: str, patterns: Mapping[Pattern, int]) -> list[Shape]:
        declared = fitting_shapes(self._declared.get(route), self._station_of, patterns)
        return declared or find_shapes(patterns, self.km)

    def _stops_of(self, trip: FlexTrip) -> Iterator[str]:
        for call in trip.calls:
            yield from self._stops_at(call.place)

    def _stops_at(self, place: str) -> Sequence[str]:
        known = place in self._feed.stops and place not in self._areas
        return [place] if known else self._areas.get(place, ())

    def _calls_of(self, trips: Sequence[FlexTrip]) -> set[Calls]:
        kinds = {tuple((c.place, c.pickup, c.drop_off) for c in trip.calls) for trip in trips}
        return {
            tuple(
                Call(
                    frozenset(self._station_of[stop] for stop in self._stops_at(place)),
                    on != Boarding.NONE,
                    off != Boarding.NONE,
                )
                for place, on, off in kind
            )
            for kind in kinds
        }

    def _is_ordered(self, trip: FlexTrip) -> bool:
        """Whether each call is at one station. A group may stand for a single stop."""
        areas = (self._areas[call.place] for call in trip.calls if call.place in self._areas)
        return all(len({self._station_of[stop] for stop in area}) == 1 for area in areas)

    def _timetabled(self, route: str, trips: Sequence[Trip]) -> Iterator[Draft]:
        patterns: Counter[Pattern] = Counter()
        spans: dict[Pattern, dict[str, list[Period]]] = defaultdict(lambda: defaultdict(list))
        times, departures = defaultdict(list), defaultdict(list)
        for trip in trips:
            calls = self._served_calls(trip)
            if len(calls) < 2:
                self._skipped.add("trips.txt", "it serves only one station", f"trip {trip.trip_id}")
                continue
            if calls[-1][1] - calls[0][2] > DAY / 2:
                self._skipped.add("trips.txt", "it takes over 12 hours", f"trip {trip.trip_id}")
                continue
            pattern = tuple(station for station, _, _ in calls)
            patterns[pattern] += 1
            departures[pattern, trip.service].append([depart for _, _, depart in calls])
            spans[pattern][trip.service].append((calls[0][2], calls[-1][1]))
            for (origin, _, depart), (destination, arrive, _) in pairwise(calls):
                times[origin, destination].append(arrive - depart)
        hops = {hop: self._hop_seconds(hop, seconds) for hop, seconds in times.items()}
        shapes = self._shapes(route, patterns)
        if self._keep_trips:
            every = usable_runs(trips, self._station_of, self._skipped)
            for shape, kept in share_out_runs(every, shapes, self.km):
                days = {run.trip.service: [(0, DAY)] for run in kept}  # the hours need the roads
                yield Draft([route], shape, {route: days}, timetabled=True, hops=hops, runs=kept)
            return
        kinds = {
            tuple(
                Call(frozenset([self._station_of[stop]]), on != Boarding.NONE, off != Boarding.NONE)
                for stop, on, off in zip(*kind, strict=True)
            )
            for kind in {(trip.stops, trip.pickups, trip.drop_offs) for trip in trips}
        }
        for shape, shared in zip(shapes, _share_out(patterns, shapes), strict=True):
            periods = defaultdict(list)
            for pattern in shared:
                for service, runs in spans[pattern].items():
                    periods[service].append(self._with_depot_runs(runs, pattern, shape))
            shape.both_ways |= not shape.circular  # the vehicle has to come back anyway
            draft = Draft([route], shape, {route: periods}, timetabled=True, hops=hops, calls=kinds)
            draft.spans = [
                Span(
                    service,
                    pattern,
                    [*map(min, zip(*own, strict=True))],
                    [*map(max, zip(*own, strict=True))],
                )
                for (pattern, service), own in departures.items()
                if pattern in shared
            ]
            yield draft

    def _served_calls(self, trip: Trip) -> list[tuple[str, int, int]]:
        """Station, arrival and departure, without the stops where no one gets on or off."""
        calls: list[tuple[str, int, int]] = []
        for stop, arrive, depart, pickup, drop_off in zip(*trip[8:13], strict=True):
            station = self._station_of[stop]
            if calls and calls[-1][0] == station:
                calls[-1] = (station, calls[-1][1], depart)
            elif not pickup == drop_off == Boarding.NONE:
                calls.append((station, arrive, depart))
        return calls

    def _hop_seconds(self, hop: tuple[str, str], seconds: list[int]) -> int:
        """The mean of the middle half, which evens out rounding and ignores layovers."""
        quarter = len(seconds) // 4
        middle = sorted(seconds)[quarter : len(seconds) - quarter]
        placed = self._points[hop[0]] and self._points[hop[1]]
        least = self.km(*hop) * 3600 / TOP_SPEED_KMH if placed else 0
        return round(max(sum(middle) / len(middle), min(least, 60), MIN_HOP_SECONDS))

    def _with_depot_runs(self, runs: list[Period], pattern: Pattern, shape: Shape) -> Period:
        """A shift begins and ends at the line's first stop, so it is longer than its trips."""
        (start, _), end = min(runs), max(end for _, end in runs)
        duration = min(arrive - depart for depart, arrive in runs)
        pace = duration / max(sum(self.km(*hop) for hop in pairwise(pattern)), 0.1)
        along = [0.0]
        for hop in pairwise(shape.stops):
            along.append(along[-1] + self.km(*hop))
        lead, trail = (
            min(along[shape.stops.index(stop)] * pace, DAY / 8) if stop in shape.stops else duration
            for stop in (pattern[0], pattern[-1])
        )
        first = max(0, int(start - lead) // QUARTER_HOUR)
        return first * QUARTER_HOUR, (int(end + trail) // QUARTER_HOUR + 2) * QUARTER_HOUR

    def _ordered(self, route: str, trips: Sequence[FlexTrip]) -> Iterator[Draft]:
        by_pattern = defaultdict(list)
        for trip in sorted(trips, key=lambda trip: trip.direction or 0):
            stations = (self._station_of[stop] for stop in self._stops_of(trip))
            by_pattern[_one_lap(tuple(station for station, _ in groupby(stations)))].append(trip)
        for pattern in [pattern for pattern in by_pattern if len(pattern) < 2]:
            for trip in by_pattern.pop(pattern):
                self._skip_empty(trip)
        shapes = self._shapes(route, dict.fromkeys(by_pattern, 1))
        for shape, own in zip(shapes, _share_out(by_pattern, shapes), strict=True):
            served = [trip for pattern in own for trip in by_pattern[pattern]]
            yield Draft([route], shape, {route: _periods(served)}, calls=self._calls_of(served))

    def _unordered(
        self, route: str, trips: Sequence[FlexTrip], shared: dict[frozenset[str], Draft]
    ) -> Iterator[Draft]:
        by_area = defaultdict(list)
        for trip in trips:
            stations = {self._station_of[stop] for stop in self._stops_of(trip)}
            for station in sorted(s for s in stations if self._points[s] is None):
                self._skipped.add("stops.txt", "no coordinates", f"stop {station}")
                stations.remove(station)
            if len(stations) < 2:
                self._skip_empty(trip)
            else:
                by_area[frozenset(stations)].append(trip)
        for area, own in by_area.items():
            if area in shared:
                shared[area].routes.append(route)
                shared[area].periods[route] = _periods(own)
                shared[area].calls |= self._calls_of(own)
                continue
            listed = sorted(area)
            order = propose_order([point for s in listed if (point := self._points[s])])
            shape = Shape([listed[index] for index in order], circular=False, both_ways=True)
            shared[area] = Draft([route], shape, {route: _periods(own)}, unordered=True)
            shared[area].calls = self._calls_of(own)
            yield shared[area]

    def _skip_empty(self, trip: FlexTrip) -> None:
        cause = "fewer than two stops in its areas; rides from door to door are not offered"
        self._skipped.add("stop_times.txt", cause, f"trip {trip.trip_id}")


def _one_lap(pattern: Pattern) -> Pattern:
    """A loop that goes round again, for rides past its end, as a single lap."""
    size = len(set(pattern))
    goes_round = size > 2 and pattern[size:] == pattern[:-size]
    return pattern[: size + 1] if goes_round else pattern


def _share_out(patterns: Collection[Pattern], shapes: Sequence[Shape]) -> list[list[Pattern]]:
    """Each pattern goes to the first line that has all of its stops, or else to all that have
    a stop of it which no earlier line has."""
    shares: list[list[Pattern]] = [[] for _ in shapes]
    held = [set(shape.stops) for shape in shapes]
    for pattern in patterns:
        whole = [index for index, stops in enumerate(held) if stops.issuperset(pattern)]
        left = set(pattern)
        for index in whole[:1] or range(len(shapes)):
            if left & held[index]:
                shares[index].append(pattern)
                left -= held[index]
    return shares


def _window(trip: FlexTrip) -> Period | None:
    times = [time for call in trip.calls for time in (call.start, call.end) if time is not None]
    start, end = trip.calls[0].start, trip.calls[0].end
    if start is not None and end is not None and end < start:  # 01:00 written for 25:00
        times = [time + DAY * (time < start) for time in times]
    return (min(times), max(times)) if len(set(times)) > 1 else None


def _periods(trips: Sequence[FlexTrip]) -> dict[str, list[Period]]:
    periods = defaultdict(list)
    for trip in trips:
        if window := _window(trip):
            periods[trip.service].append(window)
    return {service: list(united(own)) for service, own in periods.items()}
