"""Builds a network from its document, and refuses one whose parts do not fit together."""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import combinations, product
from zoneinfo import ZoneInfo

from app.domain.errors import InvalidInputError
from app.domain.network import ClosedPeriod, Line, Network, Stop
from app.domain.rules import Prices, RideLimit, Rules
from app.domain.shift import Calendar, Load, Shift, Vehicle
from app.domain.times import DAY, localize, parse_clock
from app.formats.network.money_builder import build_companies, build_fares, with_owners
from app.formats.network.network_roads import RoadJoiner
from app.formats.network.network_schema import (
    WEEKDAYS,
    CalendarEntry,
    LineEntry,
    NetworkDocument,
    PlaceEntry,
    RulesEntry,
    StopEntry,
    VehicleEntry,
    WorkEntry,
)
from app.formats.network.printed_trips import build_trips, require_forward, trip_calendars
from app.formats.network.terms_builder import TERMS, TermsBuilder
from app.formats.network.travel import line_matrices

MAX_PLACES_PER_LINE, MAX_PAIRS, MAX_SHIFTS = 400, 10_000_000, 2000


def build_network(document: NetworkDocument) -> Network:
    for name in ("stops", "depots", "lines", "calendars", "vehicles", "closures", "companies"):
        _require_unique([entry.id for entry in getattr(document, name)], f"{name}[{{}}].id")
    stops = {entry.id: _stop(entry, document) for entry in document.stops}
    for index, depot in enumerate(document.depots):
        if depot.id in stops:
            raise InvalidInputError(f"depots[{index}].id", f"{depot.id!r} is already a stop")
    for index, line in enumerate(document.lines):
        hint = "; a loop lists each stop once and sets circular"
        _require_unique(line.stops, f"lines[{index}].stops[{{}}]", hint)
        for position, stop in enumerate(line.stops):
            _require_known(stop, stops, f"lines[{index}].stops[{position}]", "stop")
    places = {place.id: place for place in (*document.stops, *document.depots)}
    vehicles = {vehicle.id: vehicle for vehicle in _vehicles(document, places)}
    _require_small_enough(document, list(vehicles.values()))
    companies = build_companies(document)
    terms = TermsBuilder(document, {entry.id: _calendar(entry) for entry in document.calendars})
    lines = terms.lines(_lines(document, places, list(vehicles.values())))
    joiner = RoadJoiner(document, list(lines.values()))
    network = Network(
        name=document.name,
        zone=ZoneInfo(document.timezone),
        rules=_rules(document.rules),
        stops=stops,
        lines=lines,
        vehicles=with_owners(vehicles, document, companies),
        closed=tuple(_closures(document, stops)),
        currency=document.currency,
        fares=build_fares(document, stops),
        companies=companies,
        join_roads=joiner,
    )
    if network.shared:
        joiner.require_joinable()
    return terms.network(network)


def _rules(entry: RulesEntry) -> Rules:
    settings = entry.model_dump(exclude={"transfer_seconds", *TERMS})
    settings["ride_limit"] = RideLimit(**settings["ride_limit"])
    settings["prices"] = Prices(**settings["prices"])
    settings["baggage"] = entry.baggage.room()
    return Rules(**settings)


def _require_small_enough(document: NetworkDocument, vehicles: Sequence[Vehicle]) -> None:
    """Each line has a table of all its places by all its places."""
    places = {line.id: set(line.stops) for line in document.lines}
    for vehicle in vehicles:
        places[vehicle.line].add(vehicle.depot)
    for index, own in enumerate(places.values()):
        if len(own) > MAX_PLACES_PER_LINE:
            cause = f"has more than {MAX_PLACES_PER_LINE} stops and depots"
            raise InvalidInputError(f"lines[{index}]", cause)
    if sum(len(own) ** 2 for own in places.values()) > MAX_PAIRS:
        cause = f"together they have more than {MAX_PAIRS:,} pairs of stops; split the network"
        raise InvalidInputError("lines", cause)


def _require_unique(ids: Sequence[str], field: str, hint: str = "") -> None:
    seen = set()
    for index, name in enumerate(ids):
        if name in seen:
            raise InvalidInputError(field.format(index), f"{name!r} appears twice{hint}")
        seen.add(name)


def _require_known(name: str, known: Container[str], field: str, kind: str) -> None:
    if name not in known:
        raise InvalidInputError(field, f"there is no {kind} {name!r}")


def _stop(entry: StopEntry, document: NetworkDocument) -> Stop:
    rules, scale = document.rules, document.travel.km_per_unit
    transfer = entry.transfer_seconds or rules.transfer_seconds or rules.dwell_seconds
    x_km, y_km = (None if value is None else value * scale for value in (entry.x, entry.y))
    return Stop(
        entry.id,
        entry.name or entry.id,
        transfer,
        entry.lat,
        entry.lon,
        x_km,
        y_km,
        tuple(entry.aliases),
        tuple(entry.other_names),
    )


def _lines(
    document: NetworkDocument, places: Mapping[str, PlaceEntry], vehicles: Sequence[Vehicle]
) -> Iterator[Line]:
    if document.matrix:
        _check_matrix_places(document.matrix.places, places, "matrix")
    calendars = trip_calendars({c.id: _calendar(c) for c in document.calendars}, document.holidays)
    for index, entry in enumerate(document.lines):
        field = f"lines[{index}]"
        if entry.matrix:
            _check_matrix_places(entry.matrix.places, places, f"{field}.matrix")
        depots = [vehicle.depot for vehicle in vehicles if vehicle.line == entry.id]
        own = tuple(dict.fromkeys(entry.stops + depots))
        matrix = entry.matrix or document.matrix
        seconds, km = line_matrices([places[p] for p in own], matrix, document.travel, field)
        name, stops = entry.name or entry.id, tuple(entry.stops)
        trips = tuple(build_trips(entry.trips, stops, calendars, field))
        if entry.one_way and not entry.circular:
            require_forward(trips, stops, field)
        yield Line(entry.id, name, stops, own, seconds, km, entry.circular, entry.one_way, trips)


