"""Printed trips on real feeds: what does booking them save, and which days are proven?

python -m benchmarks.printed_trips compare FEED
python -m benchmarks.printed_trips prove FEED BOOKINGS [BOOKINGS ...]
"""

import argparse
import random
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import count, pairwise, product
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.domain.booking import Booking
from app.domain.check import check_plan
from app.domain.network import Network
from app.domain.plan import driven_km
from app.domain.rules import Objective
from app.domain.trips import PrintedTrip
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.fleet_problem import busiest_day
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.gtfs.model import Feed
from app.formats.network.network_builder import build_network
from app.planning.budget import Deadline, Effort, Method
from app.planning.offline import solve
from app.planning.routes.router import Router
from workers.kernels import compile_kernels

BOOKINGS_A_DAY, SEEDS, ITERATIONS = 60, (1, 2, 3), 3000
PROOF_SECONDS, PROOF_FLEET, VEHICLE_WORTH = 60, 8, 1e9


def network_of(feed: Feed, fleet: int, *, timetabled: bool) -> Network:
    assert feed.period
    vehicles = Fleet(shared=fleet)
    imported = import_feed(feed, vehicles, feed.period[0], keep_dates=True, timetabled=timetabled)
    return build_network(imported.document)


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
    """One SCIP solve on one thread for each number of bookings, beside insertion alone."""
    feed = read_feed(path)
    day, network = busiest_day(feed), by_distance(network_of(feed, PROOF_FLEET, timetabled=True))
    duties = network.duties(day)
    planners = (("insertion (baseline)", Method.SEARCH, 0), ("SCIP", Method.MILP, PROOF_SECONDS))
    for size, (name, method, seconds) in product(sizes, planners):
        bookings, started = demand(network, day, size, 1), time.monotonic()
        deadline = Deadline.after(seconds, time.monotonic)
        found = solve(Router(network), duties, bookings, deadline, Effort(method, 1, 1))
        print(
            f"{size} bookings, {name}: {len(found.rides)} served, "
            f"{driven_km(network, duties, found.plan):.0f} km, proven {found.optimal}, "
            f"gap {found.gap}, {time.monotonic() - started:.1f} s"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["compare", "prove"])
    parser.add_argument("feed", type=Path)
    parser.add_argument("bookings", type=int, nargs="*", default=[50], help="for `prove`")
    arguments = parser.parse_args()
    compile_kernels()
    if arguments.part == "prove":
        prove(arguments.feed, arguments.bookings)
    else:
        compare(arguments.feed)


if __name__ == "__main__":
    main()
