"""Merges platforms into stations, so that both directions of a line, and all lines, meet."""

import math
from collections import defaultdict
from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass, field
from itertools import product

from app.formats.gtfs.model import Feed
from app.formats.network.travel import EARTH_RADIUS_KM
from app.formats.table.lookup import name_key

SAME_NAME_KM = 0.3
ANY_NAME_KM = 0.05
APART_SECONDS = (120, 600)  # timetables round to minutes, and a trip may come back later

Point = tuple[float, float, float]  # km from the centre of the earth


@dataclass
class Station:
    id: str
    name: str
    lat: float | None
    lon: float | None
    platforms: list[str]
    declared: bool = False  # by the feed, as a parent_station
    other_names: list[str] = field(default_factory=list)

    @property
    def point(self) -> Point | None:
        if self.lat is None or self.lon is None:
            return None
        lat, lon = math.radians(self.lat), math.radians(self.lon)
        ring = EARTH_RADIUS_KM * math.cos(lat)
        return ring * math.cos(lon), ring * math.sin(lon), EARTH_RADIUS_KM * math.sin(lat)


def find_stations(
    feed: Feed, used: Collection[str], distinct: Container[str] = ()
) -> list[Station]:
    """The stations of the `used` stops, in the order of stops.txt. `distinct` ones join none."""
    stations: dict[str, Station] = {}
    for stop in (stop for stop in feed.stops.values() if stop.id in used):
        top = feed.stops[feed.station_of(stop.id)]
        placed = stop if top.lat is None else top
        declared = top.id != stop.id or stop.id in distinct
        new = Station(top.id, top.name or stop.name, placed.lat, placed.lon, [], declared)
        stations.setdefault(top.id, new).platforms.append(stop.id)
    merged = merge_neighbours(stations.values(), _served_apart(feed, stations))
    for station in merged:
        names = {name_key(own := feed.stops[one].name): own for one in station.platforms}
        tops = {feed.stops[feed.station_of(one)].name for one in station.platforms}
        names |= {name_key(name): name for name in sorted(tops)}
        names.pop(name_key(station.name), None)
        station.other_names = [name for name in names.values() if name]
    return merged


def _served_apart(feed: Feed, stations: dict[str, Station]) -> set[tuple[str, str]]:
    """The pairs of platforms between which people ride, so that they must stay two stops.

    A trip takes minutes from one to the next, or between two that have different names.
    """
    least, most = APART_SECONDS
    names = {
        one: name_key(station.name) for station in stations.values() for one in station.platforms
    }
    timings = {
        (trip.stops, tuple(time - trip.departures[0] for time in trip.arrivals + trip.departures))
        for trip in feed.trips
    }
    apart = set()
    for stops, times in timings:
        for index, stop in enumerate(stops):
            for later in range(index + 1, len(stops)):
                other, seconds = stops[later], times[later] - times[len(stops) + index]
                is_next = later == index + 1
                if seconds > most and not is_next:
                    break
                if seconds >= least and (is_next or names.get(stop) != names.get(other)):
                    apart |= {(stop, other), (other, stop)}
    return apart


def merge_neighbours(
    stations: Iterable[Station], apart: Container[tuple[str, str]] = ()
) -> list[Station]:
    """Each joins the nearest earlier one that is close enough. Declared stations stay apart.

    So do those that hold a pair of platforms in `apart`.
    """
    grid: dict[tuple[int, ...], list[tuple[Point, str, Station]]] = defaultdict(list)
    kept = []
    for station in sorted(stations, key=lambda station: not station.declared):
        if (point := station.point) is None:
            kept.append(station)
            continue
        name, cell = name_key(station.name), tuple(int(km // SAME_NAME_KM) for km in point)
        around = () if station.declared else product(*((i - 1, i, i + 1) for i in cell))
        near = [
            (name != other_name, km, other)
            for key in around
            for other_point, other_name, other in grid.get(key, ())
            if (km := math.dist(point, other_point))
            <= (SAME_NAME_KM if name == other_name else ANY_NAME_KM)
            and not any(pair in apart for pair in product(station.platforms, other.platforms))
        ]
        if near:
            min(near, key=lambda match: match[:2])[2].platforms += station.platforms
        else:
            grid[cell].append((point, name, station))
            kept.append(station)
    return kept
