"""Turns a feed's routes into a network of on-demand lines that can be used as it is."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from app.domain.errors import InvalidInputError
from app.domain.network import Line
from app.domain.times import format_clock
from app.formats.file.validation import validate
from app.formats.gtfs.model import Feed, Notes, Route
from app.formats.gtfs.printed_lines import (
    PRINTED_RULES,
    carried_on,
    phone_ahead_routes,
    trip_entry,
    working_hours,
)
from app.formats.gtfs.route_lines import Draft, Drafter
from app.formats.gtfs.service_hours import Period, ServiceDays
from app.formats.gtfs.shared_fleet import Roster, shared_roster
from app.formats.gtfs.stations import ANY_NAME_KM, SAME_NAME_KM, Station
from app.formats.gtfs.terms import agency_of, printable, rules_of
from app.formats.gtfs.terms_io.boarding_import import pair_restrictions, stop_restrictions
from app.formats.gtfs.terms_io.deadline_import import FeedDeadlines
from app.formats.gtfs.terms_io.depot_drives import with_depot_drives
from app.formats.gtfs.terms_io.unusable_lines import unusable_line_warnings
from app.formats.network.calendar_entries import CalendarEntries
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import (
    MAX_LINES,
    MAX_STOPS,
    MAX_STOPS_PER_LINE,
    MAX_VEHICLES,
    MatrixEntry,
    NetworkDocument,
    PlaceEntry,
    TravelEntry,
)
from app.formats.network.starting_rules import starting_rules
from app.formats.network.travel import line_matrices

_BUS_TYPES = {3, 11, 800, *range(200, 300), *range(700, 800), *range(1500, 1600)}


@dataclass(frozen=True)
class Fleet:
    """What a feed does not say."""

    vehicles_per_line: int = 1
    seats: int = 8
    wheelchairs: int = 1
    shared: int | None = None  # so many vehicles for all lines, instead of some on each


@dataclass(frozen=True)
class Imported:
    document: NetworkDocument
    assumed: list[str]
    skipped: list[str]
    travel: list[str]  # where the travel times come from


def import_feed(
    feed: Feed, fleet: Fleet, today: date, *, keep_dates: bool = False, timetabled: bool = False
) -> Imported:
    """Unless `keep_dates`, the lines of a feed that has run out by `today` carry on.

    With `timetabled`, the lines keep their trips.
    """
    period = feed.period or (today, today)
    carry_on = period[1] < today and not keep_dates
    skipped = Notes()
    if timetabled and carry_on:
        feed = carried_on(feed)
    drafter = Drafter(feed, skipped, keep_trips=timetabled)
    parts = _Parts(
        feed,
        fleet,
        drafter.stations,
        ServiceDays(feed.services, feed.period or period, today, carry_on),
        FeedDeadlines(feed, skipped),
    )
    for draft in drafter.drafts():
        for piece in parts.within_limit(draft):
            parts.add(piece, skipped)
    for route in feed.routes:
        if route not in parts.lines_of_route:
            skipped.add("routes.txt", "no usable trip on any day", f"route {route}")
    left_out = [str(note) for note in (*feed.skipped, *skipped.listed())]
    if not parts.lines:
        raise InvalidInputError(feed.files.source, "; ".join(["gives no line", *left_out[:3]]))
    if fleet.shared:
        parts.add_shared_fleet(fleet.shared)
    document = parts.document()
    assumed = [*parts.general_assumptions(document), *parts.assumed, *map(str, feed.repaired)]
    assumed += unusable_line_warnings(build_network(document))
    if ended := _ended_lines(document, today):
        assumed.append(f"These lines have no service from today on: {', '.join(ended)}.")
    if not timetabled and (routes := phone_ahead_routes(feed)):
        assumed.append(
            f"Trips of route {', '.join(routes[:20])} run at fixed times for those who phone "
            "ahead. To keep those times, import with --timetabled."
        )
    if carry_on:
        assumed.insert(
            0,
            f"The feed ended on {period[1]}. Each line carries on with the weekly "
            "hours of its last weeks, without holidays.",
        )
    return Imported(document, assumed, left_out, list(_travel_notes(document)))


class _Parts:
    """The network's entries as they are gathered."""

    def __init__(
        self,
        feed: Feed,
        fleet: Fleet,
        stations: Mapping[str, Station],
        days: ServiceDays,
        deadlines: FeedDeadlines,
    ) -> None:
        self._feed, self._fleet, self._stations, self._days = feed, fleet, stations, days
        self._stop_ids, self._line_ids = _Ids(), _Ids()
        self._stops: dict[str, str] = {}  # the id in the network of each station in use
        self._calendars = CalendarEntries()
        self._vehicles: list[dict[str, Any]] = []
        self._hours: dict[str, Draft] = {}
        self._depot_name, self._deadlines = "", deadlines
        self.lines: list[dict[str, Any]] = []
        self.lines_of_route: Counter[str] = Counter()
        self.assumed: list[str] = []

    def within_limit(self, draft: Draft) -> Iterator[Draft]:
        stops = draft.shape.stops
        if len(stops) <= MAX_STOPS_PER_LINE:
            yield draft
            return
        self.assumed.append(f"Route {draft.routes[0]} has {len(stops)} stops, and is cut in parts.")
        parts = -(-(len(stops) - 1) // (MAX_STOPS_PER_LINE - 1))
        step = -(-(len(stops) - 1) // parts)
        for start in range(0, len(stops) - 1, step):
            shape = replace(draft.shape, stops=stops[start : start + step + 1], circular=False)
            yield replace(draft, shape=shape)

    def add(self, draft: Draft, skipped: Notes) -> None:
        if not any(self._shifts(draft)):
            return
        stations, route = draft.shape.stops, self._feed.routes[draft.routes[0]]
        matrix = _matrix(draft)
        if fault := _travel_fault([self._stations[station] for station in stations], matrix):
            skipped.add("routes.txt", "a line without travel times", f"route {route.id}: {fault}")
            return
        for station in stations:
            if station not in self._stops:
                self._stops[station] = self._stop_ids.take(station)
        stops = [self._stops[station] for station in stations]
        line = self._line_ids.take(route.id, reserved=self._feed.routes)
        self.lines.append(
            {
                "id": line,
                "name": printable(self._name(draft)),
                "stops": stops,
                "circular": draft.shape.circular,
                "one_way": not draft.shape.both_ways,
                "matrix": matrix and {"places": stops, "seconds": matrix},
            }
        )
        if draft.runs:
            draft = self._keep_trips(draft, self.lines[-1], matrix)
        else:
            self.lines[-1] |= self._terms(draft)
            draft = with_depot_drives(
                draft, _roads([self._stations[s] for s in stations], matrix)[0]
            )
        self._deadlines.add_line(line, draft.routes)
        self._explain(line, draft)
        self.lines_of_route.update(draft.routes)
        self._hours[line] = draft
        if not self._fleet.shared:
            rosters = [own for own in self._shifts(draft) if own] * self._fleet.vehicles_per_line
            for number, roster in enumerate(rosters, 1):
                self._add_vehicle({"id": f"{line}-{number}", "line": line}, roster)

    def _shifts(self, draft: Draft) -> Iterator[Roster]:
        """The roster of each of the line's routes."""
        for periods in draft.periods.values():
            yield self._days.shifts(periods, bridge_gaps=draft.timetabled)

    def _terms(self, draft: Draft) -> dict[str, Any]:
        """The restrictions of a free line, and the hours of one that has windows."""
        calls = {
            tuple(
                call._replace(stations=frozenset(filter(None, map(self._stops.get, call.stations))))
                for call in trip
            )
            for trip in draft.calls
        }
        stops = [self._stops[station] for station in draft.shape.stops]
        if draft.timetabled:
            return stop_restrictions(stops, calls)
        windows: dict[str, list[Period]] = defaultdict(list)
        for services in draft.periods.values():
            for service, own in services.items():
                windows[service] += own
        hours = self._periods(self._days.shifts(windows, bridge_gaps=False))
        return pair_restrictions(replace(draft.shape, stops=stops), calls) | {"hours": hours}

    def _keep_trips(
        self, draft: Draft, entry: dict[str, Any], matrix: list[list[int | None]] | None
    ) -> Draft:
        """Give a line's entry its trips. Returns the draft with the hours that they need."""
        stop_ids, trip_ids = {s: self._stops[s] for s in draft.shape.stops}, _Ids()
        entry["trips"] = [
            {
                "id": trip_ids.take(run.trip.id),
                "calendar": self._calendars.id_of(self._feed.services[run.trip.service]),
                "headsign": printable(run.trip.headsign),
            }
            | times
            for run in draft.runs
            if (times := trip_entry(run, stop_ids))
        ]
        stops = tuple(stop_ids.values())
        roads = _roads([self._stations[station] for station in stop_ids], matrix)
        hours = working_hours(draft.runs, Line("", "", stops, stops, *roads), stop_ids)
        return replace(draft, periods={draft.routes[0]: hours})

    def _periods(self, roster: Roster) -> list[dict[str, str]]:
        return [
            {
                "start": format_clock(start),
                "end": format_clock(end),
                "calendar": self._calendars.id_of(days),
            }
            for (start, end), days in roster
        ]

    def _add_vehicle(self, entry: dict[str, Any], roster: Roster) -> None:
        seats = {"seats": self._fleet.seats, "wheelchairs": self._fleet.wheelchairs}
        self._vehicles.append(entry | {"shifts": self._periods(roster)} | seats)

    def add_shared_fleet(self, count: int) -> None:
        """Add vehicles for all lines. They work whenever any line does."""
        network = build_network(self.document())
        try:
            depot, roster = shared_roster(network, self._hours, self._days)
        except InvalidInputError as error:
            raise InvalidInputError("fleet", error.cause) from error
        for number in range(1, count + 1):
            self._add_vehicle({"id": str(number), "lines": "all", "depot": depot}, roster)
        self._depot_name = network.stops[depot].name

    def _name(self, draft: Draft) -> str:
        routes = [self._feed.routes[route] for route in draft.routes]
        if len(routes) > 1:
            return " / ".join(route.short_name or route.long_name or route.id for route in routes)
        if not self.lines_of_route[routes[0].id]:
            return _route_name(routes[0])
        first, *_, last = (self._stations[stop].name for stop in draft.shape.stops)
        return f"{routes[0].short_name or routes[0].long_name} {first} – {last}"

    def _explain(self, line: str, draft: Draft) -> None:
        route = self._feed.routes[draft.routes[0]]
        if draft.unordered:
            count = len(draft.shape.stops)
            self.assumed.append(
                f"Line {line}: the order of its {count} stops is proposed from the geography."
            )
        if len(draft.routes) > 1:
            self.assumed.append(
                f"Routes {', '.join(draft.routes)} serve the same stops. They share line {line}, "
                "and each brings its vehicles and hours."
            )
        if self.lines_of_route[route.id]:
            self.assumed.append(f"Line {line} is a branch of route {route.id}.")
        elif route.type not in _BUS_TYPES:
            self.assumed.append(f"Route {route.id} is no bus route (route_type {route.type}).")

    def document(self) -> NetworkDocument:
        source = self._feed.files.source
        for kind, count, most in (
            ("lines", len(self.lines), MAX_LINES),
            ("stops", len(self._stops), MAX_STOPS),
            ("vehicles", len(self._vehicles), MAX_VEHICLES),
            ("calendars", len(self._calendars.entries), MAX_VEHICLES),
        ):
            if count > most:
                cause = f"gives {count:,} {kind}, and a network holds {most:,}; choose fewer routes"
                raise InvalidInputError(source, cause)
        agency, rules = agency_of(self._feed), rules_of(self._feed)
        if any("trips" in line for line in self.lines):
            rules = PRINTED_RULES | rules
        content: dict[str, Any] = {
            "name": agency["name"],
            "timezone": self._feed.zone.key,
            "agency": agency,
            "stops": [_stop(self._stations[station], id) for station, id in self._stops.items()],
            "lines": self.lines,
            "calendars": self._calendars.entries,
            "vehicles": self._vehicles,
        }
        content["rules"] = starting_rules(
            **rules | self._deadlines.write_into(content, self._calendars)
        )
        try:
            document = validate(NetworkDocument, content)
            build_network(document)
        except InvalidInputError as error:
            raise InvalidInputError(source, f"gives no valid network ({error})") from error
        return document

    def general_assumptions(self, document: NetworkDocument) -> Iterator[str]:
        fleet = self._fleet
        room = f"with {fleet.seats} seats and {fleet.wheelchairs} wheelchair place(s)"
        if fleet.shared:
            yield (
                f"{fleet.shared} vehicle(s) {room} serve all lines, based at {self._depot_name}. "
                "They work whenever any line does, and every line can be booked in those hours."
            )
        else:
            count = fleet.vehicles_per_line
            yield f"Each line has {count} vehicle(s) {room}, based at its first stop."
        platforms = sum(len(self._stations[station].platforms) for station in self._stops)
        if platforms > len(self._stops):
            yield (
                f"{platforms} platforms became {len(self._stops)} stops: by parent_station, by "
                f"equal names within {SAME_NAME_KM:g} km, or within {ANY_NAME_KM:g} km."
            )
        if trips := sum(len(line.trips) for line in document.lines):
            yield (
                f"{trips} printed trips are kept. Each runs only as far as it is booked, and "
                f"leaves at most {document.rules.max_trip_delay_seconds // 60} min late."
            )
        elif self._feed.trips:
            yield (
                "A timetabled line works from its first trip to its last, plus the drives from and "
                "to its first stop. Unless it is a loop, it runs both ways."
            )
        if document.rules.notice_minutes:
            yield f"All lines need the feed's longest notice, {document.rules.notice_minutes} min."


def _ended_lines(document: NetworkDocument, today: date) -> list[str]:
    current = {entry.id for entry in document.calendars if (entry.last_day or today) >= today}
    every = [line.id for line in document.lines]
    working = [v for v in document.vehicles if any(s.calendar in current for s in v.shifts)]
    running = {line for vehicle in working for line in vehicle.served_lines(every)}
    return [line.id for line in document.lines if line.id not in running]


def _travel_notes(document: NetworkDocument) -> Iterator[str]:
    travel = document.travel
    if timed := sum(line.matrix is not None for line in document.lines):
        yield f"Travel times of {timed} line(s) are those of the timetable."
    if estimated := len(document.lines) - timed:
        yield (
            f"Travel times of {estimated} line(s) are estimated from coordinates: the straight "
            f"line × {travel.detour_factor:g} at {travel.speed_kmh:g} km/h."
        )


class _Ids:
    """Hands out ids that a network can hold, as like the feed's as can be."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str, reserved: Mapping[str, object] | None = None) -> str:
        # A slash would not survive in the path of a URL.
        base = name = printable(wanted, 90).replace("/", "_") or "_"
        number = 1
        while name in self._taken or (name != wanted and name in (reserved or ())):
            number += 1
            name = f"{base}.{number}"
        self._taken.add(name)
        return name


def _route_name(route: Route) -> str:
    if route.short_name in route.long_name.split():
        return route.long_name
    return f"{route.short_name} {route.long_name}"


def _stop(station: Station, id: str) -> dict[str, Any]:
    aliases = [name for name in station.platforms if name != id and name == printable(name, 100)]
    lat, lon = (None if value is None else round(value, 6) for value in (station.lat, station.lon))
    return {
        "id": id,
        "name": printable(station.name),
        "lat": lat,
        "lon": lon,
        "aliases": aliases[:100],
        "other_names": [printable(name) for name in station.other_names[:100]],
    }


def _matrix(draft: Draft) -> list[list[int | None]] | None:
    """Only the timetable's hops. Loading the network chains them.

    The way back takes as long, except on a one-way loop, where it leads on round the loop.
    """
    stops, hops = draft.shape.stops, draft.hops
    if draft.shape.both_ways or not draft.shape.circular:
        hops = {(other, one): seconds for (one, other), seconds in hops.items()} | dict(hops)
    rows = [[hops.get((one, other)) for other in stops] for one in stops]
    return rows if hops else None


def _roads(stations: list[Station], seconds: list[list[int | None]] | None) -> tuple[Any, Any]:
    """The seconds and kilometres that the network will have between these stations."""
    places = [PlaceEntry.model_construct(id=s.id, lat=s.lat, lon=s.lon) for s in stations]
    matrix = MatrixEntry.model_construct(places=[s.id for s in stations], seconds=seconds)
    return line_matrices(places, matrix if seconds else None, TravelEntry(), "line")


def _travel_fault(stations: list[Station], seconds: list[list[int | None]] | None) -> str | None:
    """Why the network would refuse this line, which must not cost it the other lines."""
    try:
        _roads(stations, seconds)
    except InvalidInputError as error:
        return error.cause
    return None
