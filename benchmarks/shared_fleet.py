"""The parts of the planner's benchmark that differ when every vehicle may serve every line."""

import resource
from dataclasses import replace
from itertools import groupby

from benchmarks import planner_runs as runs
from benchmarks.instances import largest
from benchmarks.report import Table

LIVE_SECONDS, SHORT_SECONDS = 0.1, 0.05
KEPT_SHARE = 0.8  # of the vehicles


def _tied(file):
    return replace(file, shared_fleet=False)


def _fleet_size(file):
    network, _ = _tied(file).load()
    return len(network.vehicles)


def _thinned(file):
    return replace(file, vehicles=round(KEPT_SHARE * _fleet_size(file)))


def offline(files):
    columns = ("accepted", "insertion", "best known, tied", "km", "best km, tied")
    table = Table("Offline and shared, 5 s a file", "file", *columns)
    for file in largest(files):
        run, insertion = runs.offline(file, 5), runs.offline(file, 0)
        counts = run.accepted, insertion.accepted, file.number("best_accepted")
        table.add(file.name, *counts, run.km, file.number("best_km"))
    table.total(1, 2, 3, 4, 5)


def live(files):
    columns = ("accepted", "insertion", "km", "median ms")
    table = Table(f"Live and shared, {LIVE_SECONDS} s a booking", "file", *columns)
    for file in largest(files):
        run, insertion = runs.live(file, LIVE_SECONDS), runs.live(file, 0)
        table.add(file.name, run.accepted, insertion.accepted, run.km, run.median_ms)
    table.total(1, 2, 3)


def fleet(files):
    """On each network, the tied fleet beside a shared one that is a fifth smaller."""
    columns = ("tied vehicles", "accepted", "km", "shared vehicles", "accepted", "km")
    table = Table(f"Fewer vehicles, live at {SHORT_SECONDS} s a booking", "network", *columns)
    for network, group in groupby(largest(files), lambda file: file.reference["network"]):
        own, cells = list(group), []
        for variants in ([_tied(file) for file in own], [_thinned(file) for file in own]):
            results = [runs.live(file, SHORT_SECONDS) for file in variants]
            vehicles = sum(file.vehicles or _fleet_size(file) for file in variants)
            cells += [vehicles, sum(r.accepted for r in results), sum(r.km for r in results)]
        table.add(network, *cells)
    table.total(*range(1, len(columns) + 1))


def scale(files):
    columns = ("fleet", "vehicles", "accepted", "km", "median ms", "peak MB")
    table = Table(f"Large networks, live at {SHORT_SECONDS} s a booking", "file", *columns)
    for file in (file for file in files if file.requests > 100):
        for name, variant in (("tied", _tied(file)), ("shared", _thinned(file))):
            run = runs.live(variant, SHORT_SECONDS)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
            vehicles = variant.vehicles or _fleet_size(file)
            table.add(file.name, name, vehicles, run.accepted, run.km, run.median_ms, peak)


PARTS = {part.__name__: part for part in (offline, live, fleet, scale)}
