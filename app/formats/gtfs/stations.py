"""Merges platforms into stations, so that both directions of a line, and all lines, meet."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import product

from app.formats.gtfs.model import Feed
from app.formats.network.travel import EARTH_RADIUS_KM
from app.formats.table.lookup import name_key

SAME_NAME_KM = 0.3
ANY_NAME_KM = 0.05

Point = tuple[float, float, float]  # km from the centre of the earth


@dataclass
class Station:
    id: str
    name: str
    lat: float | None
    lon: float | None
    platforms: list[str]
    declared: bool = False  # by the feed, as a parent_station

    @property
    def point(self) -> Point | None:
        if self.lat is None or self.lon is None:
            return None
        lat, lon = math.radians(self.lat), math.radians(self.lon)
        ring = EARTH_RADIUS_KM * math.cos(lat)
        return ring * math.cos(lon), ring * math.sin(lon), EARTH_RADIUS_KM * math.sin(lat)


def find_stations(feed: Feed, used: Collection[str]) -> list[Station]:
    """The stations of the `used` stops, in the order of stops.txt."""
    stations: dict[str, Station] = {}
    for stop in (stop for stop in feed.stops.values() if stop.id in used):
        top = feed.stops[feed.station_of(stop.id)]
        placed = stop if top.lat is None else top
        new = Station(top.id, top.name or stop.name, placed.lat, placed.lon, [], top.id != stop.id)
        stations.setdefault(top.id, new).platforms.append(stop.id)
    return merge_neighbours(stations.values())


def merge_neighbours(stations: Iterable[Station]) -> list[Station]:
    """Each joins the nearest earlier one that is close enough. Declared stations stay apart."""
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
        ]
        if near:
            min(near, key=lambda match: match[:2])[2].platforms += station.platforms
        else:
            grid[cell].append((point, name, station))
            kept.append(station)
    return kept
