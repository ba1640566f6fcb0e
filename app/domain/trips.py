"""The trips of a line that has a printed timetable."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from app.domain.shift import Calendar


@dataclass(frozen=True, eq=False)
class PrintedTrip:
    """A trip that runs as far as it is booked. The tuples have one entry for each call, in order.

    A trip may call at a stop twice, as a loop does. Its times never decrease.
    """

    id: str
    stops: tuple[str, ...]
    departures: tuple[int, ...]
    arrivals: tuple[int, ...]
    calendar: Calendar = Calendar()  # noqa: RUF009 (immutable)
    headsign: str = ""
    no_boarding: frozenset[int] = frozenset()  # calls, counted from 0
    no_alighting: frozenset[int] = frozenset()

    def boards_at(self, call: int) -> bool:
        return call < len(self.stops) - 1 and call not in self.no_boarding

    def alights_at(self, call: int) -> bool:
        return call > 0 and call not in self.no_alighting


class TripLeg(NamedTuple):
    """The part of a trip between two of its calls."""

    trip: PrintedTrip
    board: int
    alight: int

    @property
    def depart(self) -> int:
        return self.trip.departures[self.board]

    @property
    def arrive(self) -> int:
        return self.trip.arrivals[self.alight]


def printed_leg(
    trips: Iterable[PrintedTrip], day: date | None, origin: str, destination: str, depart: int
) -> TripLeg | None:
    """The trip of a leg that leaves at `depart`: the last between its stops that is due by then.

    Without a `day`, every trip counts.
    """
    due = (
        TripLeg(trip, board, alight)
        for trip in trips
        if trip.departures[0] <= depart and (day is None or trip.calendar.runs_on(day))
        for board, stop in enumerate(trip.stops)
        if stop == origin and trip.departures[board] <= depart and trip.boards_at(board)
        for alight in range(board + 1, len(trip.stops))
        if trip.stops[alight] == destination and trip.alights_at(alight)
    )
    return max(due, key=lambda leg: leg.depart, default=None)


def is_on_a_trip(
    trips: Sequence[PrintedTrip],
    day: date | None,
    ends: tuple[str, str],
    depart: int,
    max_delay: int,
) -> bool:
    """Whether a leg keeps to the trips of its line. On a line without any, every leg does."""
    due = printed_leg(trips, day, *ends, depart)
    return not trips or (due is not None and depart <= due.depart + max_delay)


class TripTable(NamedTuple):
    """Stops down and trips across. Each trip comes with its call in each row, if it has one."""

    stops: tuple[str, ...]
    trips: list[tuple[PrintedTrip, list[int | None]]]


def lay_out(trips: Iterable[PrintedTrip]) -> list[TripTable]:
    """As few tables as hold the trips, such as one for each direction."""
    tables: list[TripTable] = []
    for trip in sorted(trips, key=lambda trip: -len(trip.stops)):
        for table in (*tables, new := TripTable(trip.stops, [])):
            calls: list[int | None] = []
            done = 0
            for stop in table.stops:
                is_served = trip.stops[done : done + 1] == (stop,)
                calls.append(done if is_served else None)
                done += is_served
            if done == len(trip.stops):
                table.trips.append((trip, calls))
                break
        tables += [new] if new.trips else []
    for table in tables:
        table.trips.sort(key=lambda column: column[0].departures[0])
    return tables
