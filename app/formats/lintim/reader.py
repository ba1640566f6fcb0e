"""Reads LinTim's expanded event-activity network and its trips as a problem for the fleet."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.domain.errors import InvalidInputError
from app.fleet.problem import NEVER, Activity, Event, Places, Problem, Terms, Trip
from app.formats.lintim.files import (
    ACTIVITIES,
    CONFIG,
    EDGES,
    EVENTS,
    TRIPS,
    LinTimFiles,
    number_in,
    whole_in,
)
from app.formats.table.tables import Row


@dataclass(frozen=True)
class LinTim:
    """The rows are in the order of the problem's events and trips."""

    files: LinTimFiles
    problem: Problem
    event_rows: list[Row]
    trip_rows: list[Row]


def read_lintim(
    files: LinTimFiles, terms: Terms, depot: str | None = None, max_shift: int | None = 0
) -> LinTim:
    """Events stay within the span of the given timetable, and move by at most `max_shift` s."""
    event_rows, trip_rows = list(files.rows(EVENTS)), list(files.rows(TRIPS))
    if not trip_rows:
        raise InvalidInputError(f"{files.source}, {TRIPS}", "has no trips")
    index: dict[int, int] = {}
    for position, row in enumerate(event_rows):
        if index.setdefault(whole_in(row, "event-id"), position) != position:
            raise row.error(f"the event {row.cells['event-id']} appears twice")
    times = [whole_in(row, "time") for row in event_rows]
    first, last = min(times, default=0), max(times, default=0)
    reach = last - first if max_shift is None else max_shift
    events = [Event(time, max(first, time - reach), min(last, time + reach)) for time in times]
    stops: dict[int, int] = {}
    trips = [_trip(n, row, index, times, stops) for n, row in enumerate(trip_rows, 1)]
    activities, onward = _activities(files, index, times, may_move=reach > 0)
    if reach:
        for row, trip in zip(trip_rows, trips, strict=True):
            _require_joined(row, trip, onward)
    places = _places(files, list(stops), depot)
    return LinTim(files, Problem(events, activities, trips, places, terms), event_rows, trip_rows)


def _event(row: Row, column: str, index: Mapping[int, int]) -> int:
    if (event := whole_in(row, column)) not in index:
        raise row.error(f"{column}: there is no event {event}")
    return index[event]


def _trip(
    number: int, row: Row, index: Mapping[int, int], times: list[int], stops: dict[int, int]
) -> Trip:
    start, end = _event(row, "start-ID", index), _event(row, "end-ID", index)
    for column, event in (("start-time", start), ("end-time", end)):
        if whole_in(row, column) != times[event]:
            raise row.error(f"{column}: is {row.cells[column]}, but its event is at {times[event]}")
    if times[end] < times[start]:
        raise row.error("the trip ends before it starts")
    origin, destination = (
        stops.setdefault(whole_in(row, column), len(stops))
        for column in ("start-station", "end-station")
    )
    return Trip(str(number), row.cells["line"], start, end, origin, destination)


def _activities(
    files: LinTimFiles, index: Mapping[int, int], times: list[int], may_move: bool
) -> tuple[list[Activity], dict[int, int]]:
    """The activities, and the event to which a vehicle drives or waits from each event."""
    activities, onward = [], {}
    for row in files.rows(ACTIVITIES):
        tail, head = _event(row, "tail-event-id", index), _event(row, "head-event-id", index)
        shortest = whole_in(row, "lower-bound")
        longest = min(NEVER, whole_in(row, "upper-bound", 2**63))
        lasts = times[head] - times[tail]
        if row.cells["type"].lower() == "headway" and lasts < shortest:
            continue  # headways come in pairs, one for each order; the given order is kept
        if not shortest <= lasts <= longest:
            if may_move:
                raise row.error(f"lasts {lasts} s as given, outside {shortest} to {longest} s")
            shortest = longest = lasts
        activities.append(Activity(tail, head, shortest, longest, number_in(row, "passengers")))
        if row.cells["type"].lower() in ("drive", "wait"):
            onward[tail] = head
    return activities, onward


def _require_joined(row: Row, trip: Trip, onward: Mapping[int, int]) -> None:
    """Nothing else keeps retiming from shrinking the trip to no time at all."""
    event, passed = trip.start, set()
    while event != trip.end:
        if event in passed or event not in onward:
            raise row.error("no drive and wait activities lead from the trip's start to its end")
        passed.add(event)
        event = onward[event]


def _places(files: LinTimFiles, stops: list[int], depot: str | None) -> Places:
    """An empty run takes the fastest way along the edges, at their lower bounds."""
    nodes = {stop: node for node, stop in enumerate(stops)}
    edges = _edges(files, nodes)
    names = {str(stop): node for stop, node in nodes.items()}
    if depot is not None and depot not in names:
        raise InvalidInputError("depot", f"there is no stop {depot!r} in {EDGES}")
    sources = [*range(len(stops)), *([names[depot]] if depot else [])]
    # One number holds both, so that the length is that of the fastest way.
    scale = sum(metres for _, metres in edges.values()) + 1
    weights = [float(seconds * scale + metres) for seconds, metres in edges.values()]
    ends = np.array(list(edges), dtype=np.int32).reshape(-1, 2).T
    graph = csr_array((weights, tuple(ends)), shape=(len(nodes), len(nodes)))
    ways = dijkstra(graph, indices=sources)[:, : len(stops)]
    joined = np.isfinite(ways)
    seconds, metres = np.divmod(np.where(joined, ways, 0).astype(np.int64), scale)
    if depot and not joined[-1].all():
        stop = stops[joined[-1].argmin()]
        raise InvalidInputError("depot", f"no edges lead from stop {depot} to stop {stop}")
    return Places(
        names=[str(stop) for stop in stops],
        seconds=np.where(joined, seconds, NEVER)[: len(stops)],
        metres=metres[: len(stops)],
        depot_metres=metres[-1] if depot else np.zeros(len(stops), dtype=np.int64),
    )


def _edges(files: LinTimFiles, nodes: dict[int, int]) -> dict[tuple[int, int], tuple[int, int]]:
    """Seconds and metres between neighbours. Stops that `nodes` lacks are added to it."""
    rows = files.rows(CONFIG) if CONFIG in files.contents else ()
    config = {row.cells["setting-name"]: row for row in rows}

    def factor(name: str) -> float:
        value = number_in(config[name], "setting-value", 1e5) if name in config else 1
        if not value:
            raise config[name].error(f"{name}: must not be 0")
        return value

    unit_seconds, unit_km = 60 / factor("time_units_per_minute"), factor("gen_conversion_length")
    undirected = config.get("ptn_is_undirected")
    one_way = undirected and undirected.cells.get("setting-value", "").lower() == "false"
    edges: dict[tuple[int, int], tuple[int, int]] = {}
    for row in files.rows(EDGES):
        left, right = (
            nodes.setdefault(whole_in(row, column), len(nodes))
            for column in ("left-stop-id", "right-stop-id")
        )
        seconds = round(number_in(row, "lower-bound", 1e6 / unit_seconds) * unit_seconds)
        way = (seconds, round(number_in(row, "length", 1e4 / unit_km) * unit_km * 1000))
        for pair in [(left, right)] if one_way else [(left, right), (right, left)]:
            edges[pair] = min(way, edges.get(pair, way))
    return edges
