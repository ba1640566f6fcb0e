"""Stops, lines and the fleet."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from app.domain.deadlines import Deadlines
from app.domain.fares import Fares
from app.domain.rates import Company, Rates
from app.domain.restrictions import Restrictions
from app.domain.rules import Rules
from app.domain.shift import Duty, Shift, Vehicle
from app.domain.times import DAY, HOUR, to_seconds
from app.domain.trips import PrintedTrip
from app.domain.working_hours import duties_of


@dataclass(frozen=True)
class Stop:
    id: str
    name: str
    transfer_seconds: int  # from one vehicle's arrival to the next one's departure
    lat: float | None = None
    lon: float | None = None
    x_km: float | None = None
    y_km: float | None = None
    aliases: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()


class Roads:
    """Driving times and distances. `places` index both matrices."""

    places: tuple[str, ...]
    seconds: NDArray[np.int32]
    km: NDArray[np.float64]

    @cached_property
    def position(self) -> dict[str, int]:
        return {place: index for index, place in enumerate(self.places)}

    def drive_seconds(self, origin: str, destination: str) -> int:
        return self.seconds.item(self.position[origin], self.position[destination])

    def drive_km(self, origin: str, destination: str) -> float:
        return self.km.item(self.position[origin], self.position[destination])


@dataclass(frozen=True, eq=False)
class NetworkRoads(Roads):
    """The ways between all stops that lie on a line and all depots that are in use."""

    places: tuple[str, ...]
    seconds: NDArray[np.int32]
    km: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Line(Roads):
    """`places` are the stops in order, then the depots. They index both matrices."""

    id: str
    name: str
    stops: tuple[str, ...]
    places: tuple[str, ...]
    seconds: NDArray[np.int32]
    km: NDArray[np.float64]
    circular: bool = False
    one_way: bool = False
    trips: tuple[PrintedTrip, ...] = ()  # a line that has any carries riders only on them
    restrictions: Restrictions = field(default_factory=Restrictions)
    hours: tuple[Shift, ...] = ()  # when it takes riders on; if empty, whenever a vehicle works


class Closure(NamedTuple):
    """Nobody gets on or off at the stop, or rides the line, between these times of a day."""

    stop: str | None
    line: str | None
    start: int
    end: int

    def meets(self, start: int, end: int) -> bool:
        return start < self.end and self.start < end


class ClosedPeriod(NamedTuple):
    stop: str | None
    line: str | None
    start: datetime
    end: datetime


@dataclass(frozen=True, eq=False)
class Network:
    name: str
    zone: ZoneInfo
    rules: Rules
    stops: Mapping[str, Stop]
    lines: Mapping[str, Line]
    vehicles: Mapping[str, Vehicle]
    closed: tuple[ClosedPeriod, ...] = ()
    currency: str = "EUR"
    fares: Fares | None = None
    companies: Mapping[str, Company] = field(default_factory=dict)
    join_roads: Callable[[], Roads] | None = None  # makes `roads`, and keeps them
    restrictions: Restrictions = field(default_factory=Restrictions)
    booking_deadlines: Deadlines = field(default_factory=Deadlines)
    cancellation_deadlines: Deadlines = field(default_factory=Deadlines)

    @cached_property
    def shared(self) -> bool:
        """Whether some vehicle may change line."""
        return any(vehicle.shared for vehicle in self.vehicles.values())

    @cached_property
    def printed(self) -> bool:
        """Whether some line has printed trips."""
        return any(line.trips for line in self.lines.values())

    @property
    def roads(self) -> Roads:
        """The ways across all lines. They are worked out when first needed."""
        assert self.join_roads is not None
        return self.join_roads()

    def roads_of(self, vehicle: str) -> Roads:
        """What a vehicle drives by: its line's ways, or the network's once any is shared."""
        return self.roads if self.shared else self.line_of(vehicle)

    def line_of(self, vehicle: str, line: str | None = None) -> Line:
        """The line that a visit or leg of the vehicle names. None names its home line."""
        return self.lines[line or self.vehicles[vehicle].line]

    def rates_of(self, vehicle: str) -> Rates:
        """A vehicle's own rates, or else the network's prices."""
        prices = self.rules.prices
        usual = Rates(per_loaded_km=prices.km, per_empty_km=prices.km, per_hour=prices.vehicle_hour)
        return self.vehicles[vehicle].rates or usual

    def duties(self, day: date) -> tuple[Duty, ...]:
        """The day's duties, vehicle by vehicle and in order of time. Touching shifts make one."""
        return _duties_on(self, day)

    def closures(self, day: date) -> tuple[Closure, ...]:
        every = (
            Closure(stop, line, to_seconds(start, day, self.zone), to_seconds(end, day, self.zone))
            for stop, line, start, end in self.closed
        )
        return tuple(closure for closure in every if closure.meets(0, 2 * DAY))

    def busiest_day(self) -> date:
        """A day with the most shifts, for planning a file of bookings that names no date."""
        calendars = {s.calendar for vehicle in self.vehicles.values() for s in vehicle.shifts}
        any_monday = date(2024, 1, 1)
        starts = {any_monday} | {c.first_day for c in calendars if c.first_day > date.min}
        starts |= {c.last_day - timedelta(6) for c in calendars if c.last_day < date.max}
        days = {start + timedelta(offset) for start in starts for offset in range(7)}
        days |= {min(calendar.added) for calendar in calendars if calendar.added}
        return max(sorted(days), key=lambda day: len(self.duties(day)))

    def service_day(self, stop: str, instant: datetime, *, arriving: bool = False) -> date:
        """The service day of a ride that leaves (or reaches) `stop` at `instant`.

        At night that may be the day before. The day whose shifts cover more of the ride wins.
        """
        lines = {line.id for line in self.lines.values() if stop in line.stops}

        def covered(day: date) -> int:
            start = to_seconds(instant, day, self.zone) - (2 * HOUR if arriving else 0)
            overlaps = (
                min(duty.end, start + 2 * HOUR) - max(duty.start, start)
                for duty in self.duties(day)
                if not lines.isdisjoint(duty.vehicle.served_lines)
            )
            return max(0, max(overlaps, default=0))

        today = instant.astimezone(self.zone).date()
        return max(today, today - timedelta(1), key=covered)


@lru_cache(maxsize=256)
def _duties_on(network: Network, day: date) -> tuple[Duty, ...]:
    return tuple(
        duty
        for vehicle in network.vehicles.values()
        for duty in duties_of(vehicle, day, network.zone)
    )
