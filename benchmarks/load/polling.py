"""What one poll of a full day's schedule costs, with one call at a time."""

import time
from collections import defaultdict
from itertools import cycle, islice

import psutil

from benchmarks.load.operation import day_ahead, in_booking_order, operating
from benchmarks.load.traffic import percentile, require
from benchmarks.report import Table

ROUNDS, CALLS = 10, 300
SETTLE_SECONDS = 6  # for the last improvement
UNLIMITED = {"RUFBUS_ADDRESS_CALLS_PER_SECOND": "100000"}
BASELINE = "/healthz (baseline)"


def run(instance, folder):
    day = day_ahead()
    with operating(instance, folder / "data", **UNLIMITED) as operation:
        operation.fill(in_booking_order(instance), day)
        time.sleep(SETTLE_SECONDS)
        ((answers, seconds),) = operation.run(take_turns(operation, day))
    table = Table("One call at a time", "answer", "calls", "median µs", "ratio", "CPU µs", "ratio")
    figures = {
        name: (1000 * percentile(own, 50), 1e6 * seconds[name] / len(own))
        for name, own in answers.items()
    }
    for name, (median, cpu) in figures.items():
        ratios = [
            f"{own / base:.2f}" for own, base in zip((median, cpu), figures[BASELINE], strict=True)
        ]
        table.add(name, len(answers[name]), median, ratios[0], cpu, ratios[1])
    require({a.status for a in answers["unchanged schedule"]} == {304}, "a schedule changed")


async def take_turns(operation, day):
    """The answers to each kind of call, and the CPU time of all the service's processes."""
    kinds = {
        "whole schedule": lambda vehicle: operation.poll(vehicle, day, conditional=False),
        "unchanged schedule": lambda vehicle: operation.poll(vehicle, day),
        BASELINE: lambda _: operation.client.call("/healthz"),
    }
    answers, seconds = defaultdict(list), defaultdict(float)
    processes = psutil.Process(operation.served.process.pid).children
    for _ in range(ROUNDS):
        for name, call in kinds.items():
            before = cpu_seconds(processes(recursive=True))
            count = len(operation.drivers) if name == "whole schedule" else CALLS
            answers[name] += [await call(one) for one in islice(cycle(operation.drivers), count)]
            after = cpu_seconds(processes(recursive=True))
            seconds[name] += sum(spent - before.get(pid, 0) for pid, spent in after.items())
    return answers, seconds


def cpu_seconds(processes):
    return {process.pid: sum(process.cpu_times()[:2]) for process in processes}
