"""Words what an import assumed, for its report."""

from collections.abc import Iterator
from datetime import date

from app.formats.gtfs.importing.fleet import Fleet
from app.formats.gtfs.model import Feed, Route
from app.formats.gtfs.printed_lines import (
    phone_ahead_routes,
)
from app.formats.gtfs.route_lines import Draft
from app.formats.gtfs.stations import ANY_NAME_KM, SAME_NAME_KM
from app.formats.network.network_schema import (
    NetworkDocument,
)

_BUS_TYPES = {3, 11, 800, *range(200, 300), *range(700, 800), *range(1500, 1600)}


def about_network(
    document: NetworkDocument, feed: Feed, fleet: Fleet, platforms: int
) -> Iterator[str]:
    room = f"with {fleet.seats} seats and {fleet.wheelchairs} wheelchair place(s)"
    if fleet.shared:
        depot = next(stop for stop in document.stops if stop.id == document.vehicles[0].depot)
        yield (
            f"{fleet.shared} vehicle(s) {room} serve all lines, based at {depot.name or depot.id}. "
            "They work whenever any line does, and every line can be booked in those hours."
        )
    else:
        count = fleet.vehicles_per_line
        yield f"Each line has {count} vehicle(s) {room}, based at its first stop."
    if platforms > len(document.stops):
        yield (
            f"{platforms} platforms became {len(document.stops)} stops: by parent_station, by "
            f"equal names within {SAME_NAME_KM:g} km, or within {ANY_NAME_KM:g} km."
        )
    if trips := sum(len(line.trips) for line in document.lines):
        yield (
            f"{trips} printed trips are kept. Each runs only as far as it is booked, and "
            f"leaves at most {document.rules.max_trip_delay_seconds // 60} min late."
        )
    elif feed.trips:
        yield (
            "A timetabled line works from its first trip to its last, plus the drives from and "
            "to its first stop. Unless it is a loop, it runs both ways."
        )
    if document.rules.notice_minutes:
        yield f"All lines need the feed's longest notice, {document.rules.notice_minutes} min."


def about_line(line: str, draft: Draft, route: Route, *, is_branch: bool) -> Iterator[str]:
    if draft.unordered:
        count = len(draft.shape.stops)
        yield f"Line {line}: the order of its {count} stops is proposed from the geography."
    if len(draft.routes) > 1:
        yield (
            f"Routes {', '.join(draft.routes)} serve the same stops. They share line {line}, "
            "and each brings its vehicles and hours."
        )
    if is_branch:
        yield f"Line {line} is a branch of route {route.id}."
    elif route.type not in _BUS_TYPES:
        yield f"Route {route.id} is no bus route (route_type {route.type})."


def cut_in_parts(draft: Draft) -> str:
    return f"Route {draft.routes[0]} has {len(draft.shape.stops)} stops, and is cut in parts."


def feed_ended(last: date) -> str:
    return (
        f"The feed ended on {last}. Each line carries on with the weekly "
        "hours of its last weeks, without holidays."
    )


def about_phone_ahead(feed: Feed) -> Iterator[str]:
    if routes := phone_ahead_routes(feed):
        yield (
            f"Trips of route {', '.join(routes[:20])} run at fixed times for those who phone "
            "ahead. To keep those times, import with --timetabled."
        )


def about_ended_lines(document: NetworkDocument, today: date) -> Iterator[str]:
    current = {entry.id for entry in document.calendars if (entry.last_day or today) >= today}
    every = [line.id for line in document.lines]
    working = [v for v in document.vehicles if any(s.calendar in current for s in v.shifts)]
    running = {line for vehicle in working for line in vehicle.served_lines(every)}
    if ended := [line for line in every if line not in running]:
        yield f"These lines have no service from today on: {', '.join(ended)}."


def about_travel(document: NetworkDocument) -> Iterator[str]:
    travel = document.travel
    if timed := sum(line.matrix is not None for line in document.lines):
        yield f"Travel times of {timed} line(s) are those of the timetable."
    if estimated := len(document.lines) - timed:
        yield (
            f"Travel times of {estimated} line(s) are estimated from coordinates: the straight "
            f"line × {travel.detour_factor:g} at {travel.speed_kmh:g} km/h."
        )
