"""Journeys on a real feed: RAPTOR beside the reference, and expected arrivals beside simulation.

python -m benchmarks.journeys raptor|meat [--feed FEED] [--date D] [--queries N]
"""

import argparse
import math
import random
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from statistics import mean, median, quantiles

import numpy as np

from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.timetable.decisions import DecisionGraph
from app.timetable.delays import DelayModel
from app.timetable.options import Options
from app.timetable.planner import JourneyPlanner
from app.timetable.warmup import warm_up
from benchmarks.instances import FEED_FOLDER
from tests.support.delayed_travel import always_fastest, simulate
from tests.support.transfer_graph import TransferGraph

FEED = FEED_FOLDER / "freiburg-vag.zip"
OPTIONS, DELAYS = Options(), DelayModel()
TRAVELLERS, BATCH = 10_000, 100


def timed(function, cases):
    """The results, and the milliseconds of CPU time that each took."""
    results, times = [], []
    for case in cases:
        started = time.process_time()
        results.append(function(*case))
        times.append(1000 * (time.process_time() - started))
    return results, times


def report(name, times):
    print(f"{name}: median {median(times):.2f} ms, 95% within {quantiles(times, n=20)[-1]:.2f} ms")


def load(feed, day):
    planner = JourneyPlanner(timetable_of(read_feed(feed)))
    stop = min(planner.timetable.served)
    planner.ask(stop, stop, planner.timetable.epoch(day) + 43_200, OPTIONS)
    return planner


def raptor(planner, day, queries):
    days = [day + timedelta(offset) for offset in (-1, 0, 1)]
    reference = TransferGraph(planner.timetable, OPTIONS, days)
    found, ours, expected, theirs = [], [], [], []
    for start in range(0, len(queries), BATCH):  # in turns, so that both meet the same load
        for search, results, times in (
            (lambda *query: planner.ask(*query, OPTIONS).earliest_arrival(), found, ours),
            (reference.earliest_arrivals, expected, theirs),
        ):
            batch = timed(search, queries[start : start + BATCH])
            results += batch[0]
            times += batch[1]
    equal = sum(
        [(journey.arrive, journey.transfers) for journey in journeys] == pairs
        for journeys, pairs in zip(found, expected, strict=True)
    )
    print(f"equal to the reference: {equal} of {len(queries)}, {sum(map(bool, found))} reachable")
    report("RAPTOR", ours)
    report("reference", theirs)
    print(f"the median is {median(theirs) / median(ours):.0f} times faster")
    return equal == len(queries)


def meat(planner, _day, queries):
    def ask(*query, minutes=0):
        return planner.ask(*query, OPTIONS).minimum_expected_arrival(DELAYS, 2, minutes)

    found, times = timed(ask, queries)
    report("MEAT at alpha 2", times)
    rng = np.random.default_rng(0)
    errors, gains, unbounded, trades = [], [], [], []
    for query, graph in zip(queries, found, strict=True):
        if not isinstance(graph, DecisionGraph):
            continue
        arrivals = simulate(graph, planner.timetable, DELAYS, TRAVELLERS, rng)
        error = abs(arrivals.mean() - graph.expected_arrival)
        errors.append((error, error / (arrivals.std() / math.sqrt(TRAVELLERS))))
        until = query[2] + min(86_400, 2 * (graph.safe_arrival - query[2]))
        for bound, results in ((until, gains), (math.inf, unbounded)):
            fastest = always_fastest(planner, OPTIONS, DELAYS, query, bound)
            results.append(fastest - graph.expected_arrival)
        if isinstance(simpler := ask(*query, minutes=5), DecisionGraph):
            later = simpler.expected_arrival - graph.expected_arrival
            trades.append((later, graph.most_transfers - simpler.most_transfers))
    print(f"{len(errors)} decision graphs, {TRAVELLERS} simulated passengers each")
    seconds, standard = zip(*errors, strict=True)
    print(
        f"simulated mean off by {median(seconds):.1f} s in the median, within two standard errors "
        f"in {mean(bool(error <= 2) for error in standard):.1%}, at most by {max(standard):.1f}"
    )
    for name, results in (("within the same bound", gains), ("unbounded", unbounded)):
        finite = [gain for gain in results if gain < math.inf]
        print(
            f"always the fastest, {name}: earlier in {sum(g < -1e-3 for g in finite)} of "
            f"{len(finite)} (by at most {max(0, -min(finite)):.0f} s), "
            f"{mean(finite):.0f} s later on average"
        )
    later, fewer = map(mean, zip(*trades, strict=True))
    print(f"MEAT-TO at 5 minutes: {later:.0f} s later, {fewer:.2f} transfers fewer at most")
    return min(gains) > -1e-3


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["raptor", "meat"])
    parser.add_argument("--feed", type=Path, default=FEED)
    parser.add_argument("--date", type=date.fromisoformat, default=date(2020, 3, 4))
    parser.add_argument("--queries", type=int, default=1000)
    arguments = parser.parse_args()
    warm_up()
    (planner,), (loading,) = timed(load, [(arguments.feed, arguments.date)])
    print(f"feed read and its day prepared in {loading / 1000:.1f} s")
    timetable, rng = planner.timetable, random.Random(0)
    stations = sorted({timetable.stops[stop].station for stop in timetable.served})
    midnight = timetable.epoch(arguments.date)
    queries = [
        (*rng.sample(stations, 2), midnight + rng.randrange(86_400))
        for _ in range(arguments.queries)
    ]
    part = raptor if arguments.part == "raptor" else meat
    sys.exit(0 if part(planner, arguments.date, queries) else 1)


if __name__ == "__main__":
    main()
