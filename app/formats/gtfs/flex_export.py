"""Publishes a network as GTFS: free lines as GTFS-Flex, and printed trips with their times."""

import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from app.domain.errors import InvalidInputError
from app.domain.network import Line, Network
from app.domain.shift import Calendar
from app.domain.times import format_clock
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.calendars import DAY_COLUMNS
from app.formats.gtfs.model import Boarding
from app.formats.gtfs.own_export import LINES_FILE, PRINTED_ID
from app.formats.gtfs.publishing.trips import PublishedTrip, TripPublisher
from app.formats.gtfs.stations import Station, merge_neighbours
from app.formats.gtfs.terms_io.booking_rules import DEFAULT_RULE
from app.formats.network.network_schema import AgencyEntry
from app.formats.network.terms_schema import MAX_DAYS_BEFORE

AGENCY = "rufbus"
RULE = DEFAULT_RULE
BUS = 3
DEFAULT_DAYS = 365
_LINK = re.compile(r"\w+://|[^\s/]+\.\w")  # the field is free text, and may say "by phone"

Record = dict[str, object]


def export_flex(
    network: Network, agency: AgencyEntry, first: date, days: int = DEFAULT_DAYS
) -> bytes:
    """The zip for so many days from `first`."""
    _require_publishable(network, agency)
    dates = [first + timedelta(offset) for offset in range(days)]
    publisher = TripPublisher(network, dates)
    trips = publisher.trips()
    if not any(any(map(own.runs_on, dates)) for own in {trip.calendar for trip in trips}):
        raise InvalidInputError("network", f"has no shift from {first} to {dates[-1]}")
    lines = list(dict.fromkeys(trip.line for trip in trips))
    services = {c: f"s{n}" for n, c in enumerate(dict.fromkeys(t.calendar for t in trips), 1)}
    calendars = {name: calendar for calendar, name in services.items()}
    for service, counted in publisher.rules.calendars.items():
        calendars[service] = _booking_days(counted, dates)
    platforms = platform_ids(network)
    groups = _group_ids(platforms, trips)
    name = agency.name or network.name or "Rufbus"
    files: dict[str, list[Record]] = {
        "agency.txt": [_agency(network, agency, name)],
        "feed_info.txt": [_feed_info(agency, name, dates)],
        "booking_rules.txt": [row | _contact(agency) for row in publisher.rules.rows()],
        "stops.txt": list(_stops(network, lines, platforms)),
        "location_groups.txt": [
            {"location_group_id": group, "location_group_name": network.stops[stop].name}
            for stop, group in groups.items()
        ],
        "location_group_stops.txt": [
            {"location_group_id": group, "stop_id": platforms[stop]}
            for stop, group in groups.items()
        ],
        "routes.txt": [_route(line) for line in lines],
        LINES_FILE: [row for line in lines for row in _course(line, platforms)],
        "calendar.txt": [_weekly(*entry) for entry in calendars.items() if entry[1].weekdays],
        "calendar_dates.txt": [row for entry in calendars.items() for row in _exceptions(*entry)],
        "trips.txt": [_trip(network, trip, services[trip.calendar]) for trip in trips],
        "stop_times.txt": [row for trip in trips for row in _stop_times(trip, platforms, groups)],
    }
    return write_feed({name: rows for name, rows in files.items() if rows})


def _require_publishable(network: Network, agency: AgencyEntry) -> None:
    for line in network.lines.values():
        if unplaced := [stop for stop in line.stops if network.stops[stop].lat is None]:
            raise InvalidInputError(f"stop {unplaced[0]!r}", "needs lat and lon for GTFS")
    if not agency.url:
        raise InvalidInputError("agency.url", "GTFS needs the operator's web address")


def platform_ids(network: Network) -> dict[str, str]:
    """Each stop's id in the feed. Close neighbours are each published as a station with one
    platform, so that no reader takes them for two sides of one stop."""
    stops = network.stops.values()
    merged = merge_neighbours(Station(s.id, s.name, s.lat, s.lon, [s.id]) for s in stops)
    ids = {stop: stop for stop in network.stops}
    for stop in (stop for group in merged if group.platforms[1:] for stop in group.platforms):
        while ids[stop] in network.stops:
            ids[stop] += ":stop"
    return ids


def _group_ids(platforms: Mapping[str, str], trips: list[PublishedTrip]) -> dict[str, str]:
    """A location group for each stop with a window: planners take no window at a plain stop."""
    taken, groups = {*platforms, *platforms.values()}, {}
    for stop in dict.fromkeys(stop for trip in trips if trip.window for stop in trip.stops):
        groups[stop] = stop
        while groups[stop] in taken:  # stops and groups share one set of ids
            groups[stop] += ":group"
        taken.add(groups[stop])
    return groups


def _booking_days(counted: Calendar, dates: list[date]) -> Calendar:
    """The days that count towards a deadline, from early enough for the feed's first ride."""
    first = max(counted.first_day, dates[0] - timedelta(2 * MAX_DAYS_BEFORE))
    last = max(first, min(counted.last_day, dates[-1]))
    weekdays = counted.weekdays if last <= counted.last_day else frozenset()
    return Calendar(weekdays, first, last, counted.added - counted.removed, counted.removed)


