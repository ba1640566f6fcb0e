"""The planner beside the published results, the best known ones and two baselines."""

import argparse
import re
import resource
import subprocess
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from app.cli.scenario import usable_cores
from app.planning.budget import Method
from benchmarks import planner_runs as runs
from benchmarks import shared_fleet
from benchmarks.instances import DEFAULT_FOLDER, instances, largest, published
from benchmarks.report import Table
from benchmarks.tenfold import multiplied
from tests.support.processes import RUFBUS
from workers.kernels import compile_kernels

SAME_KM = 0.002  # the reference is rounded to metres
QUICK_FILES = r"(karl|geo_full|schlee_3)/(3h-10|6h-40|3h-100)$"
QUICK_PARTS = ("offline", "live")


def offline(files):
    columns = ("accepted", "best known", "published", "insertion", "km", "best km", "published km")
    table = Table("Offline, 5 s a file", "file", *columns, "")
    excess, below, records = [], [], []
    for file in published(files):
        run, best, paper = (
            runs.offline(file, 5),
            *(
                (file.number(f"{kind}_accepted"), file.number(f"{kind}_km"))
                for kind in ("best", "published")
            ),
        )
        if (run.accepted, -run.km - SAME_KM) > (best[0], -best[1]):
            records.append(file.name)
        if (run.accepted, SAME_KM - run.km) < (paper[0], -paper[1]) and not file.number(
            "published_turns_loaded"
        ):
            below.append(file.name)
        if file.number("best_is_optimal"):
            excess.append(100 * (run.km / best[1] - 1) if run.accepted == best[0] else float("inf"))
        counts = (run.accepted, best[0], paper[0], runs.offline(file, 0).accepted)
        table.add(
            file.name, *counts, run.km, best[1], paper[1], "new best" * (file.name in records)
        )
    table.total(1, 2, 3, 4)
    print(f"below a valid published result: {', '.join(below) or 'none'}")
    print(f"new best on {len(records)} files: {', '.join(records)}")
    if excess:
        print(f"distance above the optimum, mean of {len(excess)} files: {mean(excess):.4f}%")


def _prove_series(series, every_file):
    compile_kernels()
    results = []
    for file in sorted(series, key=lambda file: file.requests):
        results.append((file, runs.offline(file, 60, Method.MILP, threads=1)))
        if not (results[-1][1].optimal or every_file or file.requests < 30):
            break
    return results


def proofs(files, every_file=False):
    """One file on each core. A series of growing files ends at the first that is not proven."""
    table = Table(
        "Proofs, 60 s a file", "file", "proven", "seconds", "CPLEX seconds", "accepted", "km"
    )
    series, small = defaultdict(list), []
    for file in published(files):
        series[file.name.rpartition("-")[0]].append(file)
    with ProcessPoolExecutor(usable_cores()) as executor:
        for results in executor.map(partial(_prove_series, every_file=every_file), series.values()):
            for file, run in results:
                cplex = file.number("published_seconds")
                table.add(file.name, int(run.optimal), run.seconds, cplex, run.accepted, run.km)
                small += [run.optimal] if file.requests <= 30 else []
    table.total(1)
    print(f"tried {len(table.rows)} files; up to 30 requests, {sum(small)} of {len(small)} proven")


def live(files):
    columns = ("accepted", "prototype", "insertion", "MILP alone", "median ms")
    table = Table("Live, 0.1 s a booking", "file", *columns)
    for file in largest(files):
        run, insertion, milp = (
            runs.live(file, 0.1),
            runs.live(file, 0),
            runs.live(file, 0.1, Method.MILP),
        )
        counts = (run.accepted, file.number("live_accepted"), insertion.accepted, milp.accepted)
        table.add(file.name, *counts, run.median_ms)
    table.total(1, 2, 3, 4)


