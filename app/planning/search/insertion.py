"""Inserts a ride: combines its legs' positions, and confirms the cheapest by propagation."""

from typing import NamedTuple

import numpy as np

from app.jit import inline_kernel, kernel
from app.planning.search.arcs import people
from app.planning.search.arrays import NONE, Journal, Problem, Record, Records, Scratch, State
from app.planning.search.journal import has_room, roll_back, savepoint
from app.planning.search.positions import list_positions
from app.planning.search.seating import can_stay_seated, count_transfers, keep_seated, stays_at
from app.planning.search.timing import enqueue, propagate_times, pull_bound
from app.planning.search.tours import leg_of, link_leg, stage_journey


class Rank(NamedTuple):
    """Orders combinations of positions. The key tells those of equal cost apart."""

    cost: float
    key: int


class Attempt(NamedTuple):
    most_cost: float
    skip_chance: float
    confirmations: int
    near_only: bool = False  # on a large network, leave out the vehicles that are far away


@inline_kernel
def _is_before(one: Rank, other: Rank) -> bool:
    return one.cost < other.cost or (one.cost == other.cost and one.key < other.key)


@inline_kernel
def _shares_root(problem: Problem, ride: Record, journey: int) -> bool:
    """Whether a journey starts with the legs that the ride has begun."""
    if problem.journeys[journey].size <= ride.locked:
        return False
    for step in range(ride.locked):
        if leg_of(problem, journey, step) != leg_of(problem, ride.journey, step):
            return False
    return True


@inline_kernel
def _list_journey(
    problem: Problem,
    state: State,
    journal: Journal,
    scratch: Scratch,
    ride_index: int,
    journey: int,
    attempt: Attempt,
) -> bool:
    """List the legs that no earlier journey had. False when the journey cannot be cheap enough."""
    ride, counters, floor = state.rides[ride_index], journal.counters[0], 0.0
    for step in range(ride.locked, problem.journeys[journey].size):
        leg = leg_of(problem, journey, step)
        listing = scratch.listings[leg - ride.first_leg]
        if listing.count == NONE:
            listing.first = counters.positions
            counters.positions = list_positions(
                problem, state, scratch, ride_index, problem.legs[leg], listing.first,
                attempt.skip_chance, attempt.near_only,
            )  # fmt: skip
            listing.count = counters.positions - listing.first
        if listing.count == 0:
            return False
        floor += scratch.positions[listing.first].cost
        if floor > attempt.most_cost:
            return False
    return True


@inline_kernel
def _begin_walk(
    problem: Problem, state: State, scratch: Scratch, ride: Record, journey: int
) -> None:
    """Give each depth the least cost of the legs after it, and the first its ready time."""
    floor = 0.0
    for step in range(problem.journeys[journey].size - 1, ride.locked - 1, -1):
        listing = scratch.listings[leg_of(problem, journey, step) - ride.first_leg]
        choice = scratch.choices[step]
        choice.floor, choice.stop = floor, listing.first + listing.count
        choice.position = listing.first - 1
        floor += scratch.positions[listing.first].cost
    root = scratch.choices[ride.locked]
    root.cost, root.key, root.elapsed = 0.0, journey, 0
    root.ready, root.latest_start = ride.opens, ride.closes
    root.tour, root.change, root.transfers = NONE, 0, 0
    if ride.locked:
        root.gap = ride.first_event + 2 * ride.locked - 1
        root.tour, root.ready = state.events[root.gap].tour, state.events[root.gap].earliest
        root.change = problem.legs[leg_of(problem, journey, ride.locked - 1)].change + ride.extra
        root.transfers = count_transfers(state.events, ride, ride.locked)
        root.latest_start = state.events[ride.first_event].latest


