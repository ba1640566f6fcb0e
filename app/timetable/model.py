"""A timetable as plain data. A trip's times are seconds of its service day, as in GTFS."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.domain.shift import Calendar
from app.domain.times import day_start


class Mode(StrEnum):
    BUS = "bus"
    COACH = "coach"
    TRAM = "tram"
    SUBWAY = "subway"
    RAIL = "rail"
    LONG_DISTANCE = "long_distance"
    FERRY = "ferry"
    CABLE = "cable"
    OTHER = "other"
    ON_DEMAND = "on_demand"


class Stop(NamedTuple):
    id: str
    name: str
    station: str  # its own id, if it belongs to none
    lat: float | None = None
    lon: float | None = None
    step_free: bool = False
    platform: str = ""


class Line(NamedTuple):
    id: str
    name: str
    mode: Mode
    color: str = ""


class Trip(NamedTuple):
    """The tuples have an entry for each call. The runs of a frequency share `published_id`."""

    id: str
    published_id: str
    line: str
    service: str
    stops: tuple[str, ...]
    arrivals: tuple[int, ...]
    departures: tuple[int, ...]
    boarding: tuple[bool, ...]
    alighting: tuple[bool, ...]
    sequences: tuple[int, ...] = ()
    headsign: str = ""
    step_free: bool = False
    direction: int | None = None
    approximate: bool = False  # it keeps a headway and no exact times
    sections: tuple["Section", ...] = ()  # of trips that are joined for those who stay aboard
    on_call: bool = False  # nobody boards without booking

    def section_at(self, position: int) -> "Trip":
        """The single trip that makes this call."""
        begun = (own.trip for own in reversed(self.sections) if own.start <= position)
        return next(begun, self)


class Section(NamedTuple):
    trip: Trip
    day: date
    offset: int  # of its service day against that of the first section, in seconds
    start: int  # the position of its first call in the joined trip


class ChangeKind(StrEnum):
    POSSIBLE = "possible"
    TIMED = "timed"
    FORBIDDEN = "forbidden"


class ChangeRule(NamedTuple):
    """A row of transfers.txt. Its ends are stops or stations; None matches any line or trip."""

    origin: str
    destination: str
    kind: ChangeKind = ChangeKind.POSSIBLE
    seconds: int | None = None
    from_line: str | None = None
    to_line: str | None = None
    from_trip: str | None = None
    to_trip: str | None = None


@dataclass(frozen=True, eq=False)
class Timetable:
    zone: ZoneInfo
    stops: Mapping[str, Stop]
    lines: Mapping[str, Line]
    services: Mapping[str, Calendar]
    trips: Mapping[str, Trip]
    rules: Sequence[ChangeRule] = ()
    period: tuple[date, date] | None = None  # the first and last day of the calendars
    # The trips that one can stay aboard for after each, all by their published ids.
    continuations: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @cached_property
    def runs_of(self) -> dict[str, list[Trip]]:
        """The trips by their published id."""
        runs = defaultdict(list)
        for trip in self.trips.values():
            runs[trip.published_id].append(trip)
        return dict(runs)

    @cached_property
    def starting(self) -> dict[tuple[str, int], list[Trip]]:
        """The trips by their line and by the times of their first call."""
        trips = defaultdict(list)
        for trip in self.trips.values():
            for time in {trip.arrivals[0], trip.departures[0]}:
                trips[trip.line, time].append(trip)
        return dict(trips)

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        members = defaultdict(list)
        for stop in self.stops.values():
            members[stop.station].append(stop.id)
        return dict(members)

    def platforms(self, place: str) -> list[str]:
        """A station with all its stops, or one stop."""
        return self._members.get(place, [place])

    @cached_property
    def calls_at(self) -> Counter[str]:
        return Counter(stop for trip in self.trips.values() for stop in trip.stops)

    @cached_property
    def served(self) -> frozenset[str]:
        return frozenset(self.calls_at)

    @cached_property
    def latest_time(self) -> int:
        return max((trip.arrivals[-1] for trip in self.trips.values()), default=0)

    def epoch(self, day: date) -> int:
        """The POSIX time from which a service day counts."""
        return int(day_start(day, self.zone).timestamp())

    def runs_on(self, trip: Trip, day: date) -> bool:
        return self.services[trip.service].runs_on(day)
