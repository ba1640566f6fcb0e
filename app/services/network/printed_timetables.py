"""The printed trips as passengers read them: a line's tables, and a stop's next departures."""

from datetime import date, datetime, timedelta
from heapq import nsmallest
from typing import Literal

from pydantic import BaseModel, Field

from app.domain.deadlines import WHOLE_DAY, Deadline
from app.domain.errors import NotFoundError
from app.domain.network import Line, Network
from app.domain.times import format_clock, to_instant, to_seconds
from app.domain.trips import PrintedTrip, lay_out
from app.formats.network.schema_parts import WEEKDAYS
from app.formats.network.terms_builder import KINDS_OF_DAY, WORKING_WEEK
from app.planning.routes.printed import day_trips
from app.services.core.day import router_for

MAX_DAYS_AHEAD = 7
EXCEPTIONS_AHEAD = timedelta(366)

CountedDays = Literal["days", "working_days", "office_days"]  # the last are a calendar's


class DepartureView(BaseModel):
    line: str
    trip: str
    headsign: str
    depart: datetime
    stops: list[str] = Field(description="Where one can get off after it.")


class CallView(BaseModel):
    arrive: str = Field(examples=["08:10:00"], description="From the start of the service day.")
    depart: str
    boards: bool
    alights: bool


class DaysView(BaseModel):
    weekdays: list[str]
    first_day: date | None = Field(description="If it is still to come.")
    last_day: date | None
    added: list[date] = Field(description="Within a year from today, like `removed`.")
    removed: list[date]


class TripColumn(BaseModel):
    id: str
    headsign: str
    days: DaysView
    calls: list[CallView | None] = Field(description="One for each stop of the table.")


class DeadlineView(BaseModel):
    """So many `minutes` before the departure, or else `at` a time some days before."""

    minutes: int | None
    days_before: int
    at: str
    counted: CountedDays
    days: list[str] = Field(description="The weekdays, or `holiday`, that it is for. Empty is all.")
    rides_from: str | None
    rides_before: str | None


class TripTableView(BaseModel):
    line: str
    stops: list[str]
    trips: list[TripColumn]
    booking_deadlines: list[DeadlineView] = Field(default=[], description="General ones first.")


def departures(network: Network, stop: str, after: datetime, limit: int) -> list[DepartureView]:
    """The next trips that take riders on at the stop, unless it or their line is closed.

    Trips that no shift covers are left out too.
    """
    if stop not in network.stops:
        raise NotFoundError(f"there is no stop {stop!r}")
    found: list[DepartureView] = []
    today = after.astimezone(network.zone).date()
    for offset in range(-1, MAX_DAYS_AHEAD + 1) if network.printed else ():
        if offset > 0 and len(found) >= limit:
            break
        day = today + timedelta(offset)
        first, closures = to_seconds(after, day, network.zone), network.closures(day)
        for time, line, trip, call in day_trips(router_for(network), day).departures(stop, first):
            if any(
                (own.stop == stop or own.line == line.id) and own.meets(time, time + 1)
                for own in closures
            ):
                continue
            ahead = _reached(network, line, trip, call)
            if not ahead or not any(
                duty.start <= time <= duty.end and duty.vehicle.serves(line.id)
                for duty in network.duties(day)
            ):
                continue
            found.append(
                DepartureView(
                    line=line.id,
                    trip=trip.id,
                    headsign=_headsign(network, trip),
                    depart=to_instant(time, day, network.zone),
                    stops=[trip.stops[later] for later in ahead],
                )
            )
    return nsmallest(limit, found, key=lambda one: one.depart.timestamp())


def _may_ride(network: Network, line: Line, trip: PrintedTrip, board: int, alight: int) -> bool:
    """Whether the rules allow this leg. The network's pairs do not bind one who changes lines."""
    origin, destination = trip.stops[board], trip.stops[alight]
    return (
        origin != destination
        and trip.boards_at(board)
        and trip.alights_at(alight)
        and line.restrictions.allows(origin, destination)
        and origin not in network.restrictions.alighting_only
        and destination not in network.restrictions.boarding_only
    )


