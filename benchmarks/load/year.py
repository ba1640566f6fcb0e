"""Two services take the same traffic in turns. One of them has a year of history."""

import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from app.services.admin.metrics import tally_past_days
from benchmarks.load import history
from benchmarks.load.operation import (
    day_ahead,
    in_booking_order,
    operating,
    valid_rides,
    with_status,
)
from benchmarks.load.steady import PER_SECOND
from benchmarks.load.traffic import percentile, require
from benchmarks.report import Table
from workers.broker import PERIODIC_SECONDS

ROUNDS, SECONDS = 4, 5
PAUSE_SECONDS = 4  # so that one service's improvement is over before the other's turn
STATISTICS_SECONDS = 12  # Postgres may hold its counts back for ten
ROWS_READ = """
SELECT (SELECT sum(seq_tup_read) FROM pg_stat_user_tables)
     + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes)
"""


def run(instance, folder):
    wanted, today = in_booking_order(instance), day_ahead(-2)
    with operating(instance, folder / "new") as new, operating(instance, folder / "old") as old:
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda one: one.fill(wanted, day_ahead()), (new, old)))
        counts = history.add_a_year(old.context.engine, day_ahead(), today)
        valid_rides(old.context, today - timedelta(history.DAYS))
        for operation in (new, old):
            tally_past_days(operation.context)
            history.settle(operation.context.engine)
        read = rows_read_by_periodic_tasks(new, old)
        answers = {new: defaultdict(list), old: defaultdict(list)}
        for number in range(ROUNDS):
            for operation in (old, new) if number % 2 else (new, old):
                for name, own in take_turn(operation, wanted, number).items():
                    answers[operation][name] += own
    title = ", ".join(f"{count:,} {name}" for name, count in counts.items())
    table = Table(f"A year: {title}", "median ms", "calls", "a day (baseline)", "a year", "ratio")
    for name, own in answers[old].items():
        baseline, median = percentile(answers[new][name], 50), percentile(own, 50)
        table.add(name, len(own), f"{baseline:.2f}", f"{median:.2f}", f"{median / baseline:.2f}")
    table.add("rows read by periodic tasks", "", *read)


def take_turn(operation, wanted, number):
    """Bookings and polls for a new day. Then polls of the full one."""
    day, count = day_ahead(1 + number), PER_SECOND * SECONDS
    booked, polls = operation.run(
        operation.book(wanted[number * count :][:count], day, SECONDS),
        operation.poll_each_second(day, SECONDS),
    )
    require(with_status(booked, 201) == booked, "a booking was not decided")
    require(with_status(polls, 200, 304) == polls, "a poll failed")
    time.sleep(PAUSE_SECONDS)

    async def poll_all(conditional):
        turns = list(operation.drivers) * 2
        return [await operation.poll(one, day_ahead(), conditional=conditional) for one in turns]

    return {
        "booking": booked,
        "poll among the bookings": polls,
        "whole schedule": operation.run(poll_all(conditional=False))[0],
        "unchanged schedule": operation.run(poll_all(conditional=True))[0],
    }


def rows_read_by_periodic_tasks(*operations):
    """While each of them runs at least once, and the metrics are read."""

    def rows_read(operation):
        with operation.context.engine.connect() as connection:
            return int(connection.exec_driver_sql(ROWS_READ).scalar())

    time.sleep(STATISTICS_SECONDS)
    before = [rows_read(operation) for operation in operations]
    for operation in operations:
        operation.operator.get("/metrics").raise_for_status()
        for task in PERIODIC_SECONDS:
            operation.context.queue.send(task)
    time.sleep(STATISTICS_SECONDS)
    return [rows_read(one) - count for one, count in zip(operations, before, strict=True)]
