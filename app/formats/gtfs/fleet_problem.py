"""One day of a feed as a problem for the fleet. A trip moves as a whole, by whole minutes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise

import numpy as np

from app.domain.errors import InvalidInputError
from app.fleet import problem as fleet
from app.fleet.problem import NEVER, Activity, Event, Floats, Places, Problem, Terms
from app.formats.gtfs.connections import kept_connections, linked_chains
from app.formats.gtfs.model import Feed, Trip
from app.formats.network.travel import great_circle_km

STEP_SECONDS = 60
DETOUR_FACTOR = 1.3
MAX_TRIPS = 20_000
MAX_PLACES = 1500


@dataclass(frozen=True)
class Assumptions:
    """What a feed does not say."""

    max_shift: int = 0
    speed_kmh: float = 30
    passengers_per_trip: float = 10
    depot: str | None = None
    mix_modes: bool = False


@dataclass(frozen=True)
class FeedDay:
    """`trips[n]` has the events `2n` and `2n + 1`.

    Trips that the feed links are one trip of the problem, so that no solver can part them.
    """

    feed: Feed
    day: date
    trips: list[Trip]
    problem: Problem

    def trips_of(self, block: Sequence[int]) -> list[int]:
        """The places in `trips` of all that a block of the problem's trips holds."""
        firsts = (self.problem.trips[number].start // 2 for number in block)
        return [number for first in firsts for number in self._chains[first]]

    @cached_property
    def _chains(self) -> dict[int, tuple[int, ...]]:
        return {chain[0]: chain for chain in linked_chains(self.feed.transfers, self.trips)}

    def service_km(self) -> float:
        patterns = Counter(trip.stops for trip in self.trips)
        total = 0.0
        for stops, count in patterns.items():
            lat, lon = _coordinates(self.feed, stops)
            total += count * np.nansum(great_circle_km(lat[:-1], lon[:-1], lat[1:], lon[1:]))
        return float(total * DETOUR_FACTOR)


def busiest_day(feed: Feed) -> date:
    trips = Counter(trip.service for trip in feed.trips)
    if not trips or feed.period is None:
        raise InvalidInputError(feed.files.source, "has no scheduled trips")
    first, last = feed.period
    days = {first + timedelta(offset) for offset in range(min(370, (last - first).days + 1))}
    for calendar in (feed.services[service] for service in trips):
        days |= {max(first, calendar.first_day), min(calendar.added, default=first)}
    return max(sorted(days), key=lambda day: sum(trips[name] for name in feed.services_on(day)))


def read_day(feed: Feed, day: date, terms: Terms, assumed: Assumptions) -> FeedDay:
    trips = sorted(feed.trips_on(day), key=lambda trip: (trip.departures[0], trip.id))
    if not trips:
        period = "; its calendars run from {} to {}".format(*feed.period) if feed.period else ""
        raise InvalidInputError(feed.files.source, f"no trip runs on {day}{period}")
    if len(trips) > MAX_TRIPS:
        cause = f"has more than {MAX_TRIPS:,} trips on {day}; choose some routes"
        raise InvalidInputError(feed.files.source, cause)
    places: dict[tuple[str, int], int] = {}

    def place(trip: Trip, stop: str) -> int:
        mode = 0 if assumed.mix_modes else _mode(feed.routes[trip.route].type)
        return places.setdefault((feed.station_of(stop), mode), len(places))

    events, activities, own, shift = [], [], [], assumed.max_shift
    for number, trip in enumerate(trips):
        depart, arrive = trip.departures[0], trip.arrivals[-1]
        start, end, riders = 2 * number, 2 * number + 1, assumed.passengers_per_trip
        earliest = depart - min(shift, trip.arrivals[0])
        events += [Event(depart, earliest, depart + shift, riders)]
        events += [Event(arrive, arrive - shift, arrive + shift)]
        activities.append(Activity(start, end, arrive - depart, arrive - depart, riders))
    for chain in linked_chains(feed.transfers, trips):
        first, last = trips[chain[0]], trips[chain[-1]]
        ends = place(first, first.stops[0]), place(last, last.stops[-1])
        own.append(fleet.Trip(first.id, first.route, 2 * chain[0], 2 * chain[-1] + 1, *ends))
        for before, after in pairwise(chain):
            wait = trips[after].departures[0] - trips[before].arrivals[-1]
            activities.append(Activity(2 * before + 1, 2 * after, wait, wait, 0))
    if shift:
        activities += [*_headways(trips), *kept_connections(feed, trips)]
    empty_runs = _places(feed, list(places), terms, assumed)
    return FeedDay(
        feed, day, trips, Problem(events, activities, own, empty_runs, terms, STEP_SECONDS)
    )


def _mode(route_type: int) -> int:
    """The extended types of coaches and buses all count as buses."""
    return 3 if route_type // 100 in (2, 7) else route_type


def _headways(trips: Sequence[Trip]) -> Iterator[Activity]:
    """Trips of one pattern keep their order, and at least half of the time between them."""
    patterns = defaultdict(list)
    for number, trip in enumerate(trips):
        patterns[trip.route, trip.stops].append(number)
    for numbers in patterns.values():
        for first, second in pairwise(numbers):
            headway = trips[second].departures[0] - trips[first].departures[0]
            yield Activity(2 * first, 2 * second, headway // 2, NEVER, 0)


def _coordinates(feed: Feed, stops: Sequence[str]) -> Floats:
    return np.array([(feed.stops[s].lat, feed.stops[s].lon) for s in stops], dtype=np.float64).T


def _places(
    feed: Feed, places: list[tuple[str, int]], terms: Terms, assumed: Assumptions
) -> Places:
    """A place is a station as one mode sees it: no empty run turns a tram into a bus."""
    if len(places) > MAX_PLACES:
        cause = f"trips begin or end at more than {MAX_PLACES:,} stops; choose some routes"
        raise InvalidInputError(feed.files.source, cause)
    if assumed.depot is not None and assumed.depot not in feed.stops:
        raise InvalidInputError("depot", f"there is no stop {assumed.depot!r} in stops.txt")
    stations, modes = [station for station, _ in places], np.array([mode for _, mode in places])
    stops = [*stations, assumed.depot or stations[0]]
    platforms = {feed.station_of(s.id): s.id for s in feed.stops.values() if s.lat is not None}
    located = [platforms.get(s, s) if feed.stops[s].lat is None else s for s in stops]
    lat, lon = _coordinates(feed, located)
    if np.isnan(lat).any() and (terms.deadheads or assumed.depot):
        cause = f"the stop {stops[np.isnan(lat).argmax()]!r} has no position, which empty runs need"
        raise InvalidInputError(f"{feed.files.source}, stops.txt", cause)
    km = np.nan_to_num(great_circle_km(lat[:, None], lon[:, None], lat[:-1], lon[:-1]))
    metres = np.rint(1000 * DETOUR_FACTOR * km).astype(np.int64)
    seconds = np.ceil(metres[:-1] * 3.6 / assumed.speed_kmh).astype(np.int64)
    seconds[modes[:, None] != modes] = NEVER
    return Places(stations, seconds, metres[:-1], metres[-1] * (assumed.depot is not None))
