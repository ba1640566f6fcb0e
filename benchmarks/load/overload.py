"""Far more bookings than the worker can decide, or the fleet can carry."""

import time
from collections import Counter
from itertools import cycle, islice

import sqlalchemy as sa

from app.store.booking.booking_tables import bookings
from benchmarks.load.operation import (
    NETWORK,
    day_ahead,
    in_booking_order,
    operating,
    valid_rides,
    with_status,
)
from benchmarks.load.traffic import TIME_COLUMNS, add_times, require
from benchmarks.report import Table

PER_SECOND, SECONDS, WAIT_SECONDS = 150, 20, 2
NEIGHBOUR = "neighbour"


def run(instance, folder):
    wanted, day = in_booking_order(instance), day_ahead()
    flood = list(islice(cycle(wanted), PER_SECOND * SECONDS))
    with operating(instance, folder / "data") as operation:
        operation.add_network(NEIGHBOUR)
        (calm,) = operation.run(operation.book(wanted[:20], day, 2, network=NEIGHBOUR))
        booked, polls, probes = operation.run(
            operation.book(flood, day, SECONDS, WAIT_SECONDS),
            operation.poll_each_second(day, SECONDS),
            operation.probe("/readyz", SECONDS, per_second=1),
        )
        ended = time.monotonic()
        (beside,) = operation.run(operation.book(wanted[20:40], day, 10, network=NEIGHBOUR))
        operation.await_decisions()
        drained = time.monotonic() - ended
        with operation.context.engine.connect() as connection:
            query = sa.select(bookings.c.id, bookings.c.status).filter_by(network_id=NETWORK)
            stored = dict(connection.execute(query).all())
        rides = valid_rides(operation.context, day)
    table = Table(f"{PER_SECOND} bookings a second for {SECONDS} s", *TIME_COLUMNS)
    for status in sorted({answer.status for answer in booked}):
        add_times(table, f"booking, {status}", with_status(booked, status))
    add_times(table, "schedule", polls)
    add_times(table, "/readyz", probes)
    add_times(table, "other network, in backlog", beside)
    add_times(table, "other network (baseline)", calm)
    errors = {a.status for a in booked} - {201, 202, 429}
    errors |= {a.status for a in polls + probes + beside} - {200, 201, 304}
    require(not errors, f"calls were answered with {errors}")
    require(all("retry-after" in a.headers for a in with_status(booked, 429)), "no Retry-After")
    taken = {answer.json()["id"] for answer in with_status(booked, 201, 202)}
    require(taken == stored.keys(), "what is stored is not what was acknowledged")
    outcomes = dict(Counter(stored.values()))
    print(f"all were decided {drained:.0f} s later: {outcomes}; a valid plan of {len(rides)} rides")
