"""Publishes runs and vehicle positions as GTFS-Realtime. Nothing here names a rider or a ride."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.network import Network
from app.domain.plan import Visit
from app.domain.times import format_clock, to_instant
from app.formats.gtfs.flex_export import platform_ids

_BOOKED = realtime.TripUpdate.StopTimeUpdate.StopTimeProperties.PHONE_AGENCY


class Run(NamedTuple):
    id: str
    vehicle: str
    day: date
    visits: Sequence[Visit]
    under_way: bool
    start: int | None = None  # as first planned


class Position(NamedTuple):
    vehicle: str
    lat: float
    lon: float
    at: datetime


def run_bounds(visits: Sequence[Visit]) -> Iterator[tuple[int, int]]:
    """The first and last visit of each stretch from empty to empty, or to another line."""
    aboard: set[str] = set()
    first = 0
    for index, visit in enumerate(visits):
        if aboard and not aboard.difference(visit.alight):
            yield first, index
        aboard.difference_update(visit.alight)
        if not aboard:
            first = index
        aboard.update(visit.board)


def trip_updates(network: Network, runs: Iterable[Run], now: datetime) -> bytes:
    """Each run is a new trip of its line's route, as it serves only the stops that are booked."""
    message, stops = _message(now), platform_ids(network)
    for run in runs:
        update = message.entity.add(id=run.id).trip_update
        _describe(update.trip, network, run)
        update.vehicle.id = run.vehicle
        update.timestamp = int(now.timestamp())
        for sequence, visit in enumerate(run.visits, 1):
            call = update.stop_time_update.add(stop_sequence=sequence, stop_id=stops[visit.stop])
            call.arrival.time = int(to_instant(visit.arrive, run.day, network.zone).timestamp())
            call.departure.time = int(to_instant(visit.depart, run.day, network.zone).timestamp())
            # A new trip's calls are otherwise open to anyone who turns up.
            call.stop_time_properties.pickup_type = _BOOKED
            call.stop_time_properties.drop_off_type = _BOOKED
    return bytes(message.SerializeToString())


def vehicle_positions(
    network: Network, positions: Iterable[Position], runs: Mapping[str, Run], now: datetime
) -> bytes:
    """`runs` are those under way, by vehicle."""
    message = _message(now)
    for position in positions:
        entry = message.entity.add(id=position.vehicle).vehicle
        entry.vehicle.id = position.vehicle
        entry.position.latitude, entry.position.longitude = position.lat, position.lon
        entry.timestamp = int(min(position.at, now).timestamp())
        if run := runs.get(position.vehicle):
            _describe(entry.trip, network, run)
        elif not network.vehicles[position.vehicle].shared:  # between runs, that has no line
            entry.trip.route_id = network.vehicles[position.vehicle].line
    return bytes(message.SerializeToString())


def _message(now: datetime) -> Any:
    message = realtime.FeedMessage()
    message.header.gtfs_realtime_version = "2.0"
    message.header.incrementality = realtime.FeedHeader.FULL_DATASET
    message.header.timestamp = int(now.timestamp())
    return message


def _describe(trip: Any, network: Network, run: Run) -> None:
    trip.trip_id = run.id
    trip.route_id = run.visits[0].line or network.vehicles[run.vehicle].line
    trip.start_date = f"{run.day:%Y%m%d}"
    trip.start_time = format_clock(run.visits[0].depart if run.start is None else run.start)
    trip.schedule_relationship = realtime.TripDescriptor.NEW
