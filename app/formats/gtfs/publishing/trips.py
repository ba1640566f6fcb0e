"""A network's service as GTFS trips: windows for a free line, and times for a printed one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from app.domain.network import Line, Network
from app.domain.shift import Calendar
from app.domain.times import format_clock
from app.domain.trips import PrintedTrip
from app.domain.working_hours import day_length, united
from app.formats.gtfs.publishing.offers import Offer, offers
from app.formats.gtfs.publishing.printed_copies import PrintedCopies
from app.formats.gtfs.publishing.seasons import other_season
from app.formats.gtfs.service_hours import Period, calendar_of
from app.formats.gtfs.terms_io.booking_rules import BookingRules
from app.formats.network.calendar_entries import numbered


class PublishedTrip(NamedTuple):
    id: str
    line: Line
    direction: int
    calendar: Calendar
    stops: tuple[str, ...]
    offer: Offer
    rules: tuple[str, ...]  # the booking rule of each call
    window: Period | None = None
    printed: PrintedTrip | None = None


class TripPublisher:
    def __init__(self, network: Network, dates: Sequence[date]) -> None:
        self._network, self._dates = network, dates
        self.rules = BookingRules(network)
        self._calendar_of = cache(calendar_of)
        self._rule_on = cache(self.rules.rule_on)
        self._copies = PrintedCopies(network, self.rules)
        self._days_of = cache(lambda calendar: frozenset(filter(calendar.runs_on, dates)))
        self._season = cache(lambda *calendars: other_season(calendars, dates[0], len(dates)))
        self._shifts_on = cache(self._shifts_by_line)

    def trips(self) -> list[PublishedTrip]:
        """Those of the dates. A line or trip that is out of season comes with its nearest one."""
        lines = self._network.lines.values()
        kinds = (self._timed(line) if line.trips else self._windowed(line) for line in lines)
        trips = [trip for trips in kinds for trip in trips]
        taken: set[str] = set()
        for index in sorted(range(len(trips)), key=lambda index: not trips[index].printed):
            taken.add(name := numbered(trips[index].id, taken))
            trips[index] = trips[index]._replace(id=name)
        return trips

    def _shifts_by_line(self, day: date) -> dict[str, list[Period]]:
        shifts = defaultdict(list)
        for duty in self._network.duties(day):
            for line in duty.vehicle.served_lines:
                shifts[line].append((duty.start, duty.end))
        return shifts

    def _windowed(self, line: Line) -> Iterator[PublishedTrip]:
        fleet = (one for one in self._network.vehicles.values() if one.serves(line.id))
        working = line.hours or [shift for vehicle in fleet for shift in vehicle.shifts]
        days_of = defaultdict(list)
        for day in self._season(*{one.calendar for one in working}) or self._dates:
            for window in self._windows(line, day):
                days_of[window].append(day)
        courses = [(stops, offers(self._network, line, stops)) for stops in _courses(line)]
        for period, days in sorted(days_of.items()):
            for calendar, window, rule in self._by_rule(line, period, tuple(days)):
                clocks = "-".join(format_clock(time).replace(":", "") for time in window)
                for direction, (stops, offered) in enumerate(courses):
                    name, rules = f"{line.id}:{direction}:{clocks}", (rule,) * len(stops)
                    for offer in offered:
                        yield PublishedTrip(
                            name, line, direction, calendar, stops, offer, rules, window
                        )

    def _windows(self, line: Line, day: date) -> Sequence[Period]:
        """The line's hours as far as a vehicle works in them, or else its vehicles' shifts."""
        if not line.hours:
            return united(self._shifts_on(day)[line.id])
        hours = [(own.start, own.end) for own in line.hours if own.calendar.runs_on(day)]
        pairs = product(hours, self._staffed(line, day))
        shared = ((max(one[0], other[0]), min(one[1], other[1])) for one, other in pairs)
        return united((start, end) for start, end in shared if start < end)

    def _staffed(self, line: Line, day: date) -> Sequence[Period]:
        """When a vehicle works for the line, with the shifts of the day before and after."""
        before, zone = day - timedelta(1), self._network.zone
        begins = {
            before: -day_length(before, zone),
            day: 0,
            day + timedelta(1): day_length(day, zone),
        }
        return united(
            (start + offset, end + offset)
            for other, offset in begins.items()
            for start, end in self._shifts_on(other)[line.id]
        )

    def _by_rule(
        self, line: Line, period: Period, days: tuple[date, ...]
    ) -> Iterator[tuple[Calendar, Period, str]]:
        """Cut a period's days and hours only where the deadline changes."""
        edges = [edge for edge in self.rules.edges(line.id) if period[0] < edge < period[1]]
        starts = [period[0], *edges]
        for calendar, rules in self._parts(line, days, starts):
            changes = [i for i, rule in enumerate(rules) if not i or rule != rules[i - 1]]
            windows = pairwise([*(starts[i] for i in changes), period[1]])
            for index, window in zip(changes, windows, strict=True):
                yield calendar, window, rules[index]

    def _parts(
        self, line: Line, days: tuple[date, ...], times: Sequence[int]
    ) -> list[tuple[Calendar, tuple[str, ...]]]:
        """The days in calendars, each with its booking rules at these times."""
        whole = self._calendar_of(days)
        parts = [
            (part, tuple(self._rule_on(line.id, part, time) for time in times))
            for part in self.rules.split_calendar(line.id, whole)
            if any(map(part.runs_on, days))
        ]
        return [(whole, parts[0][1])] if len({rules for _, rules in parts}) == 1 else parts

    def _timed(self, line: Line) -> Iterator[PublishedTrip]:
        staffed = defaultdict(set)
        for day in self._dates:
            for period in self._staffed(line, day):
                staffed[period].add(day)

        @cache
        def days_with(calendar: Calendar, periods: tuple[Period, ...]) -> tuple[date, ...]:
            working = {day for period in periods for day in staffed[period]}
            return tuple(sorted(working & self._days_of(calendar)))

        for trip in line.trips:
            start, end = trip.departures[0], trip.arrivals[-1]
            periods = tuple(p for p in staffed if p[0] <= end and start < p[1])
            season, direction = self._season(trip.calendar), _direction(line, trip.stops)
            for name, part, offer, rules in self._copies.of(line, trip):
                if days := tuple(filter(part.runs_on, season)) or days_with(part, periods):
                    calendar = self._calendar_of(days)
                    yield PublishedTrip(
                        name, line, direction, calendar, trip.stops, offer, rules, printed=trip
                    )


def _courses(line: Line) -> list[tuple[str, ...]]:
    """The stops in each direction. A loop goes round again, so that one can ride past its end."""
    if line.circular:
        laps = line.stops, line.stops[:1] + line.stops[:0:-1]
        courses = [lap + lap[:-1] for lap in laps]
    else:
        courses = [line.stops, line.stops[::-1]]
    return courses[:1] if line.one_way else courses


def _direction(line: Line, stops: Sequence[str]) -> int:
    steps = [line.position[later] - line.position[earlier] for earlier, later in pairwise(stops)]
    return int(2 * sum(step < 0 for step in steps) > len(steps))
