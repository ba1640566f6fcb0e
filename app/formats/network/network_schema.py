"""The network file, version 1. docs/reference/network-format.md describes it."""

# ruff: noqa: RUF012 (pydantic copies a default)

import re
from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Literal, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from app.domain.rules import Allowance, Objective, Prices, RideLimit, Rules
from app.formats.network.baggage_schema import BaggageEntry
from app.formats.network.money_schema import Amount, CompanyEntry, Currency, FaresEntry, RatesEntry
from app.formats.network.printed_trips import MAX_TRIPS_PER_LINE, TripEntry
from app.formats.network.schema_parts import PRINTABLE as PRINTABLE
from app.formats.network.schema_parts import WEEKDAYS as WEEKDAYS
from app.formats.network.schema_parts import Clock as Clock
from app.formats.network.schema_parts import Id as Id
from app.formats.network.schema_parts import Name as Name
from app.formats.network.schema_parts import Part as Part
from app.formats.network.schema_parts import Period as Period
from app.formats.network.schema_parts import Weekday as Weekday
from app.formats.network.terms_schema import (
    DeadlineEntries,
    ForbiddenPairs,
    HoursEntry,
    Places,
    StopGroupEntry,
)

MAX_STOPS, MAX_LINES, MAX_VEHICLES, MAX_STOPS_PER_LINE = 20_000, 1000, 5000, 300


def _zone(name: str) -> str:
    if name not in available_timezones():
        raise ValueError(f"{name!r} is not a time zone like Europe/Berlin")
    return name


