"""Matches a plan's runs to the printed trips that they drive, and times every call of those."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache, cached

from app.domain.network import Line, Network
from app.domain.plan import Visit
from app.domain.times import HOUR
from app.domain.trips import PrintedTrip, TripLeg, printed_leg
from app.formats.gtfs.publishing.printed_copies import PrintedCopies
from app.formats.gtfs.terms_io.booking_rules import BookingRules

MAX_DELAY_SECONDS = 2 * HOUR  # a leg that leaves later is taken to have lost its trip


class DrivenLeg(NamedTuple):
    line: Line
    printed: TripLeg
    start: Visit
    end: Visit


def driven_legs(
    network: Network, vehicle: str, day: date, visits: Sequence[Visit]
) -> list[DrivenLeg]:
    """The legs of a run with their trips. It is empty unless each leg is on a published trip."""
    legs, boarded = [], dict[str, Visit]()
    for end in visits if network.printed else ():
        for start in [boarded.pop(rider) for rider in end.alight if rider in boarded]:
            line = network.line_of(vehicle, start.line)
            due = printed_leg(line.trips, day, start.stop, end.stop, start.depart)
            is_on_trip = due and start.depart - due.depart <= MAX_DELAY_SECONDS
            if not (due and is_on_trip and published_ids(network, line, due.trip, day)):
                return []
            legs.append(DrivenLeg(line, due, start, end))
        boarded.update(dict.fromkeys(end.board, end))
    return legs


def published_ids(network: Network, line: Line, trip: PrintedTrip, day: date) -> list[str]:
    """The ids under which an export has the trip on that day."""
    return [copy.id for copy in _copies(network).of(line, trip) if copy.calendar.runs_on(day)]


@cached(LRUCache(16), lock=Lock())
def _copies(network: Network) -> PrintedCopies:
    return PrintedCopies(network, BookingRules(network))


def expected_times(trip: PrintedTrip, legs: Iterable[DrivenLeg]) -> list[tuple[int, int]]:
    """Each call's arrival and departure. They never decrease, and none is before the printed one.

    A call that nobody has booked takes the delay of the one before. Of two vehicles, the earlier
    counts, so that nobody who trusts the feed comes too late.
    """
    planned: dict[int, int] = {}  # event 2n is the arrival at call n, and 2n + 1 the departure
    for _, printed, start, end in legs:
        for event, time in (
            (2 * printed.board, start.arrive),
            (2 * printed.board + 1, start.depart),
            (2 * printed.alight, end.arrive),
        ):
            planned[event] = min(time, planned.get(event, time))
    times = list(_with_delays(trip, planned))
    for event in reversed(range(len(times) - 1)):  # a vehicle makes up time by leaving out stops
        times[event] = min(times[event], times[event + 1])
    return list(zip(times[::2], times[1::2], strict=True))


def _with_delays(trip: PrintedTrip, planned: dict[int, int]) -> Iterator[int]:
    delay = 0
    printed = (time for call in zip(trip.arrivals, trip.departures, strict=True) for time in call)
    for event, time in enumerate(printed):
        delay = max(0, planned.get(event, time + delay) - time)
        yield time + delay
