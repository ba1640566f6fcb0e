"""The trips of a line that has a printed timetable."""

from collections.abc import Iterable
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
    """The trip of a leg that leaves at `depart`: the last one between its stops that is due by then.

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
