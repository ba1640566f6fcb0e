"""The trips of a line that has a printed timetable."""

from dataclasses import dataclass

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