def _check_matrix_places(listed: Sequence[str], places: Container[str], field: str) -> None:
    _require_unique(listed, f"{field}.places[{{}}]")
    for index, place in enumerate(listed):
        _require_known(place, places, f"{field}.places[{index}]", "stop or depot")


def _vehicles(document: NetworkDocument, places: Container[str]) -> Iterator[Vehicle]:
    lines = {line.id: line for line in document.lines}
    calendars = {entry.id: _calendar(entry) for entry in document.calendars}
    holidays = frozenset(document.holidays)
    for index, entry in enumerate(document.vehicles):
        field = f"vehicles[{index}]"
        home, served = _lines_served(entry, lines, field)
        depot = entry.depot or lines[home].stops[0]
        _require_known(depot, places, f"{field}.depot", "stop or depot")
        shifts = list(_shifts(entry, calendars, holidays, field))
        _require_apart(shifts, f"{field}.shifts")
        capacity = Load(entry.seats, entry.wheelchairs)
        name = entry.name or entry.id
        yield Vehicle(entry.id, home, depot, capacity, tuple(shifts), name, lines=served)


def _lines_served(
    entry: VehicleEntry, lines: Mapping[str, LineEntry], field: str
) -> tuple[str, tuple[str, ...]]:
    """A vehicle's home line, and all its lines if it has several."""
    served = entry.served_lines(lines)
    if not served:
        raise InvalidInputError(f"{field}.line", 'is missing; give a line, or "lines": "all"')
    for line in served:
        _require_known(line, lines, f"{field}.{'line' if line == entry.line else 'lines'}", "line")
    home = entry.line or next((id_ for id_ in served if entry.depot in lines[id_].stops), served[0])
    return home, tuple(served) if len(served) > 1 else ()


def _calendar(entry: CalendarEntry) -> Calendar:
    return Calendar(
        weekdays=frozenset(WEEKDAYS.index(name) for name in entry.weekdays),
        first_day=entry.first_day or date.min,
        last_day=entry.last_day or date.max,
        added=frozenset(entry.added),
        removed=frozenset(entry.removed),
    )


def _shifts(
    vehicle: VehicleEntry, calendars: Mapping[str, Calendar], holidays: frozenset[date], field: str
) -> Iterator[Shift]:
    """A date's own shifts come first, then a calendar that adds it, then the holidays."""
    for number, entry in enumerate(vehicle.shifts):
        calendar = Calendar()
        if entry.calendar is not None:
            _require_known(
                entry.calendar, calendars, f"{field}.shifts[{number}].calendar", "calendar"
            )
            calendar = calendars[entry.calendar]
        if days_off := (holidays - calendar.added) | vehicle.dates.keys():
            calendar = replace(calendar, removed=calendar.removed.union(days_off))
        yield from _split_shift(entry, calendar, f"{field}.shifts[{number}]")
    for day, entries in vehicle.dates.items():
        for number, own in enumerate(entries):
            only_then = Calendar(first_day=day, last_day=day)
            yield from _split_shift(own, only_then, f"{field}.dates.{day}[{number}]")


def _split_shift(entry: WorkEntry, calendar: Calendar, field: str) -> list[Shift]:
    breaks = sorted((pause.start, pause.end) for pause in entry.breaks)
    edges = [parse_clock(clock) for clock in (entry.start, *sum(breaks, ()), entry.end)]
    if edges != sorted(set(edges)):
        raise InvalidInputError(f"{field}.breaks", "must lie inside the shift and not overlap")
    return [Shift(start, end, calendar) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def _require_apart(shifts: Sequence[Shift], field: str) -> None:
    """Service days are planned apart, so a vehicle's night must end before its next morning."""
    if len(shifts) > MAX_SHIFTS:
        raise InvalidInputError(field, f"are more than {MAX_SHIFTS:,}, with dates and breaks")
    for one, other in combinations(shifts, 2):
        overlap = one.start < other.end and other.start < one.end
        if overlap and one.calendar.meets(other.calendar):
            raise InvalidInputError(field, "two shifts overlap on the same day")
    for night, morning in product(shifts, repeat=2):
        if night.end > morning.start + DAY and night.calendar.meets(morning.calendar, days_later=1):
            raise InvalidInputError(field, "a shift runs into a shift of the next day")


def _closures(document: NetworkDocument, stops: Container[str]) -> Iterator[ClosedPeriod]:
    zone, lines = ZoneInfo(document.timezone), {line.id for line in document.lines}
    for index, entry in enumerate(document.closures):
        field = f"closures[{index}]"
        if entry.stop is not None:
            _require_known(entry.stop, stops, f"{field}.stop", "stop")
        if entry.line is not None:
            _require_known(entry.line, lines, f"{field}.line", "line")
        start = _instant(entry.start, zone, f"{field}.start")
        end = _instant(entry.end, zone, f"{field}.end")
        if end <= start:
            raise InvalidInputError(f"{field}.end", "must be after start")
        yield ClosedPeriod(entry.stop, entry.line, start, end)


def _instant(moment: datetime, zone: ZoneInfo, field: str) -> datetime:
    try:
        return localize(moment, zone)
    except (ValueError, OverflowError) as error:
        raise InvalidInputError(field, str(error)) from error
