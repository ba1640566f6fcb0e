"""Publishes a network as GTFS-Flex."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import NamedTuple

from app.domain.errors import InvalidInputError
from app.domain.network import Line, Network
from app.domain.rules import Rules
from app.domain.shift import Calendar
from app.domain.times import format_clock
from app.formats.gtfs.archive import write_feed
from app.formats.gtfs.calendars import DAY_COLUMNS
from app.formats.gtfs.model import Boarding
from app.formats.gtfs.service_hours import Period, calendar_of, united
from app.formats.gtfs.stations import Station, merge_neighbours
from app.formats.network.network_schema import AgencyEntry

AGENCY = RULE = "rufbus"
BUS = 3
DEFAULT_DAYS = 365

Record = dict[str, object]


class _Trip(NamedTuple):
    line: Line
    direction: int
    period: Period
    days: tuple[date, ...]


def export_flex(
    network: Network, agency: AgencyEntry, first: date, days: int = DEFAULT_DAYS
) -> bytes:
    """The zip for so many days from `first`."""
    _require_publishable(network, agency)
    dates = [first + timedelta(offset) for offset in range(days)]
    trips = list(_trips(network, dates))
    if not trips:
        raise InvalidInputError("network", f"has no shift from {first} to {dates[-1]}")
    lines = list(dict.fromkeys(trip.line for trip in trips))
    services = {days: f"s{n}" for n, days in enumerate(dict.fromkeys(t.days for t in trips), 1)}
    calendars = {name: calendar_of(days) for days, name in services.items()}
    platforms = platform_ids(network)
    name = agency.name or network.name or "Rufbus"
    files = {
        "agency.txt": [_agency(network, agency, name)],
        "feed_info.txt": [_feed_info(agency, name, dates)],
        "booking_rules.txt": [_booking_rule(network.rules, agency)],
        "stops.txt": list(_stops(network, lines, platforms)),
        "routes.txt": [_route(line) for line in lines],
        "calendar.txt": [_weekly(*entry) for entry in calendars.items() if entry[1].weekdays],
        "calendar_dates.txt": [row for entry in calendars.items() for row in _exceptions(*entry)],
        "trips.txt": [_trip(network, trip, services[trip.days]) for trip in trips],
        "stop_times.txt": [row for trip in trips for row in _stop_times(trip, platforms)],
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


def _trips(network: Network, dates: list[date]) -> Iterator[_Trip]:
    days_of: dict[str, dict[Period, list[date]]] = defaultdict(lambda: defaultdict(list))
    for day in dates:
        shifts = defaultdict(list)
        for duty in network.duties(day):
            for served in duty.vehicle.served_lines:
                shifts[served].append((duty.start, duty.end))
        for name, own in shifts.items():
            for period in united(own):
                days_of[name][period].append(day)
    for line in network.lines.values():
        for period, days in sorted(days_of[line.id].items()):
            for direction in (0,) if line.one_way else (0, 1):
                yield _Trip(line, direction, period, tuple(days))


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


def _booking_rule(rules: Rules, agency: AgencyEntry) -> Record:
    """Type 0 is booking up to the last moment, and may name neither a notice nor a horizon."""
    notice = {
        "prior_notice_duration_min": rules.notice_minutes,
        "prior_notice_duration_max": max(rules.horizon_days * 24 * 60, rules.notice_minutes),
    }
    return {
        "booking_rule_id": RULE,
        "booking_type": 1 if rules.notice_minutes else 0,
        **(notice if rules.notice_minutes else {}),
        "phone_number": agency.phone,
        "info_url": _address(agency.url),
        "booking_url": _address(agency.booking_url),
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


def _trip_id(trip: _Trip) -> str:
    start, end = (format_clock(time).replace(":", "") for time in trip.period)
    return f"{trip.line.id}:{trip.direction}:{start}-{end}"


def _course(trip: _Trip) -> tuple[str, ...]:
    stops = trip.line.stops + trip.line.stops[: trip.line.circular]
    return stops[::-1] if trip.direction else stops


def _trip(network: Network, trip: _Trip, service: str) -> Record:
    fleet = [vehicle for vehicle in network.vehicles.values() if vehicle.serves(trip.line.id)]
    return {
        "route_id": trip.line.id,
        "service_id": service,
        "trip_id": _trip_id(trip),
        "trip_headsign": network.stops[_course(trip)[-1]].name,
        "direction_id": trip.direction,
        "wheelchair_accessible": 1 if any(v.capacity.wheelchairs for v in fleet) else 2,
    }


def _stop_times(trip: _Trip, platforms: Mapping[str, str]) -> Iterator[Record]:
    for sequence, stop in enumerate(_course(trip), 1):
        yield {
            "trip_id": _trip_id(trip),
            "stop_id": platforms[stop],
            "stop_sequence": sequence,
            "start_pickup_drop_off_window": format_clock(trip.period[0]),
            "end_pickup_drop_off_window": format_clock(trip.period[1]),
            "pickup_type": Boarding.PHONE.value,
            "drop_off_type": Boarding.PHONE.value,
            "pickup_booking_rule_id": RULE,
            "drop_off_booking_rule_id": RULE,
        }
