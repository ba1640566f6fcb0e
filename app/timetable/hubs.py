"""Hubs: the on-demand stops from which one can walk to a scheduled service."""

import math
from typing import NamedTuple

from app.domain.network import Network
from app.timetable.model import Timetable
from app.timetable.nearby import pairs_within
from app.timetable.options import USUAL_CHANGE_SECONDS, Walking


class Hub(NamedTuple):
    stop: str
    timetable_stop: str
    walk_seconds: int


def find_hubs(network: Network, timetable: Timetable, metres: float, walking: Walking) -> list[Hub]:
    """Each stop with its nearest station. Where coordinates are missing, equal ids decide."""
    on_lines = {stop for line in network.lines.values() for stop in line.stops}
    own = [stop for stop in network.stops.values() if stop.id in on_lines]
    served = [timetable.stops[stop] for stop in sorted(timetable.served)]
    points = [
        {s.id: (s.lat, s.lon) for s in stops if s.lat is not None and s.lon is not None}
        for stops in (own, served)
    ]
    nearest = {
        stop.id: (stop.id, 0.0)
        for stop in own
        if (platforms := timetable.served.intersection(timetable.platforms(stop.id)))
        and (stop.id not in points[0] or platforms.isdisjoint(points[1]))
    }
    for stop, other, apart in pairs_within(metres, *points):
        if stop not in nearest or apart < nearest[stop][1]:
            nearest[stop] = other, apart
    least = walking.min_change_seconds
    least = USUAL_CHANGE_SECONDS if least is None else least
    return [
        Hub(stop, timetable.stops[other].station, max(least, math.ceil(apart * 3.6 / walking.kmh)))
        for stop, (other, apart) in sorted(nearest.items())
    ]
