"""Imports each real feed, and replays made-up demand on it.

    python -m benchmarks.feed_import [FOLDER OF ZIPS]

Times are CPU seconds. The baseline only splits the feed's stop times into cells.
"""

import csv
import io
import statistics
import sys
import time
import zipfile

from app.domain.check import check_plan
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.importer import Fleet, import_feed
from app.formats.network.network_builder import build_network
from app.planning.budget import Effort, Method
from app.planning.replay import replay
from app.planning.routes.router import Router
from app.simulation.demand import Demand, Kind, generate_demand
from benchmarks.instances import FEED_FOLDER, feeds_in
from workers.kernels import compile_kernels

REQUESTS = 150
COLUMNS = (
    *("Feed", "Baseline s", "Read s", "Import s", "Lines", "Stops", f"Accepted of {REQUESTS}"),
    *("Median answer ms", "Plan faults"),
)


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def split_only(path):
    with zipfile.ZipFile(path) as archive:
        name = next(name for name in archive.namelist() if name.endswith("stop_times.txt"))
        return sum(1 for _ in csv.reader(io.TextIOWrapper(archive.open(name), "latin-1")))


def replayed(network):
    duties = network.duties(network.busiest_day())
    bookings = generate_demand(Router(network), duties, Demand(REQUESTS, Kind.HYBRID, seed=1))
    effort = Effort(Method.AUTO, 0, 1)
    result = replay(Router(network), duties, bookings, 0, effort, time.process_time)
    median = statistics.median(answer.seconds for answer in result.answers)
    faults = check_plan(network, duties, result.plan, result.rides)
    return len(result.rides), f"{1000 * median:.1f}", len(faults)


def measure(path):
    _, baseline = timed(lambda: split_only(path))
    feed, reading = timed(lambda: read_feed(path))
    first = feed.period[0]
    imported, importing = timed(lambda: import_feed(feed, Fleet(), first))
    network = build_network(imported.document)
    return (
        *(path.stem, *(f"{seconds:.2f}" for seconds in (baseline, reading, importing))),
        *(len(network.lines), len(network.stops), *replayed(network)),
    )


def main(folder=FEED_FOLDER):
    feeds = feeds_in(folder)
    compile_kernels()
    for row in (COLUMNS, ["---"] * len(COLUMNS), *map(measure, feeds)):
        print("|", " | ".join(map(str, row)), "|")


if __name__ == "__main__":
    main(*sys.argv[1:])
