"""Writes a feed back with the blocks and times of one day."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from app.domain.times import format_clock
from app.fleet.block_plan import BlockPlan
from app.formats.gtfs import cells
from app.formats.gtfs.archive import FeedFiles, write_feed
from app.formats.gtfs.fleet_problem import FeedDay
from app.formats.gtfs.model import Trip

_TIMES = ("arrival_time", "departure_time")
_TRIP_COLUMNS = {
    "frequencies.txt": ("trip_id",),
    "transfers.txt": ("from_trip_id", "to_trip_id"),
    "attributions.txt": ("trip_id",),
}


class _Run(NamedTuple):
    trip: Trip
    block: str
    shift: int


def block_id(day: FeedDay, number: int) -> str:
    """With the date, so that it cannot meet the block of a trip on other days."""
    return f"{day.day:%Y%m%d}-{number}"


def feed_with_blocks(day: FeedDay, outcome: BlockPlan) -> bytes:
    """Each run of a frequency becomes a trip of its own, since each has its own block."""
    files, shifts = day.feed.files, (outcome.times - day.problem.given)[::2].tolist()
    runs: dict[str, list[_Run]] = defaultdict(list)
    for number, block in enumerate(outcome.blocks, 1):
        for index in day.trips_of(block):
            trip = day.trips[index]
            runs[trip.trip_id].append(_Run(trip, block_id(day, number), shifts[index]))
    expanded = {trip.trip_id for trip in day.trips if trip.id != trip.trip_id}
    tables = {"trips.txt": list(_trips(files, runs))}
    if expanded or any(shifts):
        tables["stop_times.txt"] = list(_stop_times(files, runs, expanded))
    for name, columns in _TRIP_COLUMNS.items():
        if expanded and name in files:
            tables[name] = [r for r in files.rows(name) if expanded.isdisjoint(map(r.get, columns))]
    kept = {name: opener for name, opener in files.openers.items() if tables.get(name, True)}
    filled = {name: rows for name, rows in tables.items() if rows}
    return write_feed(filled, replace(files, openers=kept))


def _trips(files: FeedFiles, runs: Mapping[str, list[_Run]]) -> Iterator[dict[str, str]]:
    for row in files.rows("trips.txt"):
        if row["trip_id"] not in runs:
            yield row
        for run in runs.get(row["trip_id"], ()):
            yield row | {"trip_id": run.trip.id, "block_id": run.block}


def _stop_times(
    files: FeedFiles, runs: Mapping[str, list[_Run]], expanded: set[str]
) -> Iterator[dict[str, str]]:
    for row in files.rows("stop_times.txt"):
        if row["trip_id"] not in runs:
            yield row
        for trip, _, shift in runs.get(row["trip_id"], ()):
            times = [cells.seconds(row.get(column, "")) for column in _TIMES]
            if trip.trip_id in expanded:
                if (sequence := cells.whole(row["stop_sequence"])) not in trip.sequences:
                    continue
                call = trip.sequences.index(sequence)
                times = [trip.arrivals[call], trip.departures[call]]
            moved = {
                column: format_clock(time + shift)
                for column, time in zip(_TIMES, times, strict=True)
                if time is not None
            }
            yield row | moved | {"trip_id": trip.id}
