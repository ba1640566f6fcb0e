"""The GTFS trips that stand for one printed trip, under ids that do not depend on the date."""

from collections import Counter
from functools import cache
from itertools import product
from typing import NamedTuple

from app.domain.network import Line, Network
from app.domain.shift import Calendar
from app.domain.trips import PrintedTrip
from app.formats.gtfs.publishing.offers import Offer, offers
from app.formats.gtfs.terms_io.booking_rules import BookingRules
from app.formats.network.calendar_entries import numbered


class Copy(NamedTuple):
    id: str
    calendar: Calendar
    offer: Offer
    rules: tuple[str, ...]  # the booking rule of each call


class PrintedCopies:
    """A trip has several copies only if its deadlines differ by day, or pairs are forbidden.

    The realtime feed names the same ids as an export of any earlier day.
    """

    def __init__(self, network: Network, rules: BookingRules) -> None:
        self._network = network
        self._rule_on, self._split = cache(rules.rule_on), cache(rules.split_calendar)
        self._names = _names(network)
        self._taken = set(self._names.values())

    def of(self, line: Line, trip: PrintedTrip) -> list[Copy]:
        parts = [
            (part, tuple(self._rule_on(line.id, part, time) for time in trip.departures))
            for part in self._split(line.id, trip.calendar)
        ]
        if len({rules for _, rules in parts}) == 1:
            parts = [(trip.calendar, parts[0][1])]
        offered = offers(self._network, line, trip.stops, trip.no_boarding, trip.no_alighting)
        name, ids = self._names[line.id, trip.id], set[str]()
        copies = []
        for (calendar, rules), offer in product(parts, offered):
            ids.add(own := numbered(name, ids, self._taken) if ids else name)
            copies.append(Copy(own, calendar, offer, rules))
        return copies


def _names(network: Network) -> dict[tuple[str, str], str]:
    """By line and trip. An id that several lines use gets the line in front."""
    every = [(line.id, trip.id) for line in network.lines.values() for trip in line.trips]
    uses = Counter(trip for _, trip in every)
    names, taken = {}, set(uses)
    for line, trip in every:
        names[line, trip] = trip if uses[trip] == 1 else numbered(f"{line}:{trip}", taken)
        taken.add(names[line, trip])
    return names
