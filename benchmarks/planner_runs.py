"""One run of the planner on one file, judged by the benchmark folder's own checker."""

import time
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from app.cli.scenario import usable_cores
from app.formats.plan_file import plan_document
from app.planning.budget import Deadline, Effort, Method
from app.planning.offline import solve
from app.planning.replay import replay, with_notice
from app.planning.routes.router import Router


class Run(NamedTuple):
    accepted: int
    km: float
    seconds: float
    optimal: bool = False
    iterations: int = 0
    median_ms: float = 0


def offline(instance, seconds, method=Method.AUTO, threads=None, **shares):
    network, bookings = instance.load()
    effort, duties = (
        Effort(method, threads=threads or usable_cores(), **shares),
        network.duties(network.busiest_day()),
    )
    started = time.monotonic()
    solution = solve(
        Router(network), duties, bookings, Deadline.after(seconds, time.monotonic), effort
    )
    took = time.monotonic() - started
    verdict = instance.check(plan_document(network, solution.plan))
    return Run(verdict.accepted, verdict.km, took, solution.optimal, solution.iterations)


def replayed(network, bookings, budget, method=Method.AUTO):
    effort, duties = Effort(method, threads=usable_cores()), network.duties(network.busiest_day())
    result = replay(Router(network), duties, bookings, budget, effort, time.monotonic)
    return result, 1000 * median(answer.seconds for answer in result.answers)


def live(instance, budget, method=Method.AUTO, notice_minutes=None, **rules):
    network, bookings = instance.load()
    network, started = replace(network, rules=replace(network.rules, **rules)), time.monotonic()
    if notice_minutes is not None:
        bookings = with_notice(Router(network), bookings, 60 * notice_minutes)
    result, median_ms = replayed(network, bookings, budget, method)
    booked = {booking.id: booking.booked_at for booking in bookings}
    verdict = instance.check(plan_document(network, result.plan), booked=booked)
    return Run(verdict.accepted, verdict.km, time.monotonic() - started, median_ms=median_ms)
