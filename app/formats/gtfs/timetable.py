"""Turns a feed into the timetable that journeys are searched on."""

import re
from collections import defaultdict
from functools import lru_cache

from app.domain.times import DAY
from app.formats.gtfs import cells
from app.formats.gtfs.model import Boarding, Feed, Route, Transfer
from app.timetable.model import ChangeKind, ChangeRule, Line, Mode, Stop, Timetable, Trip

# Basic route types, then the hundreds of the extended ones.
_MODES = {
    Mode.TRAM: ((0, 5), (9,)),
    Mode.SUBWAY: ((1, 12), (4, 5, 6)),
    Mode.RAIL: ((2,), (1, 3)),
    Mode.BUS: ((3, 11), (7, 8)),
    Mode.COACH: ((), (2,)),
    Mode.FERRY: ((4,), (10, 12)),
    Mode.CABLE: ((6, 7), (13, 14)),
}
_LONG_DISTANCE = (101, 102, 104, 105)
# Feeds with basic types only, such as Germany's, tell long-distance trains by name.
_LONG_DISTANCE_NAME = re.compile(r"(ICE|IC|ECE?|EN|NJ|RJX?|TGV|FLX)(?![A-Za-z])")
_IN_SEAT, _NOT_IN_SEAT = 4, 5
_KINDS = {1: ChangeKind.TIMED, 3: ChangeKind.FORBIDDEN, _IN_SEAT: ChangeKind.TIMED}


def timetable_of(feed: Feed) -> Timetable:
    stops = {
        s.id: Stop(
            s.id, s.name or s.id, feed.station_of(s.id), s.lat, s.lon, s.wheelchair == 1, s.platform
        )
        for s in feed.stops.values()
    }
    frequencies = feed.files.columns("frequencies.txt", ("trip_id", "exact_times"))
    by_headway = {trip.strip() for _, (trip, exact) in frequencies if cells.whole(exact) != 1}
    trips = {
        trip.id: Trip(
            *(trip.id, trip.trip_id, trip.route, trip.service),
            *(trip.stops, trip.arrivals, trip.departures),
            boarding=_allowed(trip.pickups),
            alighting=_allowed(trip.drop_offs),
            sequences=trip.sequences,
            headsign=trip.headsign,
            step_free=trip.wheelchair == 1,
            on_call=set(trip.pickups[:-1]) <= {Boarding.PHONE, Boarding.NONE},
            direction=trip.direction,
            approximate=trip.trip_id in by_headway,
        )
        for trip in feed.trips
    }
    lines = {route.id: _line(route) for route in feed.routes.values()}
    published = {trip.published_id: trip for trip in trips.values()}
    rules = [rule for transfer in feed.transfers if (rule := _rule(transfer, published))]
    onward: dict[str, list[str]] = defaultdict(list)
    for link in feed.transfers:
        if link.type == _IN_SEAT and link.from_trip and link.to_trip:
            known = onward[link.from_trip]
            known += [] if link.to_trip in known else [link.to_trip]
    return Timetable(
        feed.zone, stops, lines, feed.services, trips, rules, feed.period, dict(onward)
    )


@lru_cache(1024)
def _allowed(kinds: tuple[int, ...]) -> tuple[bool, ...]:
    return tuple(kind != Boarding.NONE for kind in kinds)


def _line(route: Route) -> Line:
    color = route.color if re.fullmatch(r"[0-9A-Fa-f]{6}", route.color) else ""
    return Line(route.id, route.short_name or route.long_name or route.id, _mode(route), color)


def _mode(route: Route) -> Mode:
    by_name = route.type in (2, 100) and _LONG_DISTANCE_NAME.match(route.short_name)
    if by_name or route.type in _LONG_DISTANCE:
        return Mode.LONG_DISTANCE
    for mode, (basic, hundreds) in _MODES.items():
        if route.type in basic or route.type // 100 in hundreds:
            return mode
    return Mode.OTHER


def _rule(transfer: Transfer, trips: dict[str, Trip]) -> ChangeRule | None:
    origin, destination = transfer.from_stop, transfer.to_stop
    if transfer.type == _IN_SEAT and transfer.from_trip in trips and transfer.to_trip in trips:
        origin = origin or trips[transfer.from_trip].stops[-1]
        destination = destination or trips[transfer.to_trip].stops[0]
    if origin is None or destination is None or transfer.type == _NOT_IN_SEAT:
        return None
    return ChangeRule(
        origin,
        destination,
        _KINDS.get(transfer.type, ChangeKind.POSSIBLE),
        transfer.seconds and min(transfer.seconds, DAY),
        *(transfer.from_route, transfer.to_route, transfer.from_trip, transfer.to_trip),
    )
