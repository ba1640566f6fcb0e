"""Printed trips on real feeds: are their own rides accepted, what do they save, what is proven?

python -m benchmarks.printed_trips accept FOLDER_OF_ZIPS
python -m benchmarks.printed_trips compare FEED
python -m benchmarks.printed_trips prove FEED BOOKINGS [BOOKINGS ...]
"""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, pairwise
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.domain.booking import Booking, Ride
from app.domain.check import check_plan
from app.domain.network import Network
from app.domain.plan import driven_km, legs_by_booking
from app.domain.rules import Objective
from app.domain.trips import PrintedTrip
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.gtfs.model import Feed
from app.formats.network.network_builder import build_network
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.offline import solve
from app.planning.routes.router import Router

DRAWN_TRIPS, BOOKINGS_A_DAY, SEEDS, ITERATIONS = 20, 60, (1, 2, 3), 3000
PROOF_SECONDS, PROOF_FLEET, VEHICLE_WORTH = 60, 8, 1e9


def network_of(feed: Feed, fleet: int, *, timetabled: bool) -> Network:
    assert feed.period
    vehicles = Fleet(shared=fleet)
    imported = import_feed(feed, vehicles, feed.period[0], keep_dates=True, timetabled=timetabled)
    return build_network(imported.document)


def busiest_day(feed: Feed) -> date:
    assert feed.period
    trips, (first, last) = Counter(trip.service for trip in feed.trips), feed.period
    days = [first + timedelta(offset) for offset in range(min(400, (last - first).days + 1))]
    return max(days, key=lambda day: sum(trips[name] for name in feed.services_on(day)))


def trips_on(network: Network, day: date) -> list[PrintedTrip]:
    every = (trip for line in network.lines.values() for trip in line.trips)
    running = (trip for trip in every if trip.calendar.runs_on(day) and len(set(trip.stops)) > 1)
    return sorted(running, key=lambda trip: trip.departures[0])


def rides_on(trips: Sequence[PrintedTrip], day: date, draw: random.Random) -> Iterator[Booking]:
    """One ride on each trip, between two of its calls, for the printed time."""
    for number, trip in enumerate(trips):
        calls = range(len(trip.stops))
        pairs = [
            (board, alight)
            for board in filter(trip.boards_at, calls)
            for alight in filter(trip.alights_at, calls[board + 1 :])
            if trip.stops[board] != trip.stops[alight]
        ]
        if pairs:
            board, alight = draw.choice(pairs)
            ends, leaves = (trip.stops[board], trip.stops[alight]), trip.departures[board]
            yield Booking(
                str(number), *ends, depart_after=leaves, booked_at=-(10**7), service_date=day
            )


def accept(folder: Path) -> None:
    """Each line's first and last trip and some others, booked one by one by insertion."""
    for path in sorted(folder.glob("*.zip")):
        if not (feed := read_feed(path)).trips:
            continue
        day, draw = busiest_day(feed), random.Random(1)
        network = network_of(feed, 150, timetabled=True)
        every = trips_on(network, day)
        chosen = draw.choices(every, k=DRAWN_TRIPS)
        for line in network.lines.values():
            own = [trip for trip in every if trip in set(line.trips)] if line.trips else []
            chosen += own[:1] + own[-1:]
        bookings = list(rides_on(chosen, day, draw))
        planner, reasons = DayPlanner(Router(network), network.duties(day)), Counter[str]()
        for booking in bookings:
            result = planner.decide(booking, Deadline.after(0, time.monotonic), Effort()).result
            reasons["accepted" if isinstance(result, Ride) else result.value] += 1
        legs = legs_by_booking(planner.plan())
        late = [legs[b.id][0].depart - (b.depart_after or 0) for b in bookings if b.id in legs]
        print(
            f"{path.name}: {len(bookings)} rides, {dict(reasons)}; {late.count(0)} leave to the "
            f"second, the others {min(late)} to {max(late)} s after the printed time"
        )


def every_trip_driven(network: Network, day: date) -> tuple[int, float]:
    """The fewest vehicles that drive all trips whole, and then their least kilometres."""
    roads, trips = network.roads, trips_on(network, day)
    depot, size = next(iter(network.vehicles.values())).depot, len(trips)
    saved = np.zeros((size, size))
    km = 0.0
    for row, one in enumerate(trips):
        km += sum(roads.drive_km(*hop) for hop in pairwise((depot, *one.stops, depot)))
        for column, other in enumerate(trips):
            end, start = one.stops[-1], other.stops[0]
            if (
                row < column
                and one.arrivals[-1] + roads.drive_seconds(end, start) <= other.departures[0]
            ):
                by_depot = roads.drive_km(end, depot) + roads.drive_km(depot, start)
                saved[row, column] = VEHICLE_WORTH + by_depot - roads.drive_km(end, start)
    links = [value for value in saved[linear_sum_assignment(saved, maximize=True)] if value]
    return size - len(links), km - sum(value - VEHICLE_WORTH for value in links)


def by_distance(network: Network, fleet: int | None = None) -> Network:
    vehicles = dict(list(network.vehicles.items())[:fleet])
    rules = replace(network.rules, objective=Objective.DISTANCE)
    return replace(network, rules=rules, vehicles=vehicles)


def demand(network: Network, day: date, size: int, seed: int) -> list[Booking]:
    draw = random.Random(seed)
    return list(rides_on(draw.choices(trips_on(network, day), k=size), day, draw))


def compare(path: Path) -> None:
    """The smallest shared fleet with which search carries every booking, and its kilometres."""
    feed = read_feed(path)
    day = busiest_day(feed)
    printed, free = (network_of(feed, 20, timetabled=kind) for kind in (True, False))
    free = replace(free, rules=printed.rules)
    vehicles, km = every_trip_driven(printed, day)
    print(
        f"{day}, all {len(trips_on(printed, day))} trips driven: {vehicles} vehicles, {km:.0f} km"
    )
    for seed in SEEDS:
        bookings = demand(printed, day, BOOKINGS_A_DAY, seed)
        for name, whole in (("booked trips", printed), ("free lines", free)):
            for fleet in count(2):
                network, effort = by_distance(whole, fleet), Effort(Method.SEARCH, 1, 1, ITERATIONS)
                duties, ample = network.duties(day), Deadline.after(3600, time.monotonic)
                found = solve(Router(network), duties, bookings, ample, effort)
                if len(found.rides) == len(bookings) or fleet == len(whole.vehicles):
                    break
            assert not check_plan(network, duties, found.plan, found.rides)
            km = driven_km(network, duties, found.plan)
            print(f"seed {seed}, {name}: {len(found.rides)} carried, {fleet} vehicles, {km:.0f} km")


def prove(path: Path, sizes: Sequence[int]) -> None:
    """One SCIP solve on one thread for each number of bookings."""
    feed = read_feed(path)
    day, network = busiest_day(feed), by_distance(network_of(feed, PROOF_FLEET, timetabled=True))
    for size in sizes:
        bookings, started = demand(network, day, size, 1), time.monotonic()
        deadline = Deadline.after(PROOF_SECONDS, time.monotonic)
        effort = Effort(Method.MILP, 1, 1)
        found = solve(Router(network), network.duties(day), bookings, deadline, effort)
        print(
            f"{size} bookings: {len(found.rides)} served, proven {found.optimal}, gap {found.gap}, "
            f"{time.monotonic() - started:.0f} s"
        )


if __name__ == "__main__":
    task, source, *numbers = sys.argv[1:]
    if task == "prove":
        prove(Path(source), list(map(int, numbers)))
    else:
        {"accept": accept, "compare": compare}[task](Path(source))
