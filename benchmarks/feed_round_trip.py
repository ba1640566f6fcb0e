"""Imports each real feed, exports the network, validates the export and imports it again.

    python -m benchmarks.feed_round_trip [FEED ...]

It exits with 1 if an export has an error or anything comes back changed.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, timedelta
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import gtfs_guru

from app.domain.deadlines import Deadline
from app.domain.network import Line, Network
from app.domain.times import DAY
from app.domain.trips import PrintedTrip
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.flex_export import DEFAULT_DAYS, export_flex
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.gtfs.service_hours import united
from app.formats.network.network_builder import build_network
from app.planning.routes.router import directions
from benchmarks.instances import feeds_in

DEADLINE_DAYS, DEADLINE_STEP = 28, 1800


def validation_errors(data: bytes, today: date) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "feed.zip").write_bytes(data)
        return [one.code for one in gtfs_guru.validate(str(path), date=str(today)).errors()]


def differences(sent: Network, back: Network, first: date) -> list[str]:
    """What a passenger would find changed in the exported year, by line and subject."""
    days = [first + timedelta(offset) for offset in range(DEFAULT_DAYS)]
    ours, theirs = (dict(_facts(network, days)) for network in (sent, back))
    return [name for name in ours | theirs if ours.get(name) != theirs.get(name)]


def _facts(network: Network, days: Sequence[date]) -> Iterator[tuple[str, Any]]:
    shifts = [network.duties(day) for day in days]
    calendars = {trip.calendar for line in network.lines.values() for trip in line.trips}
    running = {calendar: tuple(filter(calendar.runs_on, days)) for calendar in calendars}
    for line in network.lines.values():
        stops = [network.stops[stop] for stop in line.stops]
        yield f"line {line.id}: course", (line.name, line.stops, line.circular, line.one_way)
        yield f"line {line.id}: stops", [(s.name, f"{s.lat:.6f} {s.lon:.6f}") for s in stops]
        for trip in line.trips:
            times = trip.stops, trip.arrivals, trip.departures, trip.headsign
            yield f"line {line.id}: trip {trip.id}", (times, running[trip.calendar])
            yield f"line {line.id}: rides of trip {trip.id}", hash(_rides_on(network, line, trip))
        if line.trips:
            pickups = {
                (day, time)
                for trip in line.trips
                for day in running[trip.calendar][:DEADLINE_DAYS]
                for time in trip.departures[:1] + trip.departures[-2:-1]
            }
        else:
            hours = _hours(line, days, shifts)
            yield f"line {line.id}: hours", hours
            yield f"line {line.id}: rides", _free_rides(network, line)
            pickups = {
                (days[time // DAY], time % DAY)
                for start, end in hours
                for time in range(start, min(end, DEADLINE_DAYS * DAY), DEADLINE_STEP)
            }
        yield f"line {line.id}: deadlines", {at: _deadline(network, line, *at) for at in pickups}


def _deadline(network: Network, line: Line, day: date, time: int) -> datetime:
    own = network.booking_deadlines.last_moment(line.id, day, time, network.zone)
    return own or Deadline(network.rules.notice_minutes).last_moment(day, time, network.zone)


def _allows(network: Network, line: Line, origin: str, destination: str) -> bool:
    both = network.restrictions, line.restrictions
    return origin != destination and all(one.allows(origin, destination) for one in both)


def _rides_on(network: Network, line: Line, trip: PrintedTrip) -> tuple[tuple[int, int], ...]:
    return tuple(
        (on, off)
        for on, off in combinations(range(len(trip.stops)), 2)
        if trip.boards_at(on)
        and trip.alights_at(off)
        and _allows(network, line, trip.stops[on], trip.stops[off])
    )


def _free_rides(network: Network, line: Line) -> set[tuple[str, str]]:
    return {
        (origin, destination)
        for (on, origin), (off, destination) in permutations(enumerate(line.stops), 2)
        if directions(line, on, off) and _allows(network, line, origin, destination)
    }


def _hours(line: Line, days: Sequence[date], shifts: Sequence[Any]) -> Any:
    """When the line takes passengers, in seconds from the first day."""
    periods = []
    for offset, (day, duties) in enumerate(zip(days[:-1], shifts, strict=False)):
        own = [hours for hours in line.hours if hours.calendar.runs_on(day)]
        for one in own if line.hours else [d for d in duties if d.vehicle.serves(line.id)]:
            periods.append((offset * DAY + one.start, offset * DAY + one.end))
    start, end = DAY, (len(days) - 1) * DAY  # a night may count to either of its two days
    return united((max(a, start), min(b, end)) for a, b in periods if a < end and b > start)


def main(paths: Sequence[str]) -> bool:
    today, holds = datetime.now(UTC).date(), True
    print("| Feed | Lines | Printed trips | Validation errors | Differences |")
    print("|---|---|---|---|---|")
    for path in map(Path, paths or feeds_in()):
        feed = read_feed(path)
        for timetabled in (False, True) if feed.trips else (False,):
            document = import_feed(feed, Fleet(), today, timetabled=timetabled).document
            assert document.agency
            sent = build_network(document)
            data = export_flex(sent, document.agency, today)
            back = import_feed(read_feed(data), Fleet(), today, timetabled=timetabled).document
            errors = validation_errors(data, today)
            changed = differences(sent, build_network(back), today)
            trips = sum(len(line.trips) for line in sent.lines.values())
            print(f"| {path.stem} | {len(sent.lines)} | {trips} | {len(errors)} | {len(changed)} |")
            if errors or changed:
                print(*sorted(set(errors)), *changed[:10], sep="\n", file=sys.stderr)
                holds = False
    return holds


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