def notice(files):
    """On every file, because chance moves the gain on fifteen of them by about its own size."""
    columns = ("anticipating", "without", "km", "km without")
    table = Table("Live at 10 minutes' notice, 0.01 s a booking", "file", *columns)
    for file in published(files):
        on, off = (
            runs.live(file, 0.01, notice_minutes=10, anticipation=on) for on in (True, False)
        )
        table.add(file.name, on.accepted, off.accepted, on.km, off.km)
    sums = table.total(1, 2, 3, 4)
    print(f"accepted {sums[1] / sums[2] - 1:+.1%}, distance {sums[3] / sums[4] - 1:+.1%}")


def scale(files):
    columns = ("budget s", "accepted", "insertion", "median ms", "peak MB")
    table = Table("Live on the synthetic networks", "file", *columns)
    synthetic = [file for file in files if not file.is_published]
    for file in synthetic:
        budget = 0.1 if file.requests <= 100 else 0.05
        run, insertion = runs.live(file, budget), runs.live(file, 0)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        table.add(file.name, str(budget), run.accepted, insertion.accepted, run.median_ms, peak)
    table = Table("Copies side by side, by insertion", "file", "bookings", "accepted", "median ms")
    for copies in (1, 10):
        network, bookings = multiplied(max(synthetic, key=lambda file: file.requests), copies)
        result, median_ms = runs.replayed(network, bookings, 0)
        table.add(f"{copies} ×", len(bookings), len(result.rides), median_ms)


def speed(files):
    table = Table("Iterations a second, 1 s a file", "file", "one core", "every core")
    for file in largest(files):
        both = (runs.offline(file, 1, Method.SEARCH, threads) for threads in (1, None))
        table.add(file.name, *(round(run.iterations / run.seconds) for run in both))
    print("means:", *(round(total / len(table.rows)) for total in table.total(1, 2).values()))
    file, started = largest(files)[0], time.monotonic()
    command = [RUFBUS, "solve", file.network_path, file.bookings_path, "--time-limit=1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stderr.readline()
        print(f"`rufbus solve` is searching after {time.monotonic() - started:.2f} s")
        process.communicate()


def scip(files):
    shares = (0, 0.1, 0.4)
    columns = [f"{what}, {share:.0%}" for what in ("accepted", "km") for share in shares]
    table = Table("SCIP's share of 2 s, for windows after the search", "file", *columns)
    for file in largest(files):
        results = [runs.offline(file, 2, window_share=share) for share in shares]
        table.add(file.name, *(run.accepted for run in results), *(run.km for run in results))
    table.total(*range(1, len(columns) + 1))


PARTS = {part.__name__: part for part in (offline, proofs, live, notice, scale, speed, scip)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)} (default: all)")
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--files", default="", help="a pattern for names like markt-karl/3h-10")
    parser.add_argument("--quick", action="store_true", help="nine files, offline and live")
    parser.add_argument("--every-proof", action="store_true", help="end no series early")
    parser.add_argument(
        "--shared-fleet",
        action="store_true",
        help=f"let vehicles change line (default parts: {', '.join(shared_fleet.PARTS)})",
    )
    arguments = parser.parse_args()
    parts = PARTS | {"proofs": partial(proofs, every_file=arguments.every_proof)}
    if arguments.shared_fleet:
        parts |= shared_fleet.PARTS
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    if not (arguments.folder / "reference.csv").exists():
        parser.error(f"{arguments.folder} has no reference.csv; name the benchmark with --folder")
    pattern = arguments.files or (QUICK_FILES if arguments.quick else "")
    files = [file for name, file in instances(arguments.folder).items() if re.search(pattern, name)]
    files = [replace(file, shared_fleet=arguments.shared_fleet) for file in files]
    every = shared_fleet.PARTS if arguments.shared_fleet else PARTS
    compile_kernels()
    for part in arguments.parts or (QUICK_PARTS if arguments.quick else every):
        parts[part](files)


if __name__ == "__main__":
    main()
