"""Reads the trip updates of a GTFS-Realtime message. One that fits no trip is counted and left."""

from collections.abc import Container, Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as realtime

from app.domain.errors import InvalidInputError
from app.domain.times import DAY, HOUR
from app.formats.gtfs import cells
from app.timetable.live import CallDelay, ReplacedCall, Report, TripOnDay
from app.timetable.model import Timetable, Trip

MAX_MESSAGE_BYTES = 64 * 2**20

_TRIP, _CALL = realtime.TripDescriptor, realtime.TripUpdate.StopTimeUpdate
_CANCELLED = (_TRIP.CANCELED, _TRIP.DELETED)
_OF_KNOWN_TRIPS = (_TRIP.SCHEDULED, _TRIP.UNSCHEDULED, _TRIP.REPLACEMENT, *_CANCELLED)
_NOT_SERVED = _CALL.StopTimeProperties.NONE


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
    reports: dict[TripOnDay, Report] = {}
    unmatched = 0
    for entity in message.entity:
        if entity.HasField("trip_update") and not entity.is_deleted:
            update = entity.trip_update
            if run := _run(timetable, update, now, reports):
                reports[run.trip.id, run.day] = _report(timetable, run, update)
            else:
                unmatched += 1
    # A clock that runs ahead must not shut out the messages after it.
    made = min(message.header.timestamp, now.timestamp())
    complete = message.header.incrementality == realtime.FeedHeader.FULL_DATASET
    return TripUpdates(
        reports, datetime.fromtimestamp(made, UTC) if made else None, complete, unmatched
    )


class _Run(NamedTuple):
    trip: Trip
    day: date
    shift: int = 0  # from its start in the timetable to the one in the update


def _run(
    timetable: Timetable, update: Any, now: datetime, taken: Container[TripOnDay]
) -> _Run | None:
    """The run that an update names: by its trip, or by its route, direction and start."""
    named = update.trip
    if named.schedule_relationship not in _OF_KNOWN_TRIPS:
        return None
    start = cells.seconds(str(named.start_time))
    trips = timetable.runs_of.get(named.trip_id)
    if trips is None and named.trip_id in timetable.trips:
        trips = [timetable.trips[named.trip_id]]
    runs = [
        _Run(trip, day)
        for trip in trips or _by_route(timetable, named, start)
        if (day := _day(timetable, trip, named.start_date, now))
    ]
    if trips is None:
        return _only_run(timetable, runs, update, now)
    if len(trips) == 1:
        return next(iter(runs), None)
    if start is None:
        return None
    runs = [run._replace(shift=start - run.trip.departures[0]) for run in runs]
    # A vehicle that keeps a headway starts when it does. It stands for the nearest free run.
    fitting = (
        run
        for run in runs
        if not run.shift
        or (run.trip.approximate and abs(run.shift) <= HOUR and (run.trip.id, run.day) not in taken)
    )
    return min(fitting, key=lambda run: abs(run.shift), default=None)


def _by_route(timetable: Timetable, named: Any, start: int | None) -> Iterator[Trip]:
    for trip in () if start is None else timetable.starting.get((named.route_id, start), ()):
        if not named.HasField("direction_id") or trip.direction in (None, named.direction_id):
            yield trip


def _only_run(timetable: Timetable, runs: list[_Run], update: Any, now: datetime) -> _Run | None:
    """Of several that start together, the one with the update's stops. A guess would mislead."""
    if runs[1:]:
        stops = {call.stop_id for call in update.stop_time_update if call.stop_id}
        day = min(runs, key=lambda run: _distance(timetable, run.trip, run.day, now)).day
        runs = [run for run in runs if run.day == day and stops <= {*run.trip.stops}]
    return runs[0] if len(runs) == 1 else None


def _distance(timetable: Timetable, trip: Trip, day: date, now: datetime) -> float:
    middle = (trip.departures[0] + trip.arrivals[-1]) / 2
    return abs(timetable.epoch(day) + middle - now.timestamp())


def _day(timetable: Timetable, trip: Trip, start_date: str, now: datetime) -> date | None:
    """Without a date, the run that is nearest in time."""
    today = now.astimezone(timetable.zone).date()
    days = (
        [cells.day(str(start_date))] if start_date else [today + timedelta(n) for n in (0, -1, 1)]
    )
    return min(
        (day for day in days if day and timetable.runs_on(trip, day)),
        key=lambda day: _distance(timetable, trip, day, now),
        default=None,
    )


def _report(timetable: Timetable, run: _Run, update: Any) -> Report:
    if update.trip.schedule_relationship in _CANCELLED:
        return Report(cancelled=True)
    if update.trip.schedule_relationship == _TRIP.REPLACEMENT:
        course = tuple(_course(timetable, run, update))
        if course[1:]:
            return Report(course=course)
    return _predictions(run, timetable.epoch(run.day), update)


def _predictions(run: _Run, epoch: int, update: Any) -> Report:
    trip, last = run.trip, -1
    delays, skipped, unknown = {}, set(), set[int]()
    if run.shift or (update.HasField("delay") and abs(update.delay) <= DAY):
        late = run.shift + (update.delay if abs(update.delay) <= DAY else 0)
        delays[0] = CallDelay(0, late, late)
    for call in update.stop_time_update:
        if (position := _position(trip, call, last)) is None:
            continue
        last, onward = position, range(position, len(trip.stops))
        events = ((call.arrival, trip.arrivals), (call.departure, trip.departures))
        found = (_delay(event, epoch + times[position] + run.shift) for event, times in events)
        known = [delay + run.shift for delay in found if delay is not None]
        if call.schedule_relationship == _CALL.SKIPPED:
            skipped.add(position)
        elif call.schedule_relationship == _CALL.NO_DATA:
            unknown.update(onward)
        elif known:
            delays[position] = CallDelay(position, known[0], known[-1])
            unknown.difference_update(onward)
    return Report(tuple(sorted(delays.values())), frozenset(skipped), unknown=frozenset(unknown))


def _course(timetable: Timetable, run: _Run, update: Any) -> Iterator[ReplacedCall]:
    """The calls of a replacement. It lists all of them, each with its stop and its own times."""
    epoch, clock = timetable.epoch(run.day), -DAY
    for call in update.stop_time_update:
        events = [e for e in (call.arrival, call.departure) if e.time or e.scheduled_time]
        times = [(event.time or event.scheduled_time + event.delay) - epoch for event in events]
        is_served = call.stop_id in timetable.stops and call.schedule_relationship != _CALL.SKIPPED
        if is_served and times and all(abs(t - run.trip.departures[0]) <= DAY for t in times):
            arrival = max(clock, times[0])
            clock, allowed = max(arrival, times[-1]), call.stop_time_properties
            kinds = (allowed.pickup_type, allowed.drop_off_type)
            yield ReplacedCall(call.stop_id, arrival, clock, *(k != _NOT_SERVED for k in kinds))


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
