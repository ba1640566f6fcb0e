"""The kernels with which Python builds, advances and reads a solution."""

import numpy as np
from numpy.typing import NDArray

from app.jit import entry_kernel, inline_kernel, kernel
from app.planning.search.arrays import (
    ALIGHT,
    BOARD,
    END,
    NONE,
    Journal,
    Problem,
    Records,
    Scratch,
    State,
)
from app.planning.search.insertion import Attempt, insert_ride
from app.planning.search.journal import forget, roll_back, save
from app.planning.search.seating import count_transfers, mark_seated
from app.planning.search.timing import enqueue, propagate_times, pull_bound, set_bound
from app.planning.search.tours import join, leg_of, stage_journey, stretch_cost

THOROUGH_CONFIRMATIONS = 64
MAX_PLACES = 1 << 16  # so that a place and a line fit into one number


@entry_kernel
def insert_each(
    problem: Problem, state: State, journal: Journal, scratch: Scratch, rides: NDArray[np.int32]
) -> None:
    for index in rides:
        forget(journal)
        attempt = Attempt(np.inf, 0.0, THOROUGH_CONFIRMATIONS, False)
        insert_ride(problem, state, journal, scratch, index, attempt)


@entry_kernel
def stage_each(problem: Problem, state: State, journal: Journal, rides: NDArray[np.int32]) -> None:
    for index in rides:
        forget(journal)
        stage_journey(problem, state, journal, index)


@entry_kernel
def link_tour(problem: Problem, state: State, tour: int, order: NDArray[np.int32]) -> None:
    """Make `order` the events of a tour. The bounds are stale until `reset_times`."""
    events, line, last = state.events, problem.lines[problem.tours[tour].line], 2 * tour
    for index in order:
        event, ride = events[index], state.rides[events[index].ride]
        sign = 1 if event.kind == BOARD else -1
        event.tour = tour
        event.seats = events[last].seats + sign * ride.seats
        event.wheelchairs = events[last].wheelchairs + sign * ride.wheelchairs
        join(problem, line, events, last, index)
        last = index
    join(problem, line, events, last, 2 * tour + 1)
    mark_seated(problem, state, tour)


@entry_kernel
def seat_riders(problem: Problem, state: State) -> bool:
    """Mark the riders whose two legs have come to meet in one visit. True if there were any."""
    changed = False
    for tour in range(len(problem.tours)):
        changed |= mark_seated(problem, state, tour)
    return changed


@entry_kernel
def read_transfers(problem: Problem, state: State, transfers: NDArray[np.int32]) -> None:
    """Write each ride's transfers, or 0 for an unserved one."""
    for index in range(len(state.rides)):
        ride = state.rides[index]
        legs = problem.journeys[ride.journey].size * ride.served
        transfers[index] = count_transfers(state.events, ride, legs)


@entry_kernel
def read_tour(events: Records, tour: int, order: NDArray[np.int32]) -> int:
    count, index = 0, events[2 * tour].next
    while events[index].kind != END:
        order[count] = index
        count, index = count + 1, events[index].next
    return count


