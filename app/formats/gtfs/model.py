"""What a feed says, typed. Times are seconds of the service day and may pass 24:00."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from typing import NamedTuple
from zoneinfo import ZoneInfo

from app.domain.shift import Calendar
from app.formats.gtfs.archive import FeedFiles


class Boarding(IntEnum):
    """pickup_type and drop_off_type."""

    REGULAR = 0
    NONE = 1
    PHONE = 2
    ASK_DRIVER = 3


class Agency(NamedTuple):
    id: str
    name: str
    url: str
    phone: str
    language: str


class FeedStop(NamedTuple):
    id: str
    name: str
    lat: float | None  # the parent's, where it has none
    lon: float | None
    location_type: int  # 0 stop or platform, 1 station, 2 entrance, 3 node, 4 boarding area
    parent: str | None
    wheelchair: int  # 0 unknown, 1 yes, 2 no; the parent's, where unknown
    platform: str


class Route(NamedTuple):
    id: str
    agency: str
    short_name: str
    long_name: str
    type: int
    color: str
    description: str


class Trip(NamedTuple):
    """One run. The tuples have one entry for each call, in order, and times never decrease.

    A trip in frequencies.txt becomes one run for each start, with the id `trip_id@HH:MM:SS`.
    """

    id: str
    trip_id: str  # as in trips.txt
    route: str
    service: str
    headsign: str
    direction: int | None
    block: str
    wheelchair: int
    stops: tuple[str, ...] = ()
    arrivals: tuple[int, ...] = ()
    departures: tuple[int, ...] = ()
    pickups: tuple[int, ...] = ()  # Boarding
    drop_offs: tuple[int, ...] = ()
    sequences: tuple[int, ...] = ()
    distances: tuple[float | None, ...] = ()  # shape_dist_traveled, in the feed's own unit
    booking_rules: tuple[str, ...] = ()  # empty if no call names one


class FlexCall(NamedTuple):
    place: str  # a stop, a group of stops or a zone
    start: int | None
    end: int | None
    booking_rule: str
    pickup: int = Boarding.PHONE
    drop_off: int = Boarding.PHONE


class FlexTrip(NamedTuple):
    """A trip with time windows or areas. If it has timed stops too, those are also a `Trip`."""

    trip_id: str
    route: str
    service: str
    direction: int | None
    calls: tuple[FlexCall, ...]


class Transfer(NamedTuple):
    from_stop: str | None
    to_stop: str | None
    type: int  # 0 recommended, 1 timed, 2 needs `seconds`, 3 impossible, 4 and 5 in-seat
    seconds: int | None
    from_route: str | None
    to_route: str | None
    from_trip: str | None
    to_trip: str | None


@dataclass(frozen=True)
class Note:
    """Something skipped or repaired. Alike cases are counted, and the first is the example."""

    file: str
    cause: str
    count: int
    example: str

    def __str__(self) -> str:
        more = f" and {self.count - 1} more" if self.count > 1 else ""
        return f"{self.file}: {self.cause} ({self.example}{more})"


class Notes:
    def __init__(self) -> None:
        self._cases: dict[tuple[str, str], tuple[int, str]] = {}

    def add(self, file: str, cause: str, example: str) -> None:
        count, first = self._cases.get((file, cause), (0, example[:200]))
        self._cases[file, cause] = (count + 1, first)

    def listed(self) -> list[Note]:
        return [Note(*kind, *case) for kind, case in self._cases.items()]


@dataclass(frozen=True, eq=False)
class Feed:
    files: FeedFiles
    zone: ZoneInfo
    agencies: list[Agency]
    stops: Mapping[str, FeedStop]
    routes: Mapping[str, Route]
    services: Mapping[str, Calendar]
    trips: list[Trip]
    flex_trips: list[FlexTrip]
    transfers: list[Transfer]
    skipped: list[Note]
    repaired: list[Note]

    def services_on(self, day: date) -> set[str]:
        return {name for name, calendar in self.services.items() if calendar.runs_on(day)}

    def trips_on(self, day: date) -> list[Trip]:
        running = self.services_on(day)
        return [trip for trip in self.trips if trip.service in running]

    def station_of(self, stop: str) -> str:
        """The station that a platform belongs to, or else the stop itself."""
        for _ in range(2):  # a boarding area lies on a platform, which lies in a station
            stop = self.stops[stop].parent or stop
        return stop

    @property
    def period(self) -> tuple[date, date] | None:
        """The first and last day of the calendars."""
        days = [day for calendar in self.services.values() for day in calendar.added]
        for calendar in self.services.values():
            if calendar.weekdays:
                days += [calendar.first_day, calendar.last_day]
        return (min(days), max(days)) if days else None
