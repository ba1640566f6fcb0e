"""Reads a GTFS feed. An odd row or trip is skipped and noted; it never stops the reading."""

from collections.abc import Collection, Container, Iterator, Mapping
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from app.domain.errors import InvalidInputError
from app.formats.gtfs import cells
from app.formats.gtfs.archive import FeedFiles, open_feed
from app.formats.gtfs.calendars import read_services
from app.formats.gtfs.model import Agency, Feed, FeedStop, Notes, Route, Transfer, Trip
from app.formats.gtfs.stop_times import StopTimesReader

_REQUIRED = {
    "stops.txt": ("stop_id",),
    "routes.txt": ("route_id",),
    "trips.txt": ("trip_id", "route_id", "service_id"),
    "stop_times.txt": ("trip_id", "stop_sequence"),
}


def read_feed(
    feed: Path | bytes,
    source: str = "feed",
    *,
    routes: Collection[str] | None = None,
    encoding: str | None = None,
    timezone: str | None = None,
) -> Feed:
    """`routes` keeps only the trips of those routes, given by id or short name."""
    files = open_feed(feed, source, encoding)
    _require_columns(files)
    skipped, repaired = Notes(), Notes()
    zone = _zone(files, timezone)
    stops = _stops(files, skipped, repaired)
    known_routes = {row["route_id"]: _route(row) for row in files.rows("routes.txt")}
    chosen = _choose(known_routes, routes, files.source) if routes else known_routes
    services = read_services(files, skipped)
    heads = _trip_heads(files, known_routes, chosen, services, skipped)
    trips, flex_trips = StopTimesReader(files, stops, skipped, repaired).read(heads)
    transfers = list(_transfers(files, stops, skipped))
    agencies = [_agency(row) for row in files.rows("agency.txt")]
    for name, code_page in files.guessed.items():
        repaired.add(name, "is not UTF-8", f"read as {code_page}")
    return Feed(
        files=files,
        zone=zone,
        agencies=agencies,
        stops=stops,
        routes=chosen,
        services=services,
        trips=trips,
        flex_trips=flex_trips,
        transfers=transfers,
        skipped=skipped.listed(),
        repaired=repaired.listed(),
    )


def split_routes(listed: str | None) -> list[str]:
    return [name for name in map(str.strip, (listed or "").split(",")) if name]


def _require_columns(files: FeedFiles) -> None:
    for name, columns in _REQUIRED.items():
        if name not in files:
            raise InvalidInputError(files.source, f"is not a GTFS feed: it has no {name}")
        header = files.header(name)
        if missing := [column for column in columns if column not in header]:
            where = f"{files.source}, {name}, row 1"
            raise InvalidInputError(where, f"there is no column {missing[0]!r}")


def _zone(files: FeedFiles, given: str | None) -> ZoneInfo:
    known = {name.lower(): name for name in available_timezones()}
    names = [given] if given else [r.get("agency_timezone", "") for r in files.rows("agency.txt")]
    for name in names:
        if found := known.get(name.lower().replace(" ", "_")):
            return ZoneInfo(found)
    cause = f"{names[0]!r} is not a time zone like Europe/Berlin" if names else "names no time zone"
    raise InvalidInputError("timezone" if given else f"{files.source}, agency.txt", cause)


def _agency(row: Mapping[str, str]) -> Agency:
    return Agency(*(row.get(f"agency_{key}", "") for key in ("id", "name", "url", "phone", "lang")))


def _route(row: Mapping[str, str]) -> Route:
    kind = cells.whole(row.get("route_type", ""))
    return Route(
        id=row["route_id"],
        agency=row.get("agency_id", ""),
        short_name=row.get("route_short_name", ""),
        long_name=row.get("route_long_name", ""),
        type=3 if kind is None else kind,
        color=row.get("route_color", ""),
        description=row.get("route_desc", ""),
    )