def _reached(network: Network, line: Line, trip: PrintedTrip, call: int) -> list[int]:
    later = range(call + 1, len(trip.stops))
    return [alight for alight in later if _may_ride(network, line, trip, call, alight)]


def trip_tables(
    network: Network, today: date, line: str | None, stop: str | None
) -> list[TripTableView]:
    """The tables of a line, or those that have a stop. Trips that have ended are left out."""
    if line is not None and line not in network.lines:
        raise NotFoundError(f"there is no line {line!r}")
    if stop is not None and stop not in network.stops:
        raise NotFoundError(f"there is no stop {stop!r}")
    return [
        table
        for own in network.lines.values()
        if line in (None, own.id) and (stop is None or stop in own.stops)
        for table in _tables(network, own, today)
        if stop is None or stop in table.stops
    ]


def _tables(network: Network, line: Line, today: date) -> list[TripTableView]:
    by_calendar = {trip.calendar: trip for trip in line.trips}
    days = {calendar: _days(trip, today) for calendar, trip in by_calendar.items()}
    running = (t for t in line.trips if days[t.calendar].weekdays or days[t.calendar].added)
    return [
        TripTableView(
            line=line.id,
            stops=list(table.stops),
            booking_deadlines=_deadlines(network, line),
            trips=[
                TripColumn(
                    id=trip.id,
                    headsign=_headsign(network, trip),
                    days=days[trip.calendar],
                    calls=[
                        None if call is None else _call(network, line, trip, call) for call in calls
                    ],
                )
                for trip, calls in table.trips
            ],
        )
        for table in lay_out(running)
    ]


def _headsign(network: Network, trip: PrintedTrip) -> str:
    return trip.headsign or network.stops[trip.stops[-1]].name


def _deadlines(network: Network, line: Line) -> list[DeadlineView]:
    """Those that can bind a ride on the line."""
    deadlines, notice = network.booking_deadlines, network.rules.notice_minutes
    listed = list(deadlines.by_line.get(line.id, ()))
    if not any(one.is_general for one in listed):
        listed += deadlines.default
    if not listed and notice:
        listed = [Deadline(notice)]
    return [_deadline(one) for one in sorted(listed, key=lambda one: not one.is_general)]


def _deadline(deadline: Deadline) -> DeadlineView:
    counted, (start, end) = deadline.counted, deadline.departures
    kind: CountedDays = "days"
    if counted:
        kind = "working_days" if counted.weekdays == WORKING_WEEK else "office_days"
    return DeadlineView(
        minutes=deadline.minutes,
        days_before=deadline.days_before,
        at=format_clock(deadline.at),
        counted=kind,
        days=[KINDS_OF_DAY[day] for day in sorted(deadline.days)],
        rides_from=None if start == WHOLE_DAY[0] else format_clock(start),
        rides_before=None if end == WHOLE_DAY[1] else format_clock(end),
    )


def _call(network: Network, line: Line, trip: PrintedTrip, call: int) -> CallView:
    later, earlier = range(call + 1, len(trip.stops)), range(call)
    return CallView(
        arrive=format_clock(trip.arrivals[call]),
        depart=format_clock(trip.departures[call]),
        boards=any(_may_ride(network, line, trip, call, alight) for alight in later),
        alights=any(_may_ride(network, line, trip, board, call) for board in earlier),
    )


def _days(trip: PrintedTrip, today: date) -> DaysView:
    calendar, horizon = trip.calendar, today + EXCEPTIONS_AHEAD
    weekdays = sorted(calendar.weekdays) if calendar.last_day >= today else []
    return DaysView(
        weekdays=[WEEKDAYS[day] for day in weekdays],
        first_day=calendar.first_day if weekdays and calendar.first_day > today else None,
        last_day=calendar.last_day if weekdays and calendar.last_day < date.max else None,
        added=sorted(day for day in calendar.added - calendar.removed if today <= day <= horizon),
        removed=sorted(
            day for day in calendar.removed if today <= day <= horizon and day.weekday() in weekdays
        ),
    )
