"""Ruin and recreate under simulated annealing. The lexicographic best solution is kept."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.jit import entry_kernel, inline_kernel, kernel
from app.planning.search.arrays import MAX_PICKS, Journal, Problem, Record, Scratch, State
from app.planning.search.insertion import Attempt, insert_ride
from app.planning.search.journal import forget, roll_back
from app.planning.search.ruin import Ruin, below, remove_related_rides

SKIP_CHANCE = 0.01
BOLD_SKIP_CHANCE, BOLD_SHARE = 0.25, 0.1
CONFIRMATIONS = 4
EPSILON = 1e-7


class Round(NamedTuple):
    """A batch of iterations at one temperature."""

    iterations: int
    seed: int
    temperature: float
    ruin: Ruin
    pressure: float  # added to the penalty of a ride each time that it stays out
    until_all_served: bool
    keep_served: bool  # never pass through a solution that drops a ride


@kernel
def _order_picks(state: State, journal: Journal, scratch: Scratch, ruin: Ruin) -> None:
    picks, count = scratch.picks, journal.counters[0].picks
    style, waiting_first = below(6), np.random.random() < ruin.waiting_first
    for entry in range(count):
        ride, order = state.rides[picks[entry].ride], np.random.random()
        if style == 0:
            order += ride.opens
        elif style == 1:
            order -= ride.deadline
        elif style == 2:
            order -= ride.limit
        elif style == 3:
            order += ride.limit
        if not picks[entry].served:
            order += -1e9 if waiting_first and np.random.random() < ruin.waiting_first else 1e9
        picks[entry].order = order
        picks[MAX_PICKS - 1] = picks[entry]
        slot = entry
        while slot > 0 and picks[slot - 1].order > order:
            picks[slot] = picks[slot - 1]
            slot -= 1
        picks[slot] = picks[MAX_PICKS - 1]


@kernel
def _recreate(
    problem: Problem, state: State, journal: Journal, scratch: Scratch, limit: float, batch: Round
) -> bool:
    """Insert the picks. Gives up as soon as the result can be neither accepted nor the best."""
    counters, unserved = journal.counters[0], journal.counters[0].unserved + 0
    for entry in range(counters.picks):
        if not scratch.picks[entry].served:
            limit += state.rides[scratch.picks[entry].ride].penalty
            unserved -= 1
    bold = np.random.random() < BOLD_SHARE
    skip_chance = BOLD_SKIP_CHANCE if bold else SKIP_CHANCE
    for entry in range(counters.picks):
        index = scratch.picks[entry].ride
        record_in_reach = unserved < counters.best_unserved
        most_cost = np.inf if record_in_reach else limit - counters.cost
        attempt = Attempt(most_cost, skip_chance, CONFIRMATIONS, not bold)
        if not insert_ride(problem, state, journal, scratch, index, attempt):
            if batch.keep_served:
                return False
            limit -= state.rides[index].penalty
            unserved += 1
        if counters.cost > limit and unserved >= counters.best_unserved:
            return False
    return True


@inline_kernel
def _is_best(counters: Record) -> bool:
    if counters.missing != counters.best_missing:
        return counters.missing < counters.best_missing
    if counters.unserved != counters.best_unserved:
        return counters.unserved < counters.best_unserved
    return counters.cost < counters.best_cost - EPSILON


@kernel
def _keep_as_best(state: State, best: State, counters: Record) -> None:
    counters.best_missing, counters.best_unserved = counters.missing, counters.unserved
    counters.best_cost = counters.cost
    for index in range(len(state.events)):
        best.events[index] = state.events[index]
    for index in range(len(state.rides)):
        best.rides[index] = state.rides[index]


@entry_kernel
def anneal(
    problem: Problem,
    state: State,
    best: State,
    journal: Journal,
    scratch: Scratch,
    pool: NDArray[np.int32],
    batch: Round,
) -> int:
    """Run one round. The journal's counters describe `state` and `best`. Returns the iterations."""
    np.random.seed(batch.seed)
    counters = journal.counters[0]
    for iteration in range(batch.iterations):
        if batch.until_all_served and counters.best_unserved == 0:
            return iteration
        forget(journal)
        cost = counters.cost
        limit = cost - batch.temperature * np.log(1.0 - np.random.random())
        accepted = remove_related_rides(problem, state, journal, scratch, pool, batch.ruin)
        if accepted:
            _order_picks(state, journal, scratch, batch.ruin)
            accepted = _recreate(problem, state, journal, scratch, limit, batch)
        if not accepted:
            roll_back(state.events, journal, 0)
            counters.cost = cost
        for entry in range(counters.picks):
            picked = scratch.picks[entry]
            ride = state.rides[picked.ride]
            if not accepted:
                ride.journey, ride.served = picked.journey, picked.served
            counters.unserved += picked.served - ride.served
            counters.missing += (picked.served - ride.served) * ride.required
            ride.penalty += 0.0 if ride.served else batch.pressure
        if accepted and _is_best(counters):
            _keep_as_best(state, best, counters)
    return batch.iterations
