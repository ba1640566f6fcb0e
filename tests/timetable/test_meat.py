"""Minimum expected arrivals against exhaustive evaluation and simulation."""

import math
from functools import cache

import numpy as np
import pytest

from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.timetable.decisions import DecisionGraph
from app.timetable.delays import LONG_DISTANCE, REGIONAL, Delay, DelayModel
from app.timetable.model import Mode
from app.timetable.options import Options
from app.timetable.planner import JourneyPlanner
from tests.support.delayed_travel import always_fastest, exhaustive_expected_arrivals, simulate
from tests.support.networks import DAY
from tests.support.scheduled_services import feed_of, random_case

DELAYS = DelayModel(((Mode.TRAM, Delay(0.3, 4, 6)),))


@cache
def solved_cases():
    cases = []
    for seed in range(300):
        timetable, options, days, query = random_case(seed, via=False)
        planner, alpha = JourneyPlanner(timetable), (1, 1.5, 2, 4)[seed % 4]
        found = planner.ask(*query, options).minimum_expected_arrival(DELAYS, alpha)
        if isinstance(found, DecisionGraph) and found.safe_arrival - query[2] < 4 * 3600:
            until = query[2] + int(alpha * (found.safe_arrival - query[2]))
            cases.append((planner, options, days, query, alpha, until, found))
    assert sum(len(case[-1].steps) > 2 for case in cases) > 15
    return cases


def test_the_expected_arrival_is_that_of_exhaustive_evaluation_for_each_price_of_a_transfer():
    traded = 0
    for planner, options, days, query, alpha, until, found in solved_cases():
        best = exhaustive_expected_arrivals(planner.timetable, options, DELAYS, days, query, until)
        assert found.expected_arrival == pytest.approx(best[-1], abs=1e-3, rel=0)
        needed = next(n for n, value in enumerate(best) if value - best[-1] < 1e-4)
        assert found.most_transfers == needed
        simpler = planner.ask(*query, options).minimum_expected_arrival(DELAYS, alpha, 5)
        if isinstance(simpler, DecisionGraph):
            enough = next(
                n for n, v in enumerate(best) if v - best[-1] <= 300 * (needed - n) + 1e-4
            )
            assert simpler.expected_arrival == pytest.approx(best[enough], abs=1e-3, rel=0)
            assert simpler.most_transfers == enough
            traded += enough < needed
    assert traded > 5


def test_simulated_delays_reproduce_the_expected_arrival():
    rng = np.random.default_rng(0)
    for planner, *_, found in solved_cases():
        arrivals = simulate(found, planner.timetable, DELAYS, 10_000, rng)
        assert abs(arrivals.mean() - found.expected_arrival) < 4.5 * arrivals.std() / 100
        assert all(sum(c.probability for c in s.choices) == pytest.approx(1) for s in found.steps)


def test_always_taking_the_fastest_connection_is_never_better():
    gains = []
    for planner, options, _, query, *_ in solved_cases():
        free = options._replace(max_transfers=15)
        found = planner.ask(*query, free).minimum_expected_arrival(DELAYS, alpha=100)
        fastest = always_fastest(planner, free, DELAYS, query, until=query[2] + 12 * 3600)
        gains.append(fastest - found.expected_arrival)
    assert min(gains) > -1e-3
    assert sum(1 < gain < math.inf for gain in gains) > 5


def test_a_slower_train_wins_when_the_fast_one_risks_a_long_wait():
    trips = {"F.1": "A 08:00, B 08:20", "G.1": "B 08:23, C 08:50", "G.2": "B 09:23, C 09:50"}
    slow = {"S.1": "A 08:00, C 08:58"}
    for extra, line in (({}, "F"), (slow, "S")):
        timetable = timetable_of(read_feed(feed_of(trips | extra)))
        query = JourneyPlanner(timetable).ask("A", "C", timetable.epoch(DAY) + 28_800, Options())
        found = query.minimum_expected_arrival(DelayModel())
        assert found.plan.trip_legs[0].trip.line == line
        if line == "F":
            (fallback,) = found.fallbacks(found.steps[0])
            assert fallback.probability == pytest.approx(0.35 * math.exp(-1 / 3.5))
            assert fallback.journey.trip_legs[0].trip.id == "G.2"


def test_bags_grow_for_a_line_that_runs_every_minute():
    every_minute = [
        {"trip_id": "M.1", "start_time": "08:00:00", "end_time": "20:00:00", "headway_secs": 60}
    ]
    feed = feed_of({"M.1": "A 08:00, B 08:10"}, frequencies=every_minute)
    timetable = timetable_of(read_feed(feed))
    query = JourneyPlanner(timetable).ask("A", "B", timetable.epoch(DAY), Options())
    assert query.minimum_expected_arrival(DelayModel()).plan.depart == timetable.epoch(DAY) + 28_800


def test_buffers_cover_the_share_asked_for():
    # 0.35 exp(-x / 3.5) = 0.05 at 6.8 minutes, and 0.5 exp(-x / 7) = 0.05 at 16.1.
    assert [delay.buffer(0.95) for delay in (REGIONAL, LONG_DISTANCE)] == [7 * 60, 17 * 60]
    assert [REGIONAL.buffer(share) for share in (0.5, 1)] == [0, 15 * 60]
