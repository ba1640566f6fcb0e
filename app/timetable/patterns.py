"""The trips around one day, in patterns: trips with the same calls that never overtake."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.domain.times import DAY, HOUR
from app.timetable.changes import Nodes
from app.timetable.live import Reports, as_reported
from app.timetable.model import Timetable, Trip
from app.timetable.through import through_trips

HORIZON = DAY  # how far a search looks from the time asked for
MAX_RANGE = DAY

_FROM, _UNTIL = -HORIZON - 2 * HOUR, DAY + MAX_RANGE + HORIZON + 2 * HOUR


class DatedTrip(NamedTuple):
    trip: Trip
    day: date
    offset: int  # of its service day against the day searched: not 24 h when the clocks change


class Pattern(NamedTuple):
    trips: list[DatedTrip]
    nodes: list[int]
    arrivals: NDArray[np.int32]  # [trip, position]
    departures: NDArray[np.int32]


def patterns_around(
    timetable: Timetable, nodes: Nodes, reports: Reports, day: date
) -> list[Pattern]:
    alike: dict[object, list[DatedTrip]] = defaultdict(list)
    for dated in _trips_around(timetable, reports, day):
        trip = dated.trip
        named = trip.published_id if trip.published_id in nodes.named_trips else None
        joined = tuple(section.trip.published_id for section in trip.sections)
        key = trip.line, trip.stops, trip.boarding, trip.alighting, trip.step_free, named, joined
        alike[key].append(dated)
    return [pattern for trips in alike.values() for pattern in _split(trips, nodes)]


def _trips_around(timetable: Timetable, reports: Reports, day: date) -> Iterator[DatedTrip]:
    for days in range((_FROM - timetable.latest_time) // DAY, _UNTIL // DAY + 1):
        other = day + timedelta(days)
        offset = timetable.epoch(other) - timetable.epoch(day)
        running = {name for name, service in timetable.services.items() if service.runs_on(other)}
        for planned in timetable.trips.values():
            if planned.service in running:
                trip = as_reported(planned, reports.get((planned.id, other)))
                if trip.arrivals[-1] + offset >= _FROM and trip.departures[0] + offset <= _UNTIL:
                    yield DatedTrip(trip, other, offset)
                    for joined in through_trips(timetable, reports, trip, other):
                        yield DatedTrip(joined, other, offset)


def _split(trips: list[DatedTrip], nodes: Nodes) -> Iterator[Pattern]:
    trips.sort(key=lambda d: (d.trip.departures[0] + d.offset, d.trip.arrivals[-1] + d.offset))
    times = np.array([d.trip.arrivals + d.trip.departures for d in trips], np.int32)
    times += np.array([dated.offset for dated in trips], np.int32)[:, None]
    model = trips[0].trip
    calls = [nodes.at_call(model, position) for position in range(len(model.stops))]
    for chain in _chains(times):
        arrivals, departures = np.hsplit(times[chain], 2)
        yield Pattern([trips[row] for row in chain], calls, arrivals, departures)


def _chains(times: NDArray[np.int32]) -> list[list[int]]:
    """Groups of rows in which no time is earlier than in the row before."""
    if (times[1:] >= times[:-1]).all():
        return [list(range(len(times)))]
    chains: list[list[int]] = []
    for row in range(len(times)):
        chain = next((c for c in chains if (times[row] >= times[c[-1]]).all()), None)
        if chain is None:
            chains.append([row])
        else:
            chain.append(row)
    return chains
