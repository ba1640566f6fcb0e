"""Proposes a base and working hours for vehicles that serve all of a feed's lines."""

from collections import defaultdict
from collections.abc import Mapping

from app.domain.network import Network, Roads
from app.domain.shift import Calendar
from app.formats.gtfs.route_lines import Draft
from app.formats.gtfs.service_hours import Period, ServiceDays

Roster = list[tuple[Period, Calendar]]


def shared_roster(
    network: Network, drafts: Mapping[str, Draft], days: ServiceDays
) -> tuple[str, Roster]:
    """The most central stop, and shifts from there that cover the hours of every line."""
    roads = network.roads
    depot = _most_central(roads)
    periods: dict[str, list[Period]] = defaultdict(list)
    for line, draft in drafts.items():
        # A line's own hours begin and end at its first stop.
        first = network.lines[line].stops[0]
        out = _whole_minutes(roads.drive_seconds(depot, first))
        back = _whole_minutes(roads.drive_seconds(first, depot))
        for services in draft.periods.values():
            for service, own in services.items():
                periods[service] += [(max(0, start - out), end + back) for start, end in own]
    timetabled = any(draft.timetabled for draft in drafts.values())
    return depot, days.shifts(periods, bridge_gaps=timetabled)


def _most_central(roads: Roads) -> str:
    there_and_back = roads.seconds.sum(axis=0) + roads.seconds.sum(axis=1)
    return roads.places[int(there_and_back.argmin())]


def _whole_minutes(seconds: int) -> int:
    return seconds + -seconds % 60
