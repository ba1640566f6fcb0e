"""The share of promises kept under delays, with and without replanning and a transfer buffer."""

import time
from collections import Counter
from dataclasses import replace
from itertools import product

from app.domain.times import HOUR
from app.formats.network.network_builder import build_network
from app.planning.budget import Effort, Method
from app.planning.disrupted_replay import DisruptedReplay, Disruptions
from app.planning.recovery.recover import Response
from app.planning.routes.router import Router
from app.services.demo.network import demo_document
from app.simulation.demand import Demand, generate_demand
from workers.kernels import compile_kernels

DAYS, REQUESTS, BUFFERS = 5, 100, (0, 180)
MISHAPS = Disruptions(delays_per_hour=1, delay_seconds=300, cancelled=0.1, no_shows=0.05)


def run(buffer: int, response: Response) -> Counter[str]:
    network = build_network(demo_document())
    duties, totals = network.duties(network.busiest_day()), Counter[str]()
    plain = Router(network)
    router = Router(replace(network, rules=replace(network.rules, transfer_buffer_seconds=buffer)))
    for seed in range(DAYS):
        demand = Demand(REQUESTS, seed=seed, start=7 * HOUR, end=19 * HOUR, window=0)
        bookings = generate_demand(plain, duties, demand)
        disruptions, effort = replace(MISHAPS, response=response), Effort(Method.SEARCH, seed)
        outcome = DisruptedReplay(router, duties, disruptions, 0, effort, time.process_time).run(
            bookings
        )
        totals.update(
            rides=len(outcome.situation.rides),
            kept=outcome.kept,
            late=len(outcome.late),
            left_out=len(outcome.left_out),
            late_seconds=sum(outcome.late.values()),
            delays=outcome.delays,
        )
    return totals


def main() -> None:
    compile_kernels()
    print("| Buffer | On a delay | Rides | Kept | Late | Left out | Minutes late in all | CPU s |")
    print("|---|---|---|---|---|---|---|---|")
    for buffer, response in product(BUFFERS, Response):
        started = time.process_time()
        totals = run(buffer, response)
        print(
            f"| {buffer} s | `{response}` | {totals['rides']} "
            f"| {totals['kept'] / totals['rides']:.1%} | {totals['late']} | {totals['left_out']} "
            f"| {totals['late_seconds'] / 60:.0f} | {time.process_time() - started:.1f} |"
        )


if __name__ == "__main__":
    main()
