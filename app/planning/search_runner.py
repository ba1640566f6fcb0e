"""Runs the annealing against a deadline, on as many threads as it is given."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.planning.budget import Deadline, Effort
from app.planning.model import Model, Score
from app.planning.search.annealing import Round, anneal
from app.planning.search.arrays import State, new_journal, new_scratch
from app.planning.search.ruin import Ruin

ROUND_SECONDS = 0.01
FIRST_ROUND = 16
COUNTED_ROUND = 50


@dataclass(frozen=True)
class Cooling:
    """Temperatures and penalties are multiples of the cost of a typical ride."""

    first_temperature: float
    last_temperature: float
    penalty: float = 6.0
    ruin: Ruin = field(default_factory=Ruin)
    pressure: float = 0.0
    until_all_served: bool = False
    keep_served: bool = False


# Fitting more rides in takes a heat at which the plan is far too long, so it is a phase of its own.
SERVE_MORE = Cooling(
    3.0,
    0.9,
    ruin=Ruin(
        11, around_unserved=0.6, neighbours=0.4, one_line=0.4, trade_tails=0.3, waiting_first=0.9
    ),
    pressure=0.0005,
    until_all_served=True,
)
SHORTEN = Cooling(0.9, 0.18, ruin=Ruin(around_unserved=0.15, neighbours=0.4))
POLISH = Cooling(0.15, 0.01, keep_served=True)
# Rides push each other out in a chain, and one that stays out grows ever more urgent.
MAKE_ROOM = Cooling(
    1.0,
    1.0,
    penalty=12.0,
    ruin=Ruin(
        7, around_unserved=0.8, neighbours=0.6, one_line=0.6, trade_tails=0.5, waiting_first=0.95
    ),
    pressure=0.03,
    until_all_served=True,
)

Progress = Callable[[Score], None]


@dataclass(frozen=True)
class SearchResult:
    state: State
    score: Score
    iterations: int
    last: State  # where the annealing ended, which may be better in parts


def search(
    model: Model,
    pool: NDArray[np.int32],
    deadline: Deadline,
    effort: Effort,
    cooling: Cooling,
    progress: Progress | None = None,
) -> int:
    """Leave the best solution found in the model. Returns the iterations of all threads.

    `pool` holds the rides to search around, in order of time. Only its unserved ones are tried.
    """
    results = search_threads(model, pool, deadline, effort, cooling, progress)
    return sum(result.iterations for result in results)


def search_threads(
    model: Model,
    pool: NDArray[np.int32],
    deadline: Deadline,
    effort: Effort,
    cooling: Cooling,
    progress: Progress | None = None,
) -> list[SearchResult]:
    """Like `search`, but returns what each thread found."""
    if not len(pool) or not deadline.left():
        return []
    scale = model.typical_cost(pool)
    model.state.rides["penalty"] = cooling.penalty * scale
    run = _Run(model, pool, deadline, effort, cooling, scale, model.score(), progress)
    with ThreadPoolExecutor(max(1, effort.threads - 1)) as executor:
        others = [executor.submit(run.anneal, thread) for thread in range(1, effort.threads)]
        results = [run.anneal(0), *(other.result() for other in others)]
    model.state.restore(min(results, key=lambda result: result.score).state)
    return results


@dataclass
class _Run:
    model: Model
    pool: NDArray[np.int32]
    deadline: Deadline
    effort: Effort
    cooling: Cooling
    scale: float
    start: Score
    progress: Progress | None
    finished: bool = False

    def anneal(self, thread: int) -> SearchResult:
        problem, cooling, limit = self.model.problem, self.cooling, self.effort.iterations
        state, best = self.model.state.copy(), self.model.state.copy()
        journal, scratch = new_journal(len(state.events)), new_scratch(len(problem.tours))
        counters = journal.counters[0]
        for name, value in self.start._asdict().items():
            counters[name] = counters[f"best_{name}"] = value
        seeds = random.Random(f"{self.effort.seed}/{thread}")
        seconds, score, done, size = self.deadline.left(), self.start, 0, FIRST_ROUND
        while not self.finished and (left := self.deadline.left()) and done != limit:
            if limit:
                size = min(COUNTED_ROUND, limit - done)
            elapsed = done / limit if limit else 1 - left / seconds
            ratio = cooling.last_temperature / cooling.first_temperature
            batch = Round(
                iterations=size,
                seed=seeds.getrandbits(31),
                temperature=self.scale * cooling.first_temperature * ratio**elapsed,
                ruin=cooling.ruin,
                pressure=self.scale * cooling.pressure,
                until_all_served=cooling.until_all_served,
                keep_served=cooling.keep_served,
            )
            done += anneal(problem, state, best, journal, scratch, self.pool, batch)
            score = Score(*(counters[f"best_{name}"].item() for name in Score._fields))
            if cooling.until_all_served and score.unserved == 0:
                self.finished = not limit  # a counted run must not depend on the other threads
                break
            if self.progress and thread == 0:
                self.progress(score)
            left = self.deadline.left()
            rate = done / max(seconds - left, 1e-6)
            size = max(1, int(rate * min(ROUND_SECONDS, seconds / 20, left)))
        return SearchResult(best, score, done, state)
