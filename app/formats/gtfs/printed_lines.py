"""Drafts lines that keep their trips: each trip goes to a line that has its stops in order."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, groupby, pairwise
from typing import Any, NamedTuple

from app.domain.network import Line
from app.domain.times import DAY, format_clock
from app.formats.gtfs.line_shapes import Distance, Pattern, Shape, simple_parts
from app.formats.gtfs.model import Boarding, Feed, Notes, Trip
from app.formats.gtfs.service_hours import Period

# A timetable's times already hold the usual halts, so a booked one must add little.
PRINTED_RULES = {"dwell_seconds": 30, "transfer_seconds": 120}
LEAD_SECONDS, TRAIL_SECONDS, GRID_SECONDS = 600, 1200, 900
PHONE_AHEAD_SHARE = 0.5  # of a trip's calls


class Call(NamedTuple):
    station: str
    arrive: int
    depart: int
    boards: bool
    alights: bool


class Run(NamedTuple):
    trip: Trip
    calls: list[Call]

    @property
    def pattern(self) -> Pattern:
        return tuple(call.station for call in self.calls)


def run_of(trip: Trip, station_of: Mapping[str, str]) -> Run:
    """The trip's calls by station, without those where no one gets on or off."""
    rows = zip(
        trip.stops, trip.arrivals, trip.departures, trip.pickups, trip.drop_offs, strict=True
    )
    served = (
        Call(station_of[stop], arrive, depart, pickup != Boarding.NONE, drop_off != Boarding.NONE)
        for stop, arrive, depart, pickup, drop_off in rows
        if not pickup == drop_off == Boarding.NONE and depart <= 2 * DAY
    )
    calls = []
    for station, group in groupby(served, lambda call: call.station):
        own = list(group)
        boards, alights = any(call.boards for call in own), any(call.alights for call in own)
        calls.append(Call(station, own[0].arrive, own[-1].depart, boards, alights))
    return Run(trip, calls)


def usable_runs(
    trips: Iterable[Trip], station_of: Mapping[str, str], skipped: Notes
) -> Iterator[Run]:
    """The runs that carry someone. A feed may also list empty drives, or drop-offs only."""
    for run in (run_of(trip, station_of) for trip in trips):
        rides = combinations(run.calls, 2)
        if any(on.boards and off.alights and on.station != off.station for on, off in rides):
            yield run
        elif run.calls[1:]:
            skipped.add("trips.txt", "it allows no ride between two stops", f"trip {run.trip.id}")


def share_out_runs(
    runs: Iterable[Run], shapes: Sequence[Shape], km: Distance
) -> Iterator[tuple[Shape, list[Run]]]:
    """The lines with their runs. A run that fits none of the `shapes` gets a line of its own.

    A declared shape is the whole line as it is, and takes every run.
    """
    runs = sorted(runs, key=lambda run: run.calls[0].depart)
    if runs and shapes and shapes[0].declared:
        yield shapes[0], runs
        return
    by_pattern: dict[Pattern, list[Run]] = defaultdict(list)
    for run in runs:
        by_pattern[run.pattern].append(run)
    lines: list[tuple[Shape, list[Run]]] = [(replace(shape), []) for shape in shapes]
    for pattern in sorted(by_pattern, key=len, reverse=True):
        parts = list(simple_parts(pattern, km))
        fitting = (line for line in lines if all(_ways(line[0], stops) for stops, _ in parts))
        if (line := next(fitting, None)) is None:
            order = list(dict.fromkeys(pattern))
            same = (line for line in lines if line[0].stops == order)
            if (line := next(same, None)) is None:
                lines.append(line := (Shape(order, circular=parts[0][1]), []))
        shape, own = line
        shape.both_ways |= not shape.circular or any(1 not in _ways(shape, s) for s, _ in parts)
        own += by_pattern[pattern]
    for shape, own in lines:
        served = {station for run in own for station in run.pattern}
        if own:
            own.sort(key=lambda run: run.calls[0].depart)
            yield replace(shape, stops=[stop for stop in shape.stops if stop in served]), own


def _ways(shape: Shape, stops: Pattern) -> list[int]:
    """The directions in which the line passes these stops in their order."""
    position = {stop: index for index, stop in enumerate(shape.stops)}
    if not position.keys() >= set(stops):
        return []
    steps = [position[later] - position[earlier] for earlier, later in pairwise(stops)]
    if shape.circular:
        size = len(position)
        return [way for way in (1, -1) if sum(step * way % size for step in steps) < size]
    return [way for way in (1, -1) if all(step * way > 0 for step in steps)]


def working_hours(
    runs: Iterable[Run], line: Line, stop_ids: Mapping[str, str]
) -> dict[str, list[Period]]:
    """By service, the hours in which a vehicle from the first stop can serve any part of a run."""
    hours: dict[str, Period] = {}
    place = {s: line.position[id_] for s, id_ in stop_ids.items() if id_ in line.position}
    out, back = line.seconds[0].tolist(), line.seconds[:, 0].tolist()
    for trip, every in runs:
        calls = [(place[call.station], call) for call in every if call.station in place]
        start, end = hours.get(trip.service, (2 * DAY, 0))
        clock = 0
        for (previous, _), (at, call) in pairwise([*calls[:1], *calls]):
            clock = max(call.depart, clock + line.seconds.item(previous, at))
            start, end = min(start, call.depart - out[at]), max(end, clock + back[at])
            hours[trip.service] = start, end
    return {service: [_with_margins(*period)] for service, period in hours.items()}


def _with_margins(start: int, end: int) -> Period:
    start, end = start - LEAD_SECONDS, end + TRAIL_SECONDS
    return max(0, start - start % GRID_SECONDS), end + -end % GRID_SECONDS


def trip_entry(run: Run, stop_ids: Mapping[str, str]) -> dict[str, Any] | None:
    """The stops and times of a run for the network file, as far as `stop_ids` has its stations."""
    calls = [call for call in run.calls if call.station in stop_ids]
    if len(calls) < 2:
        return None
    entry: dict[str, Any] = {
        "stops": [stop_ids[call.station] for call in calls],
        "times": [format_clock(call.depart) for call in calls],
        "no_boarding": [index for index, call in enumerate(calls[:-1]) if not call.boards],
        "no_alighting": [index for index, call in enumerate(calls) if index and not call.alights],
    }
    if any(call.arrive != call.depart for call in calls):
        entry["arrivals"] = [format_clock(call.arrive) for call in calls]
    return entry


def phone_ahead_routes(feed: Feed) -> list[str]:
    """The routes with timed trips that mostly pick up only those who have booked."""
    return list(
        dict.fromkeys(
            trip.route
            for trip in feed.trips
            if trip.pickups.count(Boarding.PHONE) >= max(1, PHONE_AHEAD_SHARE * len(trip.pickups))
        )
    )
