"""Körner's comparison of static, iterative, dynamic and hybrid demand (thesis, section 7.3)."""

import time
from collections import defaultdict
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from statistics import fmean

import click

from app.domain.check import InvalidPlanError, check_plan
from app.domain.rules import Allowance, Objective, RideLimit
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort
from app.planning.offline import solve
from app.planning.replay import replay
from app.planning.routes.router import Router
from app.simulation.demand import Demand, Kind, generate_demand
from app.simulation.figures import Figures, Tally, tally_movements
from app.simulation.movements import trace
from app.simulation.wording import readings
from benchmarks.instances import DEFAULT_FOLDER, instances
from workers.kernels import compile_kernels

# The thesis's three rural networks as Barth et al. published them, and a town in place of Würzburg.
NETWORKS = ("markt-karl-lohr", "sw-geo_full", "sw-schlee_3", "urban")
SIZES = range(3, 31, 3)
PERIOD = 3 * HOUR
LEAD_IN = HOUR  # from the start of service to the period; the thesis does not state its own
SOLVE_SECONDS_PER_REQUEST = 0.02
CLOCK = time.process_time  # with one thread, so that other work on the machine changes little


def thesis_network(instance, pickup_window=HOUR):
    """Two vehicles of six seats on each line, and no limit on a ride but its window."""
    network, _ = instance.load()
    ride_limit = RideLimit(Allowance.FIXED, seconds=HOUR)
    rules = replace(network.rules, ride_limit=ride_limit, objective=Objective.LOAD_TIME)
    rules = replace(rules, pickup_window_seconds=pickup_window)
    first = {vehicle.line: vehicle for vehicle in reversed(network.vehicles.values())}
    fleet = [replace(first[line], id=f"{line}/{n}") for line, n in product(network.lines, (1, 2))]
    return replace(network, rules=rules, vehicles={vehicle.id: vehicle for vehicle in fleet})


def simulate(router, kind, size, seed, budget):
    """Returns the figures of one checked plan."""
    network = router.network
    duties = network.duties(network.busiest_day())
    start = min(duty.start for duty in duties) + LEAD_IN
    bookings = generate_demand(router, duties, Demand(size, kind, seed, start, start + PERIOD))
    if kind is Kind.STATIC:
        deadline = Deadline.after(SOLVE_SECONDS_PER_REQUEST * size, CLOCK)
        result = solve(router, duties, bookings, deadline, Effort())
    else:
        result = replay(router, duties, bookings, budget, Effort(), CLOCK)
    if faults := check_plan(network, duties, result.plan, result.rides):
        raise InvalidPlanError(faults)
    riders = {booking.id: booking for booking in bookings}
    tally = tally_movements(router, trace(network, duties, result.plan, riders), riders)
    return (tally + Tally(requests=size, accepted=len(result.rides))).figures()


def mean_figures(runs):
    """Each instance counts the same, as in the thesis."""
    rows = [asdict(figures) for figures in runs]
    means = {name: fmean(row[name] for row in rows if row[name] is not None) for name in rows[0]}
    return Figures(**means | {"peak_load": max(row["peak_load"] for row in rows)})


def print_row(*cells):
    print("|", " | ".join(cells), "|")


def print_table(runs, variants, seconds):
    every = {kind: [figures for own in runs[kind].values() for figures in own] for kind in Kind}
    print_row("", *Kind)
    print_row(*["---"] * (1 + len(Kind)))
    for row in zip(*(readings(mean_figures(every[kind])).values() for kind in Kind), strict=True):
        print_row(row[0].label, *(reading.value for reading in row))
    totals = [
        (sum(f.accepted for f in own), sum(f.requests for f in own)) for own in every.values()
    ]
    print_row("Bookings accepted", *(f"{accepted} of {requests}" for accepted, requests in totals))
    print_row("CPU time per instance", *(f"{fmean(seconds[kind]):.2f} s" for kind in Kind))
    acceptance = {f"Acceptance, {name}": [runs[kind][name] for kind in Kind] for name in NETWORKS}
    for name, own in variants.items():
        acceptance[f"Acceptance, {name}"] = [own[kind] for kind in Kind]
    for label, columns in acceptance.items():
        print_row(label, *(f"{mean_figures(own).acceptance:.1%}" if own else "" for own in columns))


@click.command()
@click.option("--folder", type=click.Path(exists=True, path_type=Path), default=DEFAULT_FOLDER)
@click.option("--budget", default=0.02, help="Seconds per booking in the three live kinds.")
@click.option("--seed", default=0)
def main(folder, budget, seed):
    compile_kernels()
    files = {instance.reference["network"]: instance for instance in instances(folder).values()}
    runs = {kind: defaultdict(list) for kind in Kind}
    inserted, promised, seconds = defaultdict(list), defaultdict(list), defaultdict(list)
    for name in NETWORKS:
        click.echo(name, err=True)
        router = Router(thesis_network(files[name]))
        promising = Router(thesis_network(files[name], pickup_window=900))
        for size, kind in product(SIZES, Kind):
            draw, started = 100 * seed + size, CLOCK()
            runs[kind][name].append(simulate(router, kind, size, draw, budget))
            seconds[kind].append(CLOCK() - started)
            if kind is not Kind.STATIC:
                inserted[kind].append(simulate(router, kind, size, draw, 0))
                promised[kind].append(simulate(promising, kind, size, draw, budget))
    print_table(runs, {"insertion alone": inserted, "15-minute promise": promised}, seconds)


if __name__ == "__main__":
    main()
