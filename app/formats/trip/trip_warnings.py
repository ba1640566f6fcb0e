"""Finds the printed trips that no one could book, or that no vehicle could drive in time."""

from collections.abc import Iterable, Iterator
from functools import cache

from app.domain.network import Line, Network
from app.domain.shift import Calendar, Vehicle
from app.domain.trips import PrintedTrip

MAX_TRIPS_NAMED = 10


def trip_warnings(network: Network, lines: Iterable[str]) -> Iterator[str]:
    for line in (network.lines[id_] for id_ in lines):
        if not (fleet := [one for one in network.vehicles.values() if one.serves(line.id)]):
            yield f"Line {line.id} has no vehicle, so no one can book its trips."
            continue
        if trips := _named(_uncovered(network, line, fleet)):
            yield f"Line {line.id}: no shift covers trip {trips} with the drive from the depot."
        if trips := _named(trip for trip in line.trips if _is_too_fast(network, line, trip)):
            yield f"Line {line.id}: trip {trips} is printed faster than a vehicle can drive."


def _named(trips: Iterable[PrintedTrip]) -> str:
    ids = [trip.id for trip in trips]
    return ", ".join(ids[:MAX_TRIPS_NAMED]) + ", …" * (len(ids) > MAX_TRIPS_NAMED)


def _uncovered(network: Network, line: Line, fleet: list[Vehicle]) -> Iterator[PrintedTrip]:
    """The trips that lie outside the shifts on each of their days."""
    meet, rules = cache(Calendar.meets), network.rules
    for trip in line.trips:
        last_call = trip.departures[0] + rules.max_trip_delay_seconds - rules.dwell_seconds
        if not any(
            shift.start + network.roads_of(one.id).drive_seconds(one.depot, trip.stops[0])
            <= last_call
            and _works_until(one, shift.end) >= trip.arrivals[-1]
            and meet(shift.calendar, trip.calendar)
            for one in fleet
            for shift in one.shifts
        ):
            yield trip


def _works_until(vehicle: Vehicle, end: int) -> int:
    """Shifts that touch make one duty."""
    return max([end, *(shift.end for shift in vehicle.shifts if shift.start == end)])


def _is_too_fast(network: Network, line: Line, trip: PrintedTrip) -> bool:
    roads, allowed = network.roads if network.shared else line, network.rules.max_trip_delay_seconds
    return any(
        trip.departures[0] + roads.drive_seconds(trip.stops[0], stop) > arrival + allowed
        for stop, arrival in zip(trip.stops, trip.arrivals, strict=True)
    )
