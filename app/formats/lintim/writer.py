"""Writes a timetable and its blocks as a LinTim data set."""

from collections.abc import Iterator

from app.fleet.block_plan import BlockPlan
from app.formats.lintim.files import COLUMNS, EVENTS, TRIPS, table_bytes
from app.formats.lintim.reader import LinTim

TIMETABLE = "delay-management/Timetable-expanded.tim"
SCHEDULES = "vehicle-scheduling/Vehicle_Schedules.vs"
_SCHEDULE_COLUMNS = f"circulation-ID vehicle-ID trip-number type {COLUMNS[TRIPS]}"


def lintim_files(data: LinTim, outcome: BlockPlan) -> dict[str, bytes]:
    """The files that were read, with the new times, and the timetable and vehicle schedule."""
    times = outcome.times.tolist()
    events = [
        {**row.cells, "type": f'"{row.cells["type"]}"', "time": time}
        for row, time in zip(data.event_rows, times, strict=True)
    ]
    trips = [
        list({**row.cells, "start-time": times[trip.start], "end-time": times[trip.end]}.values())
        for row, trip in zip(data.trip_rows, data.problem.trips, strict=True)
    ]
    return {
        **data.files.contents,
        EVENTS: table_bytes(COLUMNS[EVENTS], (list(event.values()) for event in events)),
        TRIPS: table_bytes(COLUMNS[TRIPS], trips),
        TIMETABLE: table_bytes("event-id time", ((e["event-id"], e["time"]) for e in events)),
        SCHEDULES: table_bytes(_SCHEDULE_COLUMNS, _schedule(trips, outcome)),
    }


def _schedule(trips: list[list[object]], outcome: BlockPlan) -> Iterator[list[object]]:
    """An empty trip joins each two trips, from the end of one to the start of the next."""
    for vehicle, block in enumerate(outcome.blocks, 1):
        rows: list[list[object]] = []
        for trip in block:
            if rows:
                rows.append(['"empty"', *rows[-1][5:9], *trips[trip][:4], -1])
            rows.append(['"trip"', *trips[trip]])
        yield from ([vehicle, vehicle, number, *row] for number, row in enumerate(rows, 1))
