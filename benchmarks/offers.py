"""Times offers, alternatives and cancellations on a full day, in CPU time of the calling process.

python -m benchmarks.offers [--folder DIR] [--file regional/10h-1500]
"""

import argparse
import time
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from app.embedded.servers import running_servers
from app.formats.network.network_file import Overrides, read_network_file
from app.planning.budget import Deadline, Effort
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, cancelling, offers
from app.services.core.context import Context
from app.services.day.days import load_day
from app.services.day.writing import DayUpdate, commit_day
from app.settings import Settings
from app.store.booking import bookings as stored
from app.store.day.plans import DayKey
from app.store.db.database import migrate
from benchmarks.http_latency import request_for
from benchmarks.instances import DEFAULT_FOLDER, instances
from tests.support.networks import DAY
from tests.support.service import Harness
from workers.kernels import compile_kernels

NETWORK, SAMPLES = "bench", 50


def timed(call, *arguments):
    started = time.process_time()
    return call(*arguments), 1000 * (time.process_time() - started)


def request_of(booking, day=DAY):
    fields = request_for(booking, day)
    fields["depart_after"] = datetime.fromisoformat(fields["depart_after"])
    return bookings.BookingRequest(**fields)


def fill_day(context, requests):
    """Plans the day by insertion and stores it in one commit. Returns the accepted bookings."""
    key = DayKey(NETWORK, DAY)
    for request in requests:
        bookings.book(context, ADMINISTRATOR, NETWORK, request)
    day = load_day(context, key)
    planner, at_once = day.planner(day.now(context)), Deadline.after(0, time.monotonic)
    with context.engine.begin() as connection:
        for row in stored.pending(connection, key, len(requests)):
            decision = planner.decide(stored.to_booking(row, day.network.zone), at_once, Effort())
            stored.decide(connection, row.id, decision.result, context.now())
        commit_day(context, connection, day, DayUpdate.of(day, planner))
    return list(day.rides)


def measure(context, requests):
    times, accepted = defaultdict(list), fill_day(context, requests[SAMPLES:])
    for request in requests[:SAMPLES]:
        found, spent = timed(offers.find_offers, context, ADMINISTRATOR, NETWORK, request)
        times["offer" if found.offers else "no offer, with alternatives"].append(spent)

    def new_process():
        return Context(context.engine, context.queue, context.settings, context.now, catalogue)

    catalogue = context.catalogue
    other = new_process()
    for request, booking in zip(requests[:10], accepted, strict=False):
        _, spent = timed(offers.find_offers, new_process(), ADMINISTRATOR, NETWORK, request)
        times["offer, loading the day (baseline)"].append(spent)
        times["cancellation"].append(timed(cancelling.cancel, other, ADMINISTRATOR, booking)[1])
        _, spent = timed(offers.find_offers, context, ADMINISTRATOR, NETWORK, request)
        times["offer after a change elsewhere"].append(spent)
    return len(accepted), times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--file", default="regional/10h-1500")
    arguments = parser.parse_args()
    instance = instances(arguments.folder)[arguments.file]
    requests = [request_of(booking) for booking in instance.load()[1]]
    np.random.default_rng(0).shuffle(requests)
    compile_kernels()
    embedded = Settings(database_url=None, redis_url=None)
    with TemporaryDirectory() as folder, running_servers(Path(folder), embedded) as (_, running):
        harness = Harness(running.database_url, decision_seconds=0)  # insertion alone
        harness.wait(days=-2)
        migrate(harness.context.engine)
        document, _ = read_network_file(instance.network_path, Overrides(**instance.scale))
        harness.load(document.model_dump(mode="json", exclude_none=True), NETWORK)
        rides, times = measure(harness.context, requests)
    print(f"{instance.name}: a day of {rides} rides")
    for name, values in times.items():
        median, most = np.median(values), max(values)
        print(f"{name:34} {len(values):3} calls   median {median:6.1f} ms   most {most:6.1f} ms")


if __name__ == "__main__":
    main()
