"""Blocks and retiming on LinTim's toy and on a weekday in Freiburg.

The baseline is a maximum matching over every pair of trips, which also confirms the optimum.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.services.fleet.blocks import load_timetable
from app.services.fleet.options import BlocksOptions
from benchmarks.instances import SHARED

WEEKDAY = "2020-03-04"


def run_command(source, *flags):
    """The report of `rufbus blocks`, and what the whole process took."""
    command = [sys.executable, "-m", "app.cli", "blocks", source, "--json", *flags]
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        output = process.stdout.read()
        *_, usage = os.wait4(process.pid, 0)
    seconds, cpu = time.monotonic() - started, usage.ru_utime + usage.ru_stime
    return json.loads(output), f"{seconds:.1f} s ({cpu:.1f} s CPU), {usage.ru_maxrss // 1024} MB"


def matched_vehicles(source, **options):
    problem = load_timetable(source, source.name, BlocksOptions(**options)).problem
    ready = problem.given[problem.ends] + problem.terms.turnaround_seconds
    empty = problem.places.seconds[np.ix_(problem.destinations, problem.origins)]
    unfit = ready[:, None] + empty > problem.given[problem.starts]
    # SciPy's maximum_bipartite_matching does not finish within minutes on Freiburg's pairs.
    return int(unfit[linear_sum_assignment(unfit)].sum())


def show_blocks(name, source, **options):
    flags = [f"--{flag.replace('_', '-')}={value}" for flag, value in options.items()]
    report, took = run_command(source, *flags)
    baseline = matched_vehicles(source, **options)
    print(f"{name}: {report['trips']} trips, {report['vehicles']} vehicles, {took}", flush=True)
    print(f"  matching of all pairs: {baseline} vehicles")
    if report["vehicles"] != baseline:
        raise SystemExit("the two disagree")


def show_retiming(name, source, *flags):
    report, took = run_command(source, "--retime", *flags)
    print(f"{name}, retimed: {took}", *report["notes"])
    for point in (report["given"], *report["trade_off"]):
        print(
            "  {vehicles:4} vehicles, cost {cost_change_percent:+7.2f}%, passenger time "
            "{passenger_change_percent:+6.2f}%, {moved_trips:4} moved, {source}".format(**point)
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shared", type=Path, default=SHARED)
    shared = parser.parse_args().shared
    toy, freiburg = shared / "lintim" / "toy", shared / "feeds" / "freiburg-vag.zip"
    show_blocks("Freiburg", freiburg, date=WEEKDAY)
    for seconds in (60, 300):
        show_blocks(f"toy, {seconds} s", toy, turnaround_seconds=seconds)
    show_retiming("toy, 60 s", toy, "--time-limit=15")
    show_retiming("Freiburg", freiburg, f"--date={WEEKDAY}", "--objective=cost", "--time-limit=45")


if __name__ == "__main__":
    main()
