"""Finds the journeys that use printed trips. A leg on a trip has a narrow window to depart in."""

import heapq
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from app.domain.network import Line, Network
from app.domain.times import DAY, HOUR
from app.domain.trips import PrintedTrip
from app.planning.routes.router import UNREACHABLE, Router, directions, roads_along
from app.planning.routes.tree import Journey, RouteLeg

MAX_WAIT_SECONDS = HOUR  # at a transfer
MAX_EXPANSIONS, MAX_JOURNEYS = 300, 24
MAX_WAYS_PER_STOP = 2  # that are followed on from it, for each number of legs
TRANSFER_WORTH_SECONDS = 600


class Departure(NamedTuple):
    time: int
    line: Line
    trip: PrintedTrip
    call: int


class Timed(NamedTuple):
    """A journey with its first departure and its arrival, if all runs on time."""

    journey: Journey
    depart: int
    arrive: int

    @property
    def rank(self) -> int:
        return self.arrive + TRANSFER_WORTH_SECONDS * len(self.journey)


class Query(NamedTuple):
    """The first leg is due between `first` and `last`. A trip may leave `delay` seconds late."""

    origin: str
    destination: str
    first: int
    last: int
    max_legs: int
    delay: int
    arrive_by: int = 3 * DAY
    extra: int = 0  # what the party needs on top of each transfer


class DayTrips:
    """The departures of one service day, by stop."""

    def __init__(self, router: Router, day: date) -> None:
        self._router, network = router, router.network
        served = {line for vehicle in network.vehicles.values() for line in vehicle.served_lines}
        self._departures: dict[str, list[Departure]] = defaultdict(list)
        self._free_lines: dict[str, list[Line]] = defaultdict(list)
        lines = [line for line in network.lines.values() if line.id in served]
        for line in lines:
            for stop in () if line.trips else line.stops:
                self._free_lines[stop].append(line)
            for trip in (trip for trip in line.trips if trip.calendar.runs_on(day)):
                for call in filter(trip.boards_at, range(len(trip.stops))):
                    departure = Departure(trip.departures[call], line, trip, call)
                    self._departures[trip.stops[call]].append(departure)
        for own in self._departures.values():
            own.sort(key=lambda departure: departure.time)
        self._lines_at = Counter(stop for line in lines for stop in line.stops)
        self.journeys = lru_cache(maxsize=512)(self._journeys)

    def departures(self, stop: str, first: int = 0, last: int = 2 * DAY) -> list[Departure]:
        own = self._departures.get(stop, [])
        start, end = (bisect_left(own, at, key=lambda one: one.time) for at in (first, last + 1))
        return own[start:end]

    def has_free_line(self, stop: str) -> bool:
        return stop in self._free_lines

    def _journeys(self, query: Query) -> tuple[Timed, ...]:
        """Every direct trip, and the best journeys with a transfer that have a trip among them."""
        router = self._router
        found: list[Timed] = []
        ahead = router.least_seconds_to(query.destination)
        queue = [(0, Timed((), query.first, query.first))]
        followed: Counter[tuple[str, int]] = Counter()
        while queue and followed.total() < MAX_EXPANSIONS and len(found) < MAX_JOURNEYS:
            _, way = heapq.heappop(queue)
            legs = len(way.journey)
            stop = way.journey[-1].destination if legs else query.origin
            if followed[stop, legs] >= MAX_WAYS_PER_STOP:
                continue
            followed[stop, legs] += 1
            remaining = ahead[min(query.max_legs - legs, len(ahead)) - 1]
            for longer in self._one_leg_on(query, way, stop):
                end = longer.journey[-1].destination
                least = int(remaining[router.index_of(end)])
                if least >= UNREACHABLE or longer.arrive > query.arrive_by:
                    continue
                if end != query.destination:
                    heapq.heappush(queue, (longer.rank + least, longer))
                elif any(router.network.lines[leg.line].trips for leg in longer.journey):
                    found.append(longer)
        return tuple(sorted(dict.fromkeys(found), key=lambda timed: timed.rank))

    def _one_leg_on(self, query: Query, way: Timed, stop: str) -> Iterator[Timed]:
        network, begun = self._router.network, way.journey
        ready, first, last = way.arrive, query.first, query.last
        if begun:
            ready += self._router.change_seconds(stop) + query.extra
            first, last = max(way.arrive, ready - query.delay), ready + MAX_WAIT_SECONDS
        passed, previous = {stop, *(leg.origin for leg in begun)}, begun and begun[-1].line

        def leads_on(line: Line, end: str) -> bool:
            is_of_use = end == query.destination or (
                self._lines_at[end] > 1 and len(begun) + 1 < query.max_legs
            )
            return is_of_use and end not in passed and line.restrictions.allows(stop, end)

        def with_leg(leg: RouteLeg, due: int, printed_arrival: int = 0) -> Timed:
            drive = roads_along(network, leg.line).drive_seconds(stop, leg.destination)
            arrive = max(printed_arrival, max(due, ready if begun else due) + drive)
            return Timed((*begun, leg), way.depart if begun else due, arrive)

        reached: set[tuple[str, str]] = set()  # after a transfer, the next trip of a line will do
        for time, line, trip, call in self.departures(stop, first, last):
            for later in range(call + 1, len(trip.stops)) if line.id != previous else ():
                end = trip.stops[later]
                if (line.id, end) in reached or not (
                    trip.alights_at(later) and leads_on(line, end)
                ):
                    continue
                if ways := directions(line, line.position[stop], line.position[end]):
                    heading = ways[0] if len(ways) == 1 else _heading(line, trip)
                    leg = RouteLeg(line.id, stop, end, heading, (time, time + query.delay))
                    reached.update([(line.id, end)] if begun else [])
                    yield with_leg(leg, time, trip.arrivals[later])
        for line in self._free_lines.get(stop, ()):
            for end in (end for end in line.stops if line.id != previous and leads_on(line, end)):
                for heading in directions(line, line.position[stop], line.position[end]):
                    yield with_leg(RouteLeg(line.id, stop, end, heading), ready)


@lru_cache(maxsize=4096)
def _heading(line: Line, trip: PrintedTrip) -> int:
    """The way round a circular line that a trip takes."""
    steps = [line.position[b] - line.position[a] for a, b in pairwise(trip.stops)]
    return min((1, -1), key=lambda way: sum(step * way % len(line.stops) for step in steps))


@lru_cache(maxsize=16)
def _day_trips(router: Router, day: date) -> DayTrips:
    return DayTrips(router, day)


@lru_cache(maxsize=16)
def _usual_day(network: Network) -> date:
    return network.busiest_day()


def day_trips(router: Router, day: date | None) -> DayTrips:
    """The trips of that day. A booking that names no day is for the network's busiest."""
    return _day_trips(router, day or _usual_day(router.network))


@lru_cache(maxsize=16)
def printed_lines(network: Network) -> frozenset[str]:
    return frozenset(line.id for line in network.lines.values() if line.trips)
