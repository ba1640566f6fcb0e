"""Asks for rides drawn from a feed's own trips, as free lines and as printed ones.

    python -m benchmarks.feed_rides [FEED ...]

It takes the first, the last and one other trip of each route and direction on the feed's busiest
day. Each ride is asked of an idle fleet, which is what a large enough one always has. It exits with
1 if a ride is refused, or a printed one leaves early or too late.
"""

import random
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import combinations
from pathlib import Path

from app.domain.booking import Booking, Rejection
from app.domain.network import Network
from app.domain.times import format_clock
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.fleet_problem import busiest_day
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.gtfs.model import Boarding, Feed, Trip
from app.formats.network.network_builder import build_network
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.routes.router import Router
from benchmarks.instances import feeds_in

DRAWN_RIDES = 3  # on each trip, beside its first, last and longest


def drawn_trips(feed: Feed, day: date, draw: random.Random) -> Iterator[Trip]:
    alike = defaultdict(list)
    for trip in sorted(feed.trips_on(day), key=lambda trip: trip.departures[0]):
        alike[trip.route, trip.direction].append(trip)
    for own in alike.values():
        yield from dict.fromkeys((own[0], own[-1], draw.choice(own)))


def drawn_rides(feed: Feed, network: Network, day: date) -> Iterator[Booking]:
    stop_of = {name: s.id for s in network.stops.values() for name in (s.id, *s.aliases)}
    draw = random.Random(1)
    for trip in drawn_trips(feed, day, draw):
        stops = [stop_of.get(stop, stop) for stop in trip.stops]
        pairs = [
            (on, off)
            for on, off in combinations(range(len(stops)), 2)
            if Boarding.NONE not in (trip.pickups[on], trip.drop_offs[off])
            and stops[on] != stops[off]
        ]
        by_length = sorted(pairs, key=lambda pair: pair[1] - pair[0])
        others = draw.sample(pairs, min(len(pairs), DRAWN_RIDES))
        for on, off in sorted({*pairs[:1], *pairs[-1:], *by_length[-1:], *others}):
            when = {"depart_after": trip.departures[on], "booked_at": -(10**7)}
            yield Booking(trip.id, stops[on], stops[off], **when, service_date=day)


def ask(feed: Feed, *, timetabled: bool) -> tuple[int, list[str]]:
    """How many rides were asked for, and what went wrong."""
    day = busiest_day(feed)
    imported = import_feed(feed, Fleet(), day, keep_dates=True, timetabled=timetabled)
    network = build_network(imported.document)
    planner, faults = DayPlanner(Router(network), network.duties(day)), []
    rides = list(drawn_rides(feed, network, day))
    for ride in rides:
        printed = ride.depart_after or 0
        about = f"trip {ride.id}, {ride.origin} to {ride.destination} at {format_clock(printed)}"
        answer = planner.attempt(ride, Deadline.after(0, time.monotonic), Effort(Method.SEARCH))
        if isinstance(answer, Rejection):
            faults.append(f"{about}: {answer.value}")
        elif timetabled:
            late = answer.legs[0].depart - printed
            if not 0 <= late <= network.rules.max_trip_delay_seconds:
                faults.append(f"{about}: leaves {late} s after the printed time")
    return len(rides), faults


def main(paths: Sequence[str]) -> bool:
    holds = True
    print("| Feed | Lines | Rides | Refused or not on time |\n|---|---|---|---|")
    for path in map(Path, paths or feeds_in()):
        feed = read_feed(path)
        for kind in ("free", "printed") if feed.trips else ():
            count, faults = ask(feed, timetabled=kind == "printed")
            print(f"| {path.stem} | {kind} | {count} | {len(faults)} |", flush=True)
            sys.stderr.writelines(f"{fault}\n" for fault in faults[:10])
            holds &= not faults
    return holds


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
