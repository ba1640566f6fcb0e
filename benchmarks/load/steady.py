"""Twenty bookings a second for a minute, while every driver polls every second."""

import time

from app.planning.budget import Deadline, Effort
from app.planning.day_planner import DayPlanner
from app.planning.routes.router import Router
from benchmarks.http_latency import check_served_plan
from benchmarks.load.operation import NETWORK, day_ahead, in_booking_order, operating, with_status
from benchmarks.load.traffic import TIME_COLUMNS, add_times, require
from benchmarks.report import Table

PER_SECOND, SECONDS = 20, 60


def run(instance, folder):
    wanted, day = in_booking_order(instance)[: PER_SECOND * SECONDS], day_ahead()
    with operating(instance, folder / "data") as operation:
        booked, polls, probes = operation.run(
            operation.book(wanted, day, SECONDS),
            operation.poll_each_second(day, SECONDS),
            operation.probe("/healthz", SECONDS),
        )
        plan = operation.operator.get(f"/v1/networks/{NETWORK}/plans/{day}").json()
    title = f"{len(wanted)} bookings in {SECONDS} s, and {len(operation.drivers)} drivers polling"
    table = Table(title, *TIME_COLUMNS)
    add_times(table, "booking", booked)
    add_times(table, "booking, last quarter", booked[-len(booked) // 4 :])
    add_times(table, "changed schedule", with_status(polls, 200))
    add_times(table, "unchanged schedule", with_status(polls, 304))
    add_times(table, "/healthz (baseline)", probes)
    errors = {a.status for a in booked} - {201} | {a.status for a in polls + probes} - {200, 304}
    require(not errors, f"calls were answered with {errors}")
    shown = [answer.json() for answer in booked]
    names = {one["id"]: booking.id for one, booking in zip(shown, wanted, strict=True)}
    accepted = check_served_plan(instance, plan, names).accepted
    require(accepted == sum(one["status"] == "accepted" for one in shown), "a ride was lost")
    baseline = accepted_by_insertion(instance.load()[0], wanted, day)
    print(f"no errors; the plan is valid; {accepted} accepted, and {baseline} by insertion alone")


def accepted_by_insertion(network, wanted, day):
    planner = DayPlanner(Router(network), network.duties(day))
    for booking in wanted:
        planner.decide(booking, Deadline.after(0, time.monotonic), Effort())
    return len(planner.rides)
