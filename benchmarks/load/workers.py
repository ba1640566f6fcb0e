"""One worker, and then two, decide the waiting bookings of two networks."""

import time
from contextlib import ExitStack
from dataclasses import replace
from statistics import mean

import sqlalchemy as sa

from app.embedded.servers import running_servers
from app.formats.network.network_file import Overrides, read_network_file
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings
from app.services.network import networks
from app.settings import Settings
from app.store.booking import booking_tables
from app.store.day.plans import DayKey
from app.store.db.database import migrate
from benchmarks.load.operation import day_ahead, has_pending, in_booking_order, valid_rides
from benchmarks.offers import request_of
from benchmarks.report import Table
from tests.support.processes import eventually, running
from tests.support.service import HeldQueue
from workers.broker import create_context

BOOKINGS = 700  # for each network
TURNS = 1, 2, 2, 1
START_SECONDS = 6  # for a worker to load the kernels


def run(instance, folder):
    wanted, embedded = in_booking_order(instance), Settings(database_url=None, redis_url=None)
    document, _ = read_network_file(instance.network_path, Overrides(**instance.scale))
    table = Table(f"{BOOKINGS} bookings each", "workers", "decisions a second", "accepted")
    with running_servers(folder / "data", embedded) as (_, settings):
        context = create_context(settings)
        migrate(context.engine)
        silent = replace(context, queue=HeldQueue())
        for turn, count in enumerate(TURNS):
            keys = [DayKey(f"{name}{turn}", day_ahead()) for name in ("north", "south")]
            with ExitStack() as stack:
                start_workers(stack, count, settings, folder)
                ready_at = time.monotonic() + START_SECONDS
                for name, day in keys:
                    networks.put_network(silent, name, document)
                    for booking in wanted[:BOOKINGS]:
                        bookings.book(silent, ADMINISTRATOR, name, request_of(booking, day))
                time.sleep(max(0, ready_at - time.monotonic()))
                rate = decide_all(context, keys)
            table.add(count, rate, sum(len(valid_rides(context, day, name)) for name, day in keys))
        context.engine.dispose()
    one, two = (mean(row[1] for row in table.rows if row[0] == count) for count in (1, 2))
    print(f"two workers decide {two / one:.2f} times as much as one")


def start_workers(stack, count, settings, folder):
    urls = {"RUFBUS_DATABASE_URL": settings.database_url, "RUFBUS_REDIS_URL": settings.redis_url}
    for number in range(count):
        stack.enter_context(running("worker", log=folder / f"worker{number}.log", **urls))


def decide_all(context, keys):
    """Decisions a second, from the first message to the last decision."""
    started = context.now()
    for key in keys:
        context.send_for_day("decide", key)
    eventually(lambda: not has_pending(context), seconds=200)
    with context.engine.connect() as connection:
        ended = connection.scalar(sa.select(sa.func.max(booking_tables.bookings.c.decided_at)))
    return len(keys) * BOOKINGS / (ended - started).total_seconds()
