"""Reads the trip updates of a GTFS-Realtime message. One that fits no trip is counted and left."""

from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.errors import InvalidInputError
from app.domain.times import DAY, format_clock
from app.formats.gtfs import cells
from app.timetable.live import CallDelay, Report, TripOnDay
from app.timetable.model import Timetable, Trip

MAX_MESSAGE_BYTES = 64 * 2**20

_TRIP, _CALL = realtime.TripDescriptor, realtime.TripUpdate.StopTimeUpdate
_DELETED = 7


class TripUpdates(NamedTuple):
    reports: dict[TripOnDay, Report]
    made_at: datetime | None
    complete: bool  # nothing is known about the trips that it leaves out
    unmatched: int


def read_trip_updates(data: bytes, timetable: Timetable, now: datetime) -> TripUpdates:
    message = realtime.FeedMessage()
    try:
        message.ParseFromString(data)
    except DecodeError:
        message.Clear()
    if not message.header.HasField("gtfs_realtime_version"):
        raise InvalidInputError("body", "is not a GTFS-Realtime message in protobuf form")
    reports, unmatched = {}, 0
    for entity in message.entity:
        if entity.HasField("trip_update") and not entity.is_deleted:
            update = entity.trip_update
            trip = _trip(timetable, update.trip)
            day = trip and _day(timetable, trip, update.trip.start_date, now)
            if trip and day:
                reports[trip.id, day] = _report(trip, timetable.epoch(day), update)
            else:
                unmatched += 1
    # A clock that runs ahead must not shut out the messages after it.
    made = min(message.header.timestamp, now.timestamp())
    complete = message.header.incrementality == realtime.FeedHeader.FULL_DATASET
    return TripUpdates(
        reports, datetime.fromtimestamp(made, UTC) if made else None, complete, unmatched
    )


def _trip(timetable: Timetable, named: Any) -> Trip | None:
    if named.schedule_relationship not in (_TRIP.SCHEDULED, _TRIP.CANCELED, _DELETED):
        return None
    start = cells.seconds(str(named.start_time))
    run = None if start is None else timetable.trips.get(f"{named.trip_id}@{format_clock(start)}")
    return run or timetable.trips.get(named.trip_id)


def _day(timetable: Timetable, trip: Trip, start_date: str, now: datetime) -> date | None:
    """Without a date, the run that is nearest in time."""
    today = now.astimezone(timetable.zone).date()
    days = (
        [cells.day(str(start_date))] if start_date else [today + timedelta(n) for n in (0, -1, 1)]
    )
    middle = (trip.departures[0] + trip.arrivals[-1]) / 2
    return min(
        (day for day in days if day and timetable.runs_on(trip, day)),
        key=lambda day: abs(timetable.epoch(day) + middle - now.timestamp()),
        default=None,
    )


def _report(trip: Trip, epoch: int, update: Any) -> Report:
    if update.trip.schedule_relationship != _TRIP.SCHEDULED:
        return Report(cancelled=True)
    delays, skipped, last = {}, set(), -1
    if update.HasField("delay") and abs(update.delay) <= DAY:
        delays[0] = CallDelay(0, update.delay, update.delay)
    for call in update.stop_time_update:
        if (position := _position(trip, call, last)) is None:
            continue
        last = position
        arrival = _delay(call.arrival, epoch + trip.arrivals[position])
        departure = _delay(call.departure, epoch + trip.departures[position])
        known = [delay for delay in (arrival, departure) if delay is not None]
        if call.schedule_relationship == _CALL.SKIPPED:
            skipped.add(position)
        elif call.schedule_relationship == _CALL.NO_DATA:
            delays[position] = CallDelay(position, 0, 0)
        elif known:
            delays[position] = CallDelay(position, known[0], known[-1])
    return Report(tuple(sorted(delays.values())), frozenset(skipped))


def _position(trip: Trip, call: Any, after: int) -> int | None:
    if call.HasField("stop_sequence") and call.stop_sequence in trip.sequences:
        return trip.sequences.index(call.stop_sequence)
    if call.stop_id in trip.stops[after + 1 :]:
        return trip.stops.index(call.stop_id, after + 1)
    return None


def _delay(event: Any, planned: int) -> int | None:
    """An absolute time comes before a stated delay, as the specification asks."""
    if not event.time and not event.HasField("delay"):
        return None
    delay: int = event.time - planned if event.time else event.delay
    return delay if abs(delay) <= DAY else None