def _choose(routes: dict[str, Route], wanted: Collection[str], source: str) -> dict[str, Route]:
    chosen: dict[str, Route] = {}
    for name in wanted:
        named = {route.id: route for route in routes.values() if route.short_name == name}
        if name not in routes and not named:
            some = ", ".join(list(routes)[:20]) + (", …" if len(routes) > 20 else "")
            cause = f"there is no route {name!r}; the feed has {some}"
            raise InvalidInputError(f"{source}, routes.txt", cause)
        chosen |= {name: routes[name]} if name in routes else named
    return chosen


def _stops(files: FeedFiles, skipped: Notes, repaired: Notes) -> dict[str, FeedStop]:
    stops: dict[str, FeedStop] = {}
    for number, row in files.numbered_rows("stops.txt"):
        if not row["stop_id"] or row["stop_id"] in stops:
            skipped.add("stops.txt", "an empty or repeated stop_id", f"row {number}")
        else:
            stops[row["stop_id"]] = _stop(row)
    for stop in stops.values():
        if stop.parent is None:
            continue
        parent = stops.get(stop.parent)
        if parent is None or parent is stop:
            repaired.add("stops.txt", "an unknown parent_station was ignored", f"stop {stop.id}")
            stops[stop.id] = stop._replace(parent=None)
            continue
        placed = parent if stop.lat is None else stop
        stops[stop.id] = stop._replace(
            name=stop.name or parent.name,
            lat=placed.lat,
            lon=placed.lon,
            wheelchair=stop.wheelchair or parent.wheelchair,
        )
    for stop in stops.values():
        if stop.lat is None and stop.location_type < 2:
            repaired.add("stops.txt", "is kept without valid coordinates", f"stop {stop.id}")
    return stops


def _stop(row: Mapping[str, str]) -> FeedStop:
    lat, lon = cells.number(row.get("stop_lat", "")), cells.number(row.get("stop_lon", ""))
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180 or lat == lon == 0:
        lat = lon = None
    return FeedStop(
        id=row["stop_id"],
        name=row.get("stop_name", ""),
        lat=lat,
        lon=lon,
        location_type=cells.whole(row.get("location_type", "")) or 0,
        parent=row.get("parent_station") or None,
        wheelchair=cells.whole(row.get("wheelchair_boarding", "")) or 0,
        platform=row.get("platform_code", ""),
    )


def _trip_heads(
    files: FeedFiles,
    routes: Container[str],
    chosen: Container[str],
    services: Container[str],
    skipped: Notes,
) -> dict[str, Trip | None]:
    heads: dict[str, Trip | None] = {}
    for number, row in files.numbered_rows("trips.txt"):
        trip, route, service = row["trip_id"], row["route_id"], row["service_id"]
        if trip in heads:
            skipped.add("trips.txt", "a repeated trip_id", f"row {number}")
            continue
        heads[trip] = None
        if route not in routes:
            skipped.add("trips.txt", "the route is not in routes.txt", f"row {number}")
        elif route in chosen and service not in services:
            skipped.add("trips.txt", "the service is in no calendar", f"row {number}")
        elif route in chosen:
            heads[trip] = Trip(
                id=trip,
                trip_id=trip,
                route=route,
                service=service,
                headsign=row.get("trip_headsign", ""),
                direction=cells.whole(row.get("direction_id", "")),
                block=row.get("block_id", ""),
                wheelchair=cells.whole(row.get("wheelchair_accessible", "")) or 0,
            )
    return heads


def _transfers(files: FeedFiles, stops: Container[str], skipped: Notes) -> Iterator[Transfer]:
    for number, row in files.numbered_rows("transfers.txt"):
        origin, destination, *others = (
            row.get(f"{side}_{kind}_id") or None
            for kind in ("stop", "route", "trip")
            for side in ("from", "to")
        )
        if any(stop and stop not in stops for stop in (origin, destination)):
            skipped.add("transfers.txt", "the stop is not in stops.txt", f"row {number}")
            continue
        kind = cells.whole(row.get("transfer_type", "")) or 0
        seconds = cells.whole(row.get("min_transfer_time", ""))
        yield Transfer(origin, destination, kind, seconds, *others)
