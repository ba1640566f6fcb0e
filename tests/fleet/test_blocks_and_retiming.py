from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from app.fleet.alternation import alternate, starting_times
from app.fleet.block_plan import efficient, links_of, measure
from app.fleet.blocking import best_blocks
from app.fleet.check import block_faults, timetable_faults
from app.fleet.exact import exact_front
from app.fleet.problem import Event, Goal, Start, Terms
from app.fleet.retiming import retime
from app.fleet.timetabling import Timetabler
from tests.support.networks import ample
from tests.support.timetables import (
    every_blocking,
    every_timetable,
    exhaustive_front,
    expense,
    random_problem,
)

both_goals = pytest.mark.parametrize("goal", Goal)


def blocked(problem, times=None):
    times = problem.given if times is None else times
    return measure(problem, times, best_blocks(problem, times), "given")


def faults(problem, times, blocks):
    return [*timetable_faults(problem, times), *block_faults(problem, times, blocks)]


def with_tightest_limit(problem):
    fewest = min(map(len, every_blocking(problem, problem.given)))
    return replace(problem, terms=replace(problem.terms, fleet_limit=fewest))


@both_goals
def test_blocks_equal_exhaustive_search(goal):
    for seed in range(40):
        problem = random_problem(seed, 7, goal, span=25)
        problem = with_tightest_limit(problem) if seed % 2 else problem
        outcome = blocked(problem)
        assert faults(problem, outcome.times, outcome.blocks) == []
        best = min(expense(problem, blocks) for blocks in every_blocking(problem, problem.given))
        assert outcome.expense == (0, best)


def test_trips_that_take_no_time_still_need_a_vehicle():
    problem = random_problem(0, 2)
    trips = [trip._replace(origin=0, destination=0) for trip in problem.trips]
    problem = replace(problem, events=[Event(60, 60, 60)] * 4, trips=trips, terms=Terms(0))
    assert list(block_faults(problem, problem.given, blocked(problem).blocks)) == []


def test_the_timetable_for_fixed_blocks_equals_exhaustive_search():
    for seed in range(15):
        problem = random_problem(seed, 4)
        blocks = blocked(problem).blocks
        outcome = measure(problem, Timetabler(problem).best(links_of(blocks)), blocks, "")
        assert faults(problem, outcome.times, blocks) == []
        assert outcome.passenger_seconds == min(
            seconds for at, seconds in every_timetable(problem) if not faults(problem, at, blocks)
        )


@both_goals
def test_the_exact_models_equal_exhaustive_search(goal):
    points = 0
    for seed in range(25):
        problem = random_problem(seed, 5, goal)
        problem = with_tightest_limit(problem) if seed % 3 == 0 else problem
        outcomes, proven = exact_front(Timetabler(problem), lambda: True)
        front = efficient(outcomes)
        assert proven
        assert [(o.passenger_seconds, o.expense[1]) for o in front] == exhaustive_front(problem)
        assert not any(faults(problem, o.times, o.blocks) for o in front)
        points += len(front)
    assert points > 30  # several of the 25 cases had a trade-off to find


def test_an_exact_model_that_is_stopped_claims_no_proof():
    assert exact_front(Timetabler(random_problem(0, 5)), lambda: False) == ([], False)


@both_goals
@pytest.mark.parametrize("start", Start)
def test_no_step_of_the_heuristic_worsens_either_objective(goal, start):
    gains = 0
    for seed in range(10):
        problem = random_problem(seed, 16, goal, reach=3, span=40)
        timetabler = Timetabler(problem)
        first = blocked(problem, starting_times(timetabler, start, np.random.default_rng(seed)))
        for before, after in pairwise([first, *alternate(timetabler, first)]):
            assert after.passenger_seconds <= before.passenger_seconds
            assert after.expense <= before.expense
            assert faults(problem, after.times, after.blocks) == []
            gains += after.passenger_seconds < before.passenger_seconds
    assert gains or start is Start.OPTIMAL


@both_goals
def test_retiming_saves_and_is_never_worse_than_the_given_times(goal):
    savings = 0
    for seed in range(3):
        problem = random_problem(seed, 16, goal, reach=3, span=40)
        given = blocked(problem)
        front = retime(problem, given, ample(), starts=[Start.OPTIMAL]).front
        assert not any(faults(problem, o.times, o.blocks) for o in front)
        savings += front[-1].expense < given.expense
        assert any(
            o.expense <= given.expense and o.passenger_seconds <= given.passenger_seconds
            for o in front
        )
    assert savings >= 2


def test_the_check_finds_each_kind_of_fault():
    problem = random_problem(1, 5)
    times, blocks = problem.given, blocked(problem).blocks
    late = times + np.eye(len(times), dtype=int)[3] * 120
    strict = replace(problem, terms=Terms(deadheads=False, fleet_limit=1))
    assert faults(problem, times, blocks) == []
    assert "event 3 may not move" in str(faults(problem, late, blocks))
    assert "activity 1 may not last" in str(faults(problem, late, blocks))
    assert "driven 0 times" in str(faults(problem, times, blocks[1:]))
    assert "driven 2 times" in str(faults(problem, times, (*blocks, (0,))))
    assert "cannot be reached" in str(faults(problem, times, ((0, 1, 2, 3, 4),)))
    assert "needs an empty run" in str(faults(strict, times, ((0, 1, 2, 3, 4),)))
    assert "too many" in str(faults(strict, times, blocks))