def _written_out(value: object) -> object:
    """A bare number would be read as seconds since 1970."""
    if not re.match(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d", str(value)):
        raise ValueError("must be a date and time like 2030-05-06T08:30:00+02:00")
    return value


Instant = Annotated[datetime, BeforeValidator(_written_out)]
Address = Annotated[str, Field(max_length=500, pattern=PRINTABLE)]
Seconds = Annotated[int, Field(ge=1, le=4 * 3600)]
Coordinate = Annotated[float, Field(ge=-1e7, le=1e7)]
Matrix = list[list[Annotated[float, Field(ge=0, le=1e7)] | None]]
Day = Annotated[date, Field(ge=date(1970, 1, 1), le=date(9000, 1, 1))]


class PlaceEntry(Part):
    id: Id
    name: Name = ""
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        if (self.lat is None) != (self.lon is None) or (self.x is None) != (self.y is None):
            raise ValueError("give both lat and lon, or both x and y")
        return self


class StopEntry(PlaceEntry):
    transfer_seconds: Seconds | None = None
    aliases: Annotated[list[Id], Field(max_length=1000)] = []
    other_names: Annotated[list[Name], Field(max_length=100)] = []


class MatrixEntry(Part):
    """Row i, column j is the way from `places[i]` to `places[j]`. null is not known."""

    places: list[Id]
    seconds: Matrix
    metres: Matrix | None = None

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        size = len(self.places)
        for name, rows in (("seconds", self.seconds), ("metres", self.metres)):
            if rows is not None and (len(rows) != size or any(len(row) != size for row in rows)):
                raise ValueError(f"{name} needs {size} rows of {size} numbers, one for each place")
        return self


class LineEntry(Part):
    id: Id
    name: Name = ""
    stops: Annotated[list[Id], Field(min_length=2, max_length=MAX_STOPS_PER_LINE)]
    circular: bool = False
    one_way: bool = False
    matrix: MatrixEntry | None = None
    trips: Annotated[list[TripEntry], Field(max_length=MAX_TRIPS_PER_LINE)] = []
    booking_deadlines: DeadlineEntries = []
    cancellation_deadlines: DeadlineEntries = []
    boarding_only: Places = []
    alighting_only: Places = []
    forbidden_pairs: ForbiddenPairs = []
    hours: Annotated[list[HoursEntry], Field(max_length=400)] = []


class CalendarEntry(Part):
    id: Id
    weekdays: list[Weekday] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    first_day: Day | None = None
    last_day: Day | None = None
    added: list[Day] = []
    removed: list[Day] = []

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise ValueError("last_day is before first_day")
        return self


class WorkEntry(Period):
    breaks: Annotated[list[Period], Field(max_length=20)] = []


class ShiftEntry(WorkEntry):
    calendar: Id | None = None


def _all_or_listed(value: object) -> object:
    if value != "all" and not (isinstance(value, list | tuple) and 0 < len(value) <= MAX_LINES):
        raise ValueError('must be "all" or a list of lines, like ["1", "2"]')
    return value


class VehicleEntry(Part):
    id: Id
    name: Name = ""
    line: Id | None = None
    depot: Id | None = None
    seats: Annotated[int, Field(ge=1, le=200)]
    wheelchairs: Annotated[int, Field(ge=0, le=20)] = 0
    shifts: Annotated[list[ShiftEntry], Field(max_length=400)]
    dates: Annotated[
        dict[Day, Annotated[list[WorkEntry], Field(max_length=20)]], Field(max_length=400)
    ] = {}
    company: Id | None = None
    plate: Name | None = None
    rates: RatesEntry | None = None
    lines: Annotated[list[Id] | Literal["all"], BeforeValidator(_all_or_listed)] | None = None

    def served_lines(self, every: Iterable[str]) -> list[str]:
        """Those of `line` and `lines`, each once, given `every` line of the network."""
        listed = every if self.lines == "all" else self.lines or ()
        return list(dict.fromkeys([self.line, *listed] if self.line else listed))


class ClosureEntry(Part):
    id: Id
    stop: Id | None = None
    line: Id | None = None
    start: Instant
    end: Instant
    reason: Name = ""

    @model_validator(mode="after")
    def _closes_one_thing(self) -> Self:
        if (self.stop is None) == (self.line is None):
            raise ValueError("give either a stop or a line")
        return self


class RideLimitEntry(Part):
    kind: Allowance = RideLimit.kind
    factor: Annotated[float, Field(ge=0, le=10)] = RideLimit.factor
    base: Annotated[float, Field(ge=1.05, le=100)] = RideLimit.base
    seconds: Annotated[int, Field(ge=0, le=4 * 3600)] = RideLimit.seconds


class PricesEntry(Part):
    km: Amount = Prices.km
    vehicle_hour: Amount = Prices.vehicle_hour
    passenger_minute: Amount = Prices.passenger_minute
    transfer: Amount = Prices.transfer
    ride: Amount = Prices.ride


class RulesEntry(Part):
    dwell_seconds: Seconds = Rules.dwell_seconds
    transfer_seconds: Seconds | None = None
    wheelchair_seconds: Annotated[int, Field(ge=0, le=1800)] = Rules.wheelchair_seconds
    pickup_window_seconds: Annotated[int, Field(ge=0, le=4 * 3600)] = Rules.pickup_window_seconds
    ride_limit: RideLimitEntry = RideLimitEntry()
    extra_transfers: Annotated[int, Field(ge=0, le=3)] = Rules.extra_transfers
    transfer_buffer_seconds: Annotated[int, Field(ge=0, le=3600)] = Rules.transfer_buffer_seconds
    firm_pickup_minutes: Annotated[int, Field(ge=0, le=24 * 60)] = Rules.firm_pickup_minutes
    anticipation: bool = Rules.anticipation
    notice_minutes: Annotated[int, Field(ge=0, le=7 * 24 * 60)] = Rules.notice_minutes
    horizon_days: Annotated[int, Field(ge=1, le=3660)] = Rules.horizon_days
    objective: Objective = Rules.objective
    public_booking: bool = Rules.public_booking
    confirmed_booking: bool = Rules.confirmed_booking
    late_cancellation_minutes: Annotated[int, Field(ge=0, le=7 * 24 * 60)] = (
        Rules.late_cancellation_minutes
    )
    prices: PricesEntry = PricesEntry()
    no_new_transfers: bool = Rules.no_new_transfers
    firm_window_seconds: Annotated[int, Field(ge=0, le=3600)] = Rules.firm_window_seconds
    baggage: BaggageEntry = BaggageEntry()
    max_trip_delay_seconds: Annotated[int, Field(ge=0, le=3600)] = Rules.max_trip_delay_seconds
    booking_deadlines: DeadlineEntries = []
    cancellation_deadlines: DeadlineEntries = []
    boarding_only: Places = []
    alighting_only: Places = []
    forbidden_pairs: ForbiddenPairs = []
    parallel_service_minutes: Annotated[int, Field(ge=0, le=240)] = Rules.parallel_service_minutes


class TravelEntry(Part):
    """How to estimate what no matrix gives."""

    speed_kmh: Annotated[float, Field(ge=1, le=300)] = 50
    detour_factor: Annotated[float, Field(ge=1, le=5)] = 1.3
    km_per_unit: Annotated[float, Field(gt=0, le=1000)] = 1


WebLink = Annotated[str, Field(max_length=500, pattern=r"^(https?://[^\x00-\x20\x7f]+)?$")]


class AgencyEntry(Part):
    """Who runs the network, as its published feeds say."""

    name: Name = ""
    url: Address = ""
    phone: Name = ""
    booking_url: Address = ""
    language: Name = ""
    public_feeds: bool = False
    imprint_url: WebLink = ""
    privacy_url: WebLink = ""
    terms_url: WebLink = ""


class NetworkDocument(Part):
    format: Literal["rufbus-network"] = "rufbus-network"
    version: Literal[1] = 1
    name: Name = ""
    timezone: Annotated[str, AfterValidator(_zone)]
    agency: AgencyEntry | None = None
    rules: RulesEntry = RulesEntry()
    travel: TravelEntry = TravelEntry()
    stops: Annotated[list[StopEntry], Field(min_length=2, max_length=MAX_STOPS)]
    depots: Annotated[list[PlaceEntry], Field(max_length=MAX_VEHICLES)] = []
    lines: Annotated[list[LineEntry], Field(min_length=1, max_length=MAX_LINES)]
    calendars: Annotated[list[CalendarEntry], Field(max_length=MAX_VEHICLES)] = []
    vehicles: Annotated[list[VehicleEntry], Field(max_length=MAX_VEHICLES)]
    holidays: Annotated[list[Day], Field(max_length=1000)] = []
    closures: Annotated[list[ClosureEntry], Field(max_length=5000)] = []
    matrix: MatrixEntry | None = None
    currency: Currency = "EUR"
    fares: FaresEntry | None = None
    companies: Annotated[list[CompanyEntry], Field(max_length=MAX_VEHICLES)] = []
    stop_groups: Annotated[list[StopGroupEntry], Field(max_length=MAX_STOPS)] = []
