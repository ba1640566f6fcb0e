"""Publishes runs and vehicle positions as GTFS-Realtime. Nothing here names a rider or a ride."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.network import Line, Network
from app.domain.plan import Visit
from app.domain.times import format_clock, to_instant, to_seconds
from app.domain.trips import PrintedTrip
from app.formats.gtfs.flex_export import platform_ids
from app.formats.gtfs.publishing.printed_runs import (
    DrivenLeg,
    driven_legs,
    expected_times,
    published_ids,
)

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
    """The runs that drive a printed trip update that trip. Any other is a new trip of its route."""
    message, stops = _message(now), platform_ids(network)

    def add(name: str, run: Run, calls: Iterable[tuple[str, tuple[int, int]]]) -> Any:
        update = message.entity.add(id=name).trip_update
        update.vehicle.id, update.timestamp = run.vehicle, int(now.timestamp())
        for sequence, (stop, times) in enumerate(calls, 1):
            call = update.stop_time_update.add(stop_sequence=sequence, stop_id=stops[stop])
            for event, time in zip((call.arrival, call.departure), times, strict=True):
                event.time = int(to_instant(time, run.day, network.zone).timestamp())
        return update

    driven: dict[tuple[date, Line, PrintedTrip], list[tuple[Run, DrivenLeg]]] = defaultdict(list)
    for run in runs:
        for leg in (legs := driven_legs(network, run.vehicle, run.day, run.visits)):
            driven[run.day, leg.line, leg.printed.trip].append((run, leg))
        if not legs:
            update = add(run.id, run, ((v.stop, (v.arrive, v.depart)) for v in run.visits))
            _describe(update.trip, network, run)
            for call in update.stop_time_update:  # else they are open to anyone who turns up
                call.stop_time_properties.pickup_type = _BOOKED
                call.stop_time_properties.drop_off_type = _BOOKED
    for (day, line, trip), own in driven.items():
        calls = list(zip(trip.stops, expected_times(trip, (leg for _, leg in own)), strict=True))
        for name in published_ids(network, line, trip, day):
            update = add(f"trip:{day:%Y%m%d}:{name}", own[0][0], calls)
            _describe_printed(update.trip, name, day, own[0][1])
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
        run = runs.get(position.vehicle)
        if run and (legs := driven_legs(network, run.vehicle, run.day, run.visits)):
            clock = to_seconds(now, run.day, network.zone)
            leg = next((leg for leg in legs if leg.end.depart >= clock), legs[-1])
            name = published_ids(network, leg.line, leg.printed.trip, run.day)[0]
            _describe_printed(entry.trip, name, run.day, leg)
        elif run:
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


def _describe_printed(trip: Any, name: str, day: date, leg: DrivenLeg) -> None:
    trip.trip_id, trip.route_id = name, leg.line.id
    trip.start_date = f"{day:%Y%m%d}"
    trip.start_time = format_clock(leg.printed.trip.departures[0])
    trip.schedule_relationship = realtime.TripDescriptor.SCHEDULED