@entry_kernel
def retire_visit(
    problem: Problem, state: State, tour: int, count: int, place: int, arrive: int, depart: int
) -> None:
    """Fix the tour's first `count` events as one visit, and start the tour from there.

    The caller sets the position on its line of a vehicle that is left loaded.
    """
    events, line = state.events, problem.lines[problem.tours[tour].line]
    start = events[2 * tour]
    index, held = start.next, 0
    for _ in range(count):
        event, ride = events[index], state.rides[events[index].ride]
        time = depart if event.kind == BOARD else arrive + line.dwell
        event.opens = event.closes = event.earliest = event.latest = time
        ride.locked = max(ride.locked, (index - ride.first_event) // 2 + 1)
        start.seats, start.wheelchairs = event.seats, event.wheelchairs
        start.line, start.direction, held = event.line, event.direction, event.held
        index = event.next
        event.tour = event.next = event.prev = NONE
        event.tied = 0
    start.place, start.opens = place, depart
    join(problem, line, events, 2 * tour, index)
    if held:  # the plan has the rider board again at a later visit
        mark_seated(problem, state, tour)


@inline_kernel
def _following(events: Records, index: int, forward: bool) -> int:
    return events[index].next if forward else events[index].prev


@entry_kernel
def reset_times(problem: Problem, events: Records, journal: Journal, now: int) -> bool:
    """Work out all bounds afresh, with no vehicle setting off before `now`."""
    forget(journal)
    for tour in range(len(problem.tours)):
        start, end = events[2 * tour], events[2 * tour + 1]
        start.opens = max(start.opens, now)
        if start.next == 2 * tour + 1:  # an idle vehicle goes home in time, and is then no use
            start.opens = min(start.opens, end.closes - end.lead)
        index = 2 * tour
        while index != NONE:
            event = events[index]
            event.earliest, event.latest = event.opens, event.closes
            index = event.next
    feasible = True
    for forward in (True, False):
        queued = 0
        for tour in range(len(problem.tours)):
            index = 2 * tour if forward else 2 * tour + 1
            while index != NONE:
                pull_bound(events, index, forward)
                queued = enqueue(journal, index, queued)
                index = _following(events, index, forward)
        feasible &= propagate_times(events, journal, forward, queued)
    return feasible


@entry_kernel
def total_cost(problem: Problem, events: Records) -> float:
    """The cost of driving all tours, without that of transfers."""
    cost = 0.0
    for tour in range(len(problem.tours)):
        line = problem.lines[problem.tours[tour].line]
        cost += stretch_cost(problem, line, events, 2 * tour, 2 * tour + 1)
    return cost


@kernel
def _fix_ride_ends(problem: Problem, state: State, journal: Journal, kind: int) -> None:
    """Fix each final alighting at its earliest time, or each first boarding at its latest."""
    events, queued = state.events, 0
    for ride in state.rides:
        last = ride.first_event + 2 * problem.journeys[ride.journey].size - 1
        index = last if kind == ALIGHT else ride.first_event
        event = events[index]
        if ride.served and event.earliest < event.latest:
            save(events, journal, index)
            set_bound(event, kind == BOARD, event.latest if kind == BOARD else -event.earliest)
            queued = enqueue(journal, index, queued)
    propagate_times(events, journal, kind == BOARD, queued)


@kernel
def _fix_printed_departures(problem: Problem, state: State, journal: Journal) -> None:
    """Fix each boarding of a printed trip at its earliest time."""
    events, queued = state.events, 0
    for ride in state.rides:
        for step in range(problem.journeys[ride.journey].size if ride.served else 0):
            index = ride.first_event + 2 * step
            event = events[index]
            is_printed = problem.legs[leg_of(problem, ride.journey, step)].opens >= 0
            if is_printed and event.earliest < event.latest:
                save(events, journal, index)
                set_bound(event, False, -event.earliest)
                queued = enqueue(journal, index, queued)
    propagate_times(events, journal, False, queued)


@entry_kernel
def choose_times(
    problem: Problem,
    state: State,
    journal: Journal,
    shown: NDArray[np.int32],
    changed: NDArray[np.bool_],
) -> None:
    """Choose the times that keep journeys short: arrive as early, then leave as late, as can be.

    A printed trip leaves as near to its time as it can.

    `shown` holds each event's time, successor, place and line as last published. It is brought
    up to date, and the tours in which it differed are marked in `changed`.
    """
    events = state.events
    forget(journal)
    _fix_printed_departures(problem, state, journal)
    _fix_ride_ends(problem, state, journal, ALIGHT)
    _fix_ride_ends(problem, state, journal, BOARD)
    for tour in range(len(problem.tours)):
        index = 2 * tour
        while events[index].kind != END:
            event = events[index]
            current = (
                event.earliest if index != 2 * tour else shown[index, 0],
                event.next,
                np.int32(event.place + MAX_PLACES * event.line),
            )
            for column in range(3):
                changed[tour] |= shown[index, column] != current[column]
                shown[index, column] = current[column]
            index = event.next
    roll_back(events, journal, 0)
