"""Gathers the stops, lines, calendars and vehicles of a network from drafted lines."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from app.domain.errors import InvalidInputError
from app.domain.network import Line
from app.domain.times import format_clock
from app.formats.file.validation import validate
from app.formats.gtfs.importing import notes
from app.formats.gtfs.importing.entries import (
    Ids,
    forbidden_entries,
    line_matrix,
    line_name,
    roads_between,
    stop_entry,
    travel_fault,
)
from app.formats.gtfs.importing.fleet import Fleet
from app.formats.gtfs.model import Feed, Notes
from app.formats.gtfs.own_export import Pairs
from app.formats.gtfs.printed_lines import (
    PRINTED_RULES,
    trip_entry,
    working_hours,
)
from app.formats.gtfs.route_lines import Draft
from app.formats.gtfs.service_hours import Period, ServiceDays
from app.formats.gtfs.shared_fleet import Roster, shared_roster
from app.formats.gtfs.stations import Station
from app.formats.gtfs.terms import agency_of, printable, rules_of
from app.formats.gtfs.terms_io.boarding_import import pair_restrictions, stop_restrictions
from app.formats.gtfs.terms_io.deadline_import import FeedDeadlines
from app.formats.gtfs.terms_io.depot_drives import with_depot_drives
from app.formats.network.calendar_entries import CalendarEntries
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import (
    MAX_LINES,
    MAX_STOPS,
    MAX_STOPS_PER_LINE,
    MAX_VEHICLES,
    NetworkDocument,
)
from app.formats.network.starting_rules import starting_rules


class NetworkParts:
    """The network's entries as they are gathered."""

    def __init__(
        self,
        feed: Feed,
        fleet: Fleet,
        stations: Mapping[str, Station],
        days: ServiceDays,
        deadlines: FeedDeadlines,
        barred: Mapping[str, Pairs],
    ) -> None:
        self._feed, self._fleet, self._stations, self._days = feed, fleet, stations, days
        self._stop_ids, self._line_ids = Ids(), Ids()
        self._stops: dict[str, str] = {}  # the id in the network of each station in use
        self._calendars = CalendarEntries()
        self._vehicles: list[dict[str, Any]] = []
        self._hours: dict[str, Draft] = {}
        self._deadlines, self._barred = deadlines, barred
        self.lines: list[dict[str, Any]] = []
        self.lines_of_route: Counter[str] = Counter()
        self.assumed: list[str] = []

    def within_limit(self, draft: Draft) -> Iterator[Draft]:
        stops = draft.shape.stops
        if len(stops) <= MAX_STOPS_PER_LINE:
            yield draft
            return
        self.assumed.append(notes.cut_in_parts(draft))
        parts = -(-(len(stops) - 1) // (MAX_STOPS_PER_LINE - 1))
        step = -(-(len(stops) - 1) // parts)
        for start in range(0, len(stops) - 1, step):
            shape = replace(draft.shape, stops=stops[start : start + step + 1], circular=False)
            yield replace(draft, shape=shape)

    def add(self, draft: Draft, skipped: Notes) -> None:
        if not any(self._shifts(draft)):
            return
        stations, route = draft.shape.stops, self._feed.routes[draft.routes[0]]
        matrix = line_matrix(draft)
        placed, is_branch = [self._stations[s] for s in stations], route.id in self.lines_of_route
        if fault := travel_fault(placed, matrix):
            skipped.add("routes.txt", "a line without travel times", f"route {route.id}: {fault}")
            return
        for station in stations:
            if station not in self._stops:
                self._stops[station] = self._stop_ids.take(station)
        stops = [self._stops[station] for station in stations]
        line = self._line_ids.take(route.id, reserved=self._feed.routes)
        routes = [self._feed.routes[name] for name in draft.routes]
        self.lines.append(
            {
                "id": line,
                "name": printable(line_name(routes, placed, is_branch=is_branch)),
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
            draft = with_depot_drives(draft, roads_between(placed, matrix)[0])
        self._deadlines.add_line(line, draft.routes)
        self.assumed += notes.about_line(line, draft, route, is_branch=is_branch)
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
        stop_ids, trip_ids = {s: self._stops[s] for s in draft.shape.stops}, Ids()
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
        of_platform = {p: stop for s, stop in stop_ids.items() for p in self._stations[s].platforms}
        barred = self._barred.get(draft.routes[0], set())
        entry["forbidden_pairs"] = forbidden_entries(barred, of_platform)
        stops = tuple(stop_ids.values())
        roads = roads_between([self._stations[station] for station in stop_ids], matrix)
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

    @property
    def platforms(self) -> int:
        return sum(len(self._stations[station].platforms) for station in self._stops)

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
            "stops": [
                stop_entry(self._stations[station], id) for station, id in self._stops.items()
            ],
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