def _address(url: str) -> str:
    return url if not url or "://" in url else f"https://{url}"


def _agency(network: Network, agency: AgencyEntry, name: str) -> Record:
    return {
        "agency_id": AGENCY,
        "agency_name": name,
        "agency_url": _address(agency.url),
        "agency_timezone": network.zone.key,
        "agency_lang": agency.language.lower(),
        "agency_phone": agency.phone,
    }


def _feed_info(agency: AgencyEntry, name: str, dates: list[date]) -> Record:
    return {
        "feed_publisher_name": name,
        "feed_publisher_url": _address(agency.url),
        "feed_contact_url": _address(agency.url),
        "feed_lang": agency.language.lower() or "und",
        "feed_start_date": f"{dates[0]:%Y%m%d}",
        "feed_end_date": f"{dates[-1]:%Y%m%d}",
        "feed_version": f"{dates[0]:%Y%m%d}",
    }


def _contact(agency: AgencyEntry) -> Record:
    return {
        "phone_number": agency.phone,
        "info_url": _address(agency.url),
        "booking_url": _address(agency.booking_url) if _LINK.match(agency.booking_url) else "",
    }


def _stops(network: Network, lines: list[Line], platforms: Mapping[str, str]) -> Iterator[Record]:
    served = {stop for line in lines for stop in line.stops}
    for stop in (stop for stop in network.stops.values() if stop.id in served):
        place = {
            "stop_name": stop.name,
            "stop_lat": f"{stop.lat:.6f}",
            "stop_lon": f"{stop.lon:.6f}",
        }
        platform = platforms[stop.id]
        yield {"stop_id": stop.id, **place, "location_type": int(platform != stop.id)}
        if platform != stop.id:
            yield {"stop_id": platform, **place, "location_type": 0, "parent_station": stop.id}


def _route(line: Line) -> Record:
    short = len(line.name) <= 12
    return {
        "route_id": line.id,
        "agency_id": AGENCY,
        "route_short_name": line.name if short else "",
        "route_long_name": "" if short else line.name,
        "route_type": BUS,
    }


def _course(line: Line, platforms: Mapping[str, str]) -> Iterator[Record]:
    """GTFS has no order of a route's stops, and trips alone may not show it."""
    kind = {"circular": int(line.circular), "one_way": int(line.one_way)}
    for sequence, stop in enumerate(line.stops, 1):
        yield {"route_id": line.id, "stop_sequence": sequence, "stop_id": platforms[stop], **kind}


def _weekly(service: str, calendar: Calendar) -> Record:
    return {
        "service_id": service,
        **{name: int(day in calendar.weekdays) for day, name in enumerate(DAY_COLUMNS)},
        "start_date": f"{calendar.first_day:%Y%m%d}",
        "end_date": f"{calendar.last_day:%Y%m%d}",
    }


def _exceptions(service: str, calendar: Calendar) -> Iterator[Record]:
    for day in sorted(calendar.added | calendar.removed):
        kind = 1 if day in calendar.added else 2
        yield {"service_id": service, "date": f"{day:%Y%m%d}", "exception_type": kind}


def _trip(network: Network, trip: PublishedTrip, service: str) -> Record:
    fleet = [vehicle for vehicle in network.vehicles.values() if vehicle.serves(trip.line.id)]
    goal = trip.stops[0 if trip.window and trip.line.circular else -1]
    return {
        "route_id": trip.line.id,
        "service_id": service,
        "trip_id": trip.id,
        "trip_headsign": trip.printed.headsign if trip.printed else network.stops[goal].name,
        "direction_id": trip.direction,
        "wheelchair_accessible": 1 if any(v.capacity.wheelchairs for v in fleet) else 2,
        **({PRINTED_ID: trip.printed.id} if trip.printed else {}),
    }


def _stop_times(
    trip: PublishedTrip, platforms: Mapping[str, str], groups: Mapping[str, str]
) -> Iterator[Record]:
    for call, stop in enumerate(trip.stops):
        row: Record = {"trip_id": trip.id, "stop_sequence": call + 1, "stop_id": ""}
        if trip.printed:
            row["stop_id"], row["timepoint"] = platforms[stop], 1
            row["arrival_time"] = format_clock(trip.printed.arrivals[call])
            row["departure_time"] = format_clock(trip.printed.departures[call])
        elif trip.window:
            row["location_group_id"] = groups[stop]
            row["start_pickup_drop_off_window"] = format_clock(trip.window[0])
            row["end_pickup_drop_off_window"] = format_clock(trip.window[1])
        for kind, calls in (("pickup", trip.offer.pickups), ("drop_off", trip.offer.drop_offs)):
            row[f"{kind}_type"] = (Boarding.PHONE if call in calls else Boarding.NONE).value
            row[f"{kind}_booking_rule_id"] = trip.rules[call] if call in calls else ""
        yield row
