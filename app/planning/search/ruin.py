"""Picks the rides that one iteration takes out, and the waiting rides that it tries to add."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.jit import inline_kernel, kernel
from app.planning.search.arcs import drive_seconds
from app.planning.search.arrays import (
    END,
    MAX_PICKS,
    NEVER,
    NONE,
    START,
    Journal,
    Problem,
    Record,
    Records,
    Scratch,
    State,
)
from app.planning.search.timing import relax_times
from app.planning.search.tours import empty_gap, leg_of, remove_ride, seek, swap_tails, tour_of

MIN_REMOVED = 2
MAX_STRING = 8
MAX_WAITING = 10
OTHER_LINE_SECONDS = 300  # a vehicle on another line counts as so much further away


class Ruin(NamedTuple):
    """What an iteration takes out, and the chances of its variants."""

    most_removed: int = 15
    around_unserved: float = 0.3
    neighbours: float = 0.2  # rides that start at about one time, not strings of a tour
    one_line: float = 0.3
    trade_tails: float = 0.15
    waiting_first: float = 0.5  # that unserved rides are inserted before the removed ones


@inline_kernel
def below(count: int) -> int:
    return int(np.random.random() * count)


@inline_kernel
def pick(problem: Problem, state: State, journal: Journal, scratch: Scratch, index: int) -> None:
    ride, counters = state.rides[index], journal.counters[0]
    if counters.picks == MAX_PICKS - 1 or ride.locked == problem.journeys[ride.journey].size:
        return
    for entry in range(counters.picks):
        if scratch.picks[entry].ride == index:
            return
    picked = scratch.picks[counters.picks]
    picked.ride, picked.journey, picked.served = index, ride.journey, ride.served
    counters.picks += 1


@inline_kernel
def _some_leg(problem: Problem, ride: Record) -> Record:
    journey = ride.journey + 0
    if not ride.served or np.random.random() < 0.2:
        journey = ride.first_journey + below(ride.journey_count)
    return problem.legs[leg_of(problem, journey, below(problem.journeys[journey].size))]


@inline_kernel
def _some_time(ride: Record, leg: Record) -> int:
    """A moment at which the ride could be on the leg."""
    opens = ride.opens + leg.before
    return opens + below(max(1, ride.deadline - leg.after - opens))


@inline_kernel
def _some_tour_near(
    problem: Problem, events: Records, scratch: Scratch, leg: Record, time: int, but: int
) -> int:
    """The nearest of some tours that may serve the leg. NONE if all of them were `but`."""
    line, nearest, least = problem.lines[leg.line], NONE, NEVER
    for _ in range(line.samples):
        tour = tour_of(problem, line, below(line.tour_count))
        if tour == but:
            continue
        if line.samples == 1:
            return tour
        event = events[events[seek(events, scratch, tour, time)].next]
        seconds = drive_seconds(problem, line, leg.board_place, event.place)
        seconds += 0 if event.line == leg.line else OTHER_LINE_SECONDS
        if seconds < least:
            nearest, least = tour, seconds
    return nearest


@kernel
def _pick_strings(
    problem: Problem,
    state: State,
    journal: Journal,
    scratch: Scratch,
    seed: int,
    count: int,
    one_line: bool,
) -> None:
    """Pick the rides of consecutive events, on the lines that the picked rides could use."""
    events, counters = state.events, journal.counters[0]
    ride = state.rides[seed]
    leg = _some_leg(problem, ride)
    for _ in range(2 * count):
        line = problem.lines[leg.line]
        if line.tour_count:
            time = _some_time(ride, leg)
            tour = _some_tour_near(problem, events, scratch, leg, time, NONE)
            index, length = seek(events, scratch, tour, time), 1 + below(MAX_STRING)
            for _ in range(below(length)):
                index = index if events[index].kind == START else events[index].prev
            for _ in range(length):
                index = events[index].next
                if events[index].kind == END or counters.picks >= count:
                    break
                pick(problem, state, journal, scratch, events[index].ride)
        if counters.picks >= count:
            return
        if not one_line:
            follow = counters.picks > 0 and np.random.random() < 0.5
            ride = state.rides[scratch.picks[below(counters.picks)].ride if follow else seed]
            leg = _some_leg(problem, ride)


@kernel
def _pick_waiting(
    problem: Problem, state: State, journal: Journal, scratch: Scratch, pool: NDArray[np.int32]
) -> None:
    """Add unserved rides that overlap the picked ones in time."""
    counters, rides = journal.counters[0], state.rides
    if counters.picks == 0:
        return
    opens, deadline = rides[scratch.picks[0].ride].opens, rides[scratch.picks[0].ride].deadline
    for entry in range(1, counters.picks):
        opens = min(opens, rides[scratch.picks[entry].ride].opens)
        deadline = max(deadline, rides[scratch.picks[entry].ride].deadline)
    first, seen = counters.picks + 0, 0
    for index in pool:
        if rides[index].served or rides[index].opens > deadline or rides[index].deadline < opens:
            continue
        seen += 1
        if counters.picks - first == MAX_WAITING:  # keep a fair sample
            slot = below(seen)
            if slot >= MAX_WAITING:
                continue
            counters.picks -= 1
            scratch.picks[first + slot] = scratch.picks[counters.picks]
        pick(problem, state, journal, scratch, index)


@inline_kernel
def _choose_seed(state: State, pool: NDArray[np.int32], unserved: int, chance: float) -> int:
    """A place in the pool: with the given chance, that of an unserved ride."""
    if unserved and np.random.random() < chance:
        left = below(unserved)
        for place in range(len(pool)):
            if not state.rides[pool[place]].served:
                if left == 0:
                    return place
                left -= 1
    return below(len(pool))


@kernel
def _trade_tails(
    problem: Problem, state: State, journal: Journal, scratch: Scratch, ride: Record
) -> None:
    leg = _some_leg(problem, ride)
    line, time = problem.lines[leg.line], _some_time(ride, leg)
    if line.tour_count < 2:
        return
    one, other = _some_tour_near(problem, state.events, scratch, leg, time, NONE), NONE
    while other == NONE:
        other = _some_tour_near(problem, state.events, scratch, leg, time, one)
    if problem.tours[one].fleet == problem.tours[other].fleet:
        cut = empty_gap(state.events, scratch, one, time)
        other_cut = empty_gap(state.events, scratch, other, time)
        swap_tails(problem, state.events, journal, cut, other_cut)


@kernel
def remove_related_rides(
    problem: Problem,
    state: State,
    journal: Journal,
    scratch: Scratch,
    pool: NDArray[np.int32],
    ruin: Ruin,
) -> bool:
    """Fill the picks and take them out. False when the tours that are left break a rule.

    `pool` holds the rides that the search is about, in order of time.
    """
    counters = journal.counters[0]
    counters.picks = 0
    place = _choose_seed(state, pool, counters.unserved, ruin.around_unserved)
    seed, count = pool[place], MIN_REMOVED + below(ruin.most_removed - MIN_REMOVED + 1)
    pick(problem, state, journal, scratch, seed)
    if np.random.random() < ruin.neighbours:
        for _ in range(count):
            neighbour = place + below(2 * count + 1) - count
            if neighbour > NONE and neighbour < len(pool):
                pick(problem, state, journal, scratch, pool[neighbour])
    else:
        one_line = np.random.random() < ruin.one_line
        _pick_strings(problem, state, journal, scratch, seed, count, one_line)
    if counters.unserved:
        _pick_waiting(problem, state, journal, scratch, pool)
    for entry in range(counters.picks):
        if scratch.picks[entry].served:
            remove_ride(problem, state, journal, scratch.picks[entry].ride)
    if np.random.random() < ruin.trade_tails:
        _trade_tails(problem, state, journal, scratch, state.rides[seed])
    return relax_times(state.events, journal)