@inline_kernel
def _combine(
    problem: Problem,
    events: Records,
    scratch: Scratch,
    ride: Record,
    journey: int,
    after: Rank,
    best: Rank,
) -> Rank:
    """Walk the journey's positions depth first, for the best combination between two ranks."""
    choices, last = scratch.choices, problem.journeys[journey].size - 1
    step = ride.locked + 0
    while step >= ride.locked:
        choice = choices[step]
        choice.position += 1
        at = scratch.positions[choice.position]
        if choice.position >= choice.stop or choice.cost + at.cost + choice.floor > best.cost:
            step -= 1
            continue
        leg = problem.legs[leg_of(problem, journey, step)]
        cost, changes = choice.cost + at.cost + at.approach, step > 0
        if at.tour == choice.tour:
            if events[at.before_board].earliest < events[choice.gap].earliest:
                continue  # this leg would come before the previous one
            changes = not (
                problem.legs[leg_of(problem, journey, step - 1)].line != leg.line
                and stays_at(events, choice.gap, at.before_board, leg.board_place)
            )
            cost -= at.approach if at.before_board == choice.gap else 0.0
        change, transfers = choice.change if changes else 0, choice.transfers + changes
        cost += ride.transfer_cost if changes else 0.0
        if transfers > ride.max_transfers or cost + choice.floor > best.cost:
            continue
        board = max(choice.ready + change, at.earliest_board)
        alight = max(at.earliest_alight, board + at.duration)
        latest_start = min(choice.latest_start, at.latest_board - choice.elapsed - change)
        elapsed = choice.elapsed + change + at.duration
        if board > at.latest_board or max(alight - latest_start, elapsed) + leg.after > ride.limit:
            continue
        rank = Rank(cost, choice.key * 16_411 + choice.position)
        if step < last:
            step += 1
            deeper = choices[step]
            deeper.cost, deeper.key, deeper.latest_start = rank.cost, rank.key, latest_start
            deeper.ready, deeper.elapsed, deeper.transfers = alight, elapsed, transfers
            deeper.tour, deeper.gap, deeper.change = (
                at.tour,
                at.before_alight,
                leg.change + ride.extra,
            )
            listing = scratch.listings[leg_of(problem, journey, step) - ride.first_leg]
            deeper.position = listing.first - 1
        elif _is_before(after, rank) and _is_before(rank, best):
            best = rank
            for depth in range(ride.locked, last + 1):
                choices[depth].best = choices[depth].position
    return best


@inline_kernel
def _legs_collide(events: Records, scratch: Scratch, first: int, stop: int) -> bool:
    """Whether two legs want the same gap of a loaded vehicle; each was only tested alone."""
    for one in range(first, stop):
        gap = scratch.positions[scratch.choices[one].best].before_alight
        for other in range(one + 2, stop):
            if scratch.positions[scratch.choices[other].best].before_board == gap:
                return people(events[gap]) > 0
    return False


@inline_kernel
def _confirm(
    problem: Problem, state: State, journal: Journal, scratch: Scratch, ride_index: int
) -> bool:
    """Link the chosen positions and propagate times, or leave everything as it was."""
    events, ride = state.events, state.rides[ride_index]
    size = problem.journeys[ride.journey].size
    if _legs_collide(events, scratch, ride.locked, size):
        return False
    point, cost = savepoint(journal), 0.0
    stage_journey(problem, state, journal, ride_index)
    # Last leg first, so that two legs in one gap end up in their order.
    for step in range(size - 1, ride.locked - 1, -1):
        at = scratch.positions[scratch.choices[step].best]
        cost += link_leg(problem, state, journal, ride.first_event + 2 * step, at)
    for step in range(max(1, ride.locked), size):
        if can_stay_seated(events, ride.first_event + 2 * step):
            keep_seated(events, journal, ride.first_event + 2 * step)
        else:
            cost += ride.transfer_cost
    first, last = ride.first_event + 2 * ride.locked, ride.first_event + 2 * size - 1
    for forward in (True, False):
        queued = 0
        for offset in range(last - first + 1):
            index = first + offset if forward else last - offset
            pull_bound(events, index, forward)
            queued = enqueue(journal, index, queued)
        if not propagate_times(events, journal, forward, queued):
            roll_back(events, journal, point)
            return False
    journal.counters[0].cost += cost
    ride.served = 1
    return True


@kernel
def insert_ride(
    problem: Problem,
    state: State,
    journal: Journal,
    scratch: Scratch,
    ride_index: int,
    attempt: Attempt,
) -> bool:
    """Put the open legs of a ride where they cost least. False when they fit nowhere."""
    ride = state.rides[ride_index]
    if not has_room(state.events, journal):
        return False
    journal.counters[0].positions = 0
    for leg in range(ride.leg_count):
        scratch.listings[leg].count = NONE
    refuted = Rank(-np.inf, 0)
    for _ in range(attempt.confirmations):
        best, chosen = Rank(attempt.most_cost, 0), NONE
        for journey in range(ride.first_journey, ride.first_journey + ride.journey_count):
            bounded = Attempt(best.cost, attempt.skip_chance, 0, attempt.near_only)
            if _shares_root(problem, ride, journey) and _list_journey(
                problem, state, journal, scratch, ride_index, journey, bounded
            ):
                _begin_walk(problem, state, scratch, ride, journey)
                found = _combine(problem, state.events, scratch, ride, journey, refuted, best)
                if _is_before(found, best):
                    best, chosen = found, journey
        if chosen == NONE:
            return False
        ride.journey = chosen
        if _confirm(problem, state, journal, scratch, ride_index):
            return True
        refuted = best
    return False
