"""What anticipation and the rules for passengers cost in rides and kilometres.

python -m benchmarks.passenger_rules anticipation|rules [--folder DIR]

Every search stops after a number of iterations, so the figures do not depend on the machine.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from app.domain.plan import count_transfers, driven_km, legs_by_booking
from app.domain.rules import Objective
from app.domain.times import HOUR
from app.formats.network.network_builder import build_network
from app.planning.budget import Effort, Method
from app.planning.replay import replay, with_notice
from app.planning.routes.router import Router
from app.services.demo.network import demo_document
from app.simulation.demand import Demand, generate_demand
from benchmarks.instances import DEFAULT_FOLDER, instances, published
from workers.kernels import compile_kernels

EFFORT = Effort(Method.SEARCH, iterations=100)
BUDGET_SECONDS, NOTICE_SECONDS = 10, 600
FIRM = {"firm_pickup_minutes": 30, "firm_window_seconds": 300}
RULES = {
    "None (baseline)": {},
    "No new transfers": {"no_new_transfers": True},
    "Firm pickups": FIRM,
    "All, with prices": FIRM | {"no_new_transfers": True, "objective": Objective.PRICE},
}


def published_days(folder, requests, *, shared):
    files = [file for file in published(instances(folder).values()) if file.requests == requests]
    return [replace(file, shared_fleet=shared).load() for file in files]


def demo_days():
    network = build_network(demo_document())
    for seed in range(5):
        demand = Demand(30, seed=seed, start=7 * HOUR, end=17 * HOUR, window=0)
        duties = network.duties(network.busiest_day())
        yield network, generate_demand(Router(network), duties, demand)


def totals(days, rules, notice=None):
    """Accepted rides, kilometres and transfers."""
    accepted = km = transfers = 0
    for given, bookings in days:
        network = replace(given, rules=replace(given.rules, **rules))
        router, duties = Router(network), network.duties(network.busiest_day())
        asked = bookings if notice is None else with_notice(router, bookings, notice)
        result = replay(router, duties, asked, BUDGET_SECONDS, EFFORT, time.monotonic)
        accepted += len(result.rides)
        km += driven_km(network, duties, result.plan)
        transfers += sum(map(count_transfers, legs_by_booking(result.plan).values()))
    return accepted, km, transfers


def anticipation(folder):
    demands = {
        "demo, five days of 30 requests": list(demo_days()),
        "15 files of 20 requests": published_days(folder, 20, shared=False),
        "15 files of 100 requests": published_days(folder, 100, shared=False),
    }
    for name, days in demands.items():
        off, on = (totals(days, {"anticipation": on}, NOTICE_SECONDS) for on in (False, True))
        distance = f"{on[1]:.0f} km against {off[1]:.0f} ({on[1] / off[1] - 1:+.1%})"
        print(f"{name}: {on[0]} accepted against {off[0]} without; {distance}", flush=True)


def rules(folder):
    days = published_days(folder, 100, shared=True)
    for name, own in RULES.items():
        accepted, km, transfers = totals(days, own | {"anticipation": False})
        print(f"{name}: {accepted} accepted, {km:.0f} km, {transfers} transfers", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["anticipation", "rules"])
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    arguments = parser.parse_args()
    compile_kernels()
    {"anticipation": anticipation, "rules": rules}[arguments.part](arguments.folder)
