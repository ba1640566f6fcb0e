"""Bookings for a day that is being driven, beside the same bookings without any report."""

import time
from datetime import datetime
from zoneinfo import ZoneInfo

from app.store.day import plans
from benchmarks.load.morning import book_at_dawn, zone_at_noon
from benchmarks.load.operation import in_booking_order, operating, valid_rides, with_status
from benchmarks.load.staff import PATIENCE_SECONDS, Fleet, watch_as_dispatcher
from benchmarks.load.traffic import NO_ANSWER, TIME_COLUMNS, add_times, percentile, require
from benchmarks.report import Table
from tests.support.processes import eventually

RIDES, SECONDS = 1000, 48
BOOKINGS_PER_SECOND, DELAYS_PER_SECOND = 3, 2
AFTERNOON = 14 * 3600
WARM_UP_BOOKINGS, SETTLE_SECONDS = 2, 3


def run(instance, folder):
    zone, wanted = zone_at_noon(), in_booking_order(instance)
    today = datetime.now(ZoneInfo(zone)).date()
    later = [booking for booking in wanted if booking.depart_after >= AFTERNOON]
    live = later[-(BOOKINGS_PER_SECOND * SECONDS + WARM_UP_BOOKINGS) :]
    earlier, medians = [booking for booking in wanted if booking not in live], []
    with operating(instance, folder / "data") as operation:
        # The baseline comes first: a fleet that stopped reporting would keep the worker busy.
        for network, reporting in (("quiet", False), ("driven", True)):
            operation.add_network(network, timezone=zone)
            rides = book_at_dawn(operation.context, network, today, earlier, RIDES)
            title = f"{rides} rides today, " + (
                "with reports" if reporting else "without (baseline)"
            )
            medians.append(work_day(operation, network, today, live, title, reporting=reporting))
        lines = operation.served.log.read_text().splitlines()
    errors = [line for line in lines if '"level": "error"' in line or " ERROR " in line]
    require(not errors, f"the log holds {len(errors)} errors: {errors[:1]}")
    print(f"\nthe median booking takes {medians[1] / medians[0]:.2f} times as long with reports")


def work_day(operation, network, today, live, title, *, reporting):
    """Print the times of one run, and return that of the median booking."""
    fleet = Fleet(operation, network)
    if reporting:
        report_the_morning(operation, fleet)
    operation.run(operation.book(live[:WARM_UP_BOOKINGS], today, 0, network=network))
    time.sleep(SETTLE_SECONDS)
    operation.run(*(driver.poll() for driver in fleet.drivers))
    booked, polls, page, heard = operation.run(
        operation.book(live[WARM_UP_BOOKINGS:], today, SECONDS, network=network),
        fleet.work(SECONDS, reporting=reporting),
        watch_as_dispatcher(operation, network, SECONDS),
        fleet.report_delays(SECONDS, DELAYS_PER_SECOND * reporting),
    )
    answers = {
        "booking": booked,
        "schedule": polls,
        "dispatcher's page": page,
        "tap": fleet.taps,
        "position": fleet.positions,
        "delay": fleet.delays,
    }
    table = Table(title, *TIME_COLUMNS)
    for name, own in answers.items():
        add_times(table, name, own)
    add_times(table, "delay, until in the stream", heard)
    failures = {one.status for own in answers.values() for one in own} - {200, 201, 202, 304}
    require(not failures, f"calls were answered with {failures}")
    operation.await_decisions()
    valid_rides(operation.context, today, network)
    accepted = sum(one.json()["status"] == "accepted" for one in booked)
    print(f"the plan is valid; {accepted} of {len(booked)} bookings were accepted at once")
    if unheard := with_status(heard, NO_ANSWER):
        print(f"{len(unheard)} delays did not show within {PATIENCE_SECONDS} s, and count as that")
    return percentile(booked, 50)


def report_the_morning(operation, fleet):
    """Every driver sends the taps of the day so far, and they are applied."""
    (answers,) = operation.run(_one_by_one(fleet.drivers))
    require({one.status for one in answers if one} == {200}, "the morning's reports were refused")

    def is_applied():
        with operation.context.engine.connect() as connection:
            return not plans.days_to_recover(connection, operation.context.now())

    eventually(is_applied)


async def _one_by_one(drivers):
    return [await driver.report_the_morning() for driver in drivers]
