"""Finds the lines of a network on which nobody could ever be carried."""

from collections.abc import Iterator
from itertools import permutations, product

from app.domain.network import Line, Network
from app.planning.routes.router import directions, roads_along


def unusable_line_warnings(network: Network) -> Iterator[str]:
    for line in network.lines.values():
        if next(_rides(network, line), None) is None:
            yield f"Line {line.id} can carry no one: it allows no ride between any two stops."
        elif not _has_time_for_a_ride(network, line):
            yield f"Line {line.id} can carry no one: its hours are too short for any ride."


def _rides(network: Network, line: Line) -> Iterator[tuple[str, str]]:
    for (i, origin), (j, destination) in permutations(enumerate(line.stops), 2):
        if directions(line, i, j) and line.restrictions.allows(origin, destination):
            yield origin, destination


def _has_time_for_a_ride(network: Network, line: Line) -> bool:
    drive, standing = roads_along(network, line.id).drive_seconds, 2 * network.rules.dwell_seconds
    times = {
        (vehicle.depot, shift.start, shift.end, hours.start, hours.end)
        for vehicle in network.vehicles.values()
        if vehicle.serves(line.id)
        for shift in vehicle.shifts
        for hours in line.hours or [shift]
    }
    for ends, (depot, start, end, opens, closes) in product(_rides(network, line), times):
        pickup = max(opens, start + drive(depot, ends[0]))
        if pickup <= closes and pickup + standing + drive(*ends) + drive(ends[1], depot) <= end:
            return True
    return False
