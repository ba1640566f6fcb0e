"""Reads what an export of Rufbus adds to GTFS, so that its lines and trips come back whole."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import combinations

from app.domain.shift import Calendar
from app.formats.gtfs import cells
from app.formats.gtfs.line_shapes import Pattern, Shape
from app.formats.gtfs.model import Boarding, Feed, Trip
from app.formats.gtfs.service_hours import SPAN, calendar_of

LINES_FILE = "rufbus_lines.txt"
PRINTED_ID = "rufbus_trip_id"  # a column of trips.txt

Pairs = set[tuple[str, str]]


def declared_shapes(feed: Feed) -> dict[str, Shape]:
    """By route, the line's stops in order, as ids of stops.txt."""
    rows = defaultdict(list)
    for row in feed.files.rows(LINES_FILE):
        if row.get("route_id") in feed.routes and row.get("stop_id") in feed.stops:
            rows[row["route_id"]].append(row)
    shapes = {}
    for route, own in rows.items():
        own.sort(key=lambda row: cells.whole(row.get("stop_sequence", "")) or 0)
        circular, one_way = (cells.whole(own[0].get(key, "")) for key in ("circular", "one_way"))
        stops = [row["stop_id"] for row in own]
        shapes[route] = Shape(stops, bool(circular), both_ways=not one_way, declared=True)
    return shapes


def fitting_shapes(
    shape: Shape | None, station_of: Mapping[str, str], patterns: Collection[Pattern]
) -> list[Shape]:
    """The declared shape by stations, unless its trips were edited to leave it."""
    if not (shape and patterns):
        return []
    stops = list(dict.fromkeys(station_of[stop] for stop in shape.stops))
    return [replace(shape, stops=stops)] if set(stops) >= set().union(*patterns) else []


def join_copies(feed: Feed) -> tuple[Feed, dict[str, Pairs]]:
    """The feed with the copies of each printed trip as one, and by route the rides they bar."""
    if PRINTED_ID not in feed.files.header("trips.txt"):
        return feed, {}
    names = {row["trip_id"]: row[PRINTED_ID] for row in feed.files.rows("trips.txt")}
    alike = defaultdict(list)
    for trip in feed.trips:
        name = names.get(trip.id) or trip.id
        alike[name, trip.route, trip.stops, trip.arrivals, trip.departures].append(trip)
    trips, services = [], dict(feed.services)
    barred: dict[str, Pairs] = defaultdict(set)
    for (name, route, *_), copies in alike.items():
        used = sorted({copy.service for copy in copies})
        if (service := "\n".join(used)) not in services:
            services[service] = _united([feed.services[one] for one in used])
        trips.append(whole := _joined(copies)._replace(id=name, service=service))
        if copies[1:]:
            barred[route] |= _rides(whole).difference(*map(_rides, copies))
    return replace(feed, trips=trips, services=services), barred


def _joined(copies: Sequence[Trip]) -> Trip:
    def allowed(*kinds: int) -> int:
        return next((kind for kind in kinds if kind != Boarding.NONE), Boarding.NONE)

    return copies[0]._replace(
        pickups=tuple(map(allowed, *(copy.pickups for copy in copies))),
        drop_offs=tuple(map(allowed, *(copy.drop_offs for copy in copies))),
    )


def _rides(trip: Trip) -> Pairs:
    return {
        (trip.stops[on], trip.stops[off])
        for on, off in combinations(range(len(trip.stops)), 2)
        if Boarding.NONE not in (trip.pickups[on], trip.drop_offs[off])
        and trip.stops[on] != trip.stops[off]
    }


def _united(calendars: Sequence[Calendar]) -> Calendar:
    days = {day for own in calendars for day in own.added}
    for own in (own for own in calendars if own.weekdays):
        length = min(own.last_day - own.first_day, SPAN).days + 1  # no export is longer
        days.update(filter(own.runs_on, (own.first_day + timedelta(n) for n in range(length))))
    return calendar_of(sorted(days)) if days else calendars[0]
