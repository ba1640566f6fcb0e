"""Lists the positions of a leg that pass direction, capacity and the stored time bounds."""

from typing import NamedTuple

import numpy as np

from app.jit import inline_kernel
from app.planning.search.arcs import (
    ahead,
    arc_cost,
    board_together,
    drive_seconds,
    lead_seconds,
    may_follow,
    people,
)
from app.planning.search.arrays import (
    ALIGHT,
    BOARD,
    END,
    NEVER,
    NONE,
    Problem,
    Record,
    Records,
    Scratch,
    State,
)
from app.planning.search.tours import describe, seek, tour_of


class Wanted(NamedTuple):
    """The leg that is being placed: its two events, and the most that others may occupy.

    `line` is the leg's line.
    """

    line: Record
    board: Record
    alight: Record
    people: int
    seats: int
    wheelchairs: int
    skip_chance: float


@inline_kernel
def _has_room(event: Record, wanted: Wanted) -> bool:
    return event.seats <= wanted.seats and event.wheelchairs <= wanted.wheelchairs


@inline_kernel
def _on_the_way(wanted: Wanted, origin: Record, via: Record, destination: Record) -> bool:
    line, direction = wanted.line, wanted.board.direction
    steps = ahead(line, direction, origin.position, via.position)
    return steps <= ahead(line, direction, origin.position, destination.position)


@inline_kernel
def _runs_with(event: Record, wanted: Wanted) -> bool:
    return event.direction == wanted.board.direction and event.line == wanted.board.line


@inline_kernel
def _may_drive_on(event: Record, to: Record) -> bool:
    return event.held == 0 or event.place == to.place


@inline_kernel
def _can_board_after(events: Records, before: Record, wanted: Wanted) -> bool:
    if not (_has_room(before, wanted) and may_follow(before, wanted.board)):
        return False
    if people(before) == 0:
        return _may_drive_on(before, wanted.board)
    return (
        _runs_with(before, wanted)
        and _may_drive_on(before, wanted.board)
        and _on_the_way(wanted, before, wanted.board, events[before.next])
    )


@inline_kernel
def _can_alight_between(last: Record, after: Record, others: int, wanted: Wanted) -> bool:
    if others and not _on_the_way(wanted, last, wanted.alight, after):
        return False
    return may_follow(last, wanted.alight) and may_follow(wanted.alight, after)


@inline_kernel
def _can_ride_through(last: Record, after: Record, wanted: Wanted) -> bool:
    return (
        after.kind != END
        and _runs_with(after, wanted)
        and _on_the_way(wanted, last, after, wanted.alight)
        and _has_room(after, wanted)
        and may_follow(last, after)
    )


@inline_kernel
def _list_after(
    problem: Problem, events: Records, positions: Records, count: int, start: int, wanted: Wanted
) -> int:
    """Board right after the event `start`, and try each place to alight. Returns the count."""
    line, board, alight, before = wanted.line, wanted.board, wanted.alight, events[start]
    earliest = max(board.opens, before.earliest + lead_seconds(problem, line, before, board))
    latest = min(board.closes, before.latest) if board_together(before, board) else board.closes
    last, index, time, duration = board, start, earliest, 0
    while earliest <= latest and count < len(positions):
        after, others = events[events[index].next], people(events[index])
        onward = lead_seconds(problem, line, last, after)
        if time + onward > after.latest:  # and by way of the alighting it is no sooner
            break
        if _can_alight_between(last, after, others, wanted) and _may_drive_on(
            events[index], alight
        ):
            lead = lead_seconds(problem, line, last, alight)
            closes = min(alight.closes, after.latest - lead_seconds(problem, line, alight, after))
            if time + lead <= closes and np.random.random() >= wanted.skip_chance:
                found = positions[count]
                found.before_board, found.before_alight = start, index
                found.tour, found.duration = before.tour, duration + lead
                found.earliest_board = earliest
                found.latest_board = min(latest, closes - found.duration)
                found.earliest_alight, found.latest_alight = time + lead, closes
                count += 1
        if not _can_ride_through(last, after, wanted):
            break
        time, duration = max(time + onward, after.earliest), duration + onward
        if duration == 0 and board_together(last, after):
            earliest = time
        latest = min(latest, after.latest - duration)
        last, index = after, events[index].next
    return count


@inline_kernel
def _added_cost(
    problem: Problem, events: Records, at: Record, board: Record, alight: Record, party: int
) -> float:
    line, event = problem.lines[problem.tours[at.tour].line], events[at.before_board]
    last, index, cost = board, at.before_board, arc_cost(problem, line, event, board, people(event))
    while index != at.before_alight:
        after, others = events[event.next], people(event)
        cost += arc_cost(problem, line, last, after, others + party)
        cost -= arc_cost(problem, line, event, after, others)
        last, index, event = after, event.next, after
    after, others = events[event.next], people(event)
    cost += arc_cost(problem, line, last, alight, others + party)
    cost += arc_cost(problem, line, alight, after, others)
    return cost - arc_cost(problem, line, event, after, others)


@inline_kernel
def _approach_cost(
    problem: Problem, events: Records, before: Record, arrival: Record, board: Record
) -> float:
    """What an empty vehicle's way by a stop adds. It is spared if the last leg ends there."""
    line, after = problem.lines[problem.tours[before.tour].line], events[before.next]
    apart = arc_cost(problem, line, before, board, 0) + arc_cost(problem, line, arrival, after, 0)
    joined = arc_cost(problem, line, before, after, 0) + arc_cost(problem, line, arrival, board, 0)
    return apart - joined


@inline_kernel
def _is_far(problem: Problem, line: Record, leg: Record, before: Record, after: Record) -> bool:
    return (
        people(before) == 0
        and drive_seconds(problem, line, before.place, leg.board_place) > leg.reach
        and drive_seconds(problem, line, leg.alight_place, after.place) > leg.reach
    )


@inline_kernel
def _sort_by_cost(positions: Records, first: int, stop: int) -> None:
    """An insertion sort, as a leg has few positions. The last slot is its spare."""
    spare = len(positions) - 1
    for entry in range(first + 1, stop):
        positions[spare] = positions[entry]
        slot = entry
        while slot > first and positions[slot - 1].cost > positions[spare].cost:
            positions[slot] = positions[slot - 1]
            slot -= 1
        positions[slot] = positions[spare]


@inline_kernel
def list_positions(
    problem: Problem,
    state: State,
    scratch: Scratch,
    ride_index: int,
    leg: Record,
    first: int,
    skip_chance: float,
    near_only: bool = False,
) -> int:
    """Write the leg's positions from slot `first` on, cheapest first. Returns the next slot.

    With `near_only`, an empty vehicle must come from near the leg or go on near it.
    """
    events, ride, line = state.events, state.rides[ride_index], problem.lines[leg.line]
    board, alight, arrival = scratch.probes[0], scratch.probes[1], scratch.probes[2]
    describe(board, BOARD, leg, ride, ride_index)
    describe(alight, ALIGHT, leg, ride, ride_index)
    arrival.kind, arrival.place = ALIGHT, board.place
    alight.closes = ride.deadline - leg.after
    board.opens = max(ride.opens + leg.before, leg.opens)
    board.closes = min(alight.closes - lead_seconds(problem, line, board, alight), leg.closes)
    if leg.before == 0:
        board.closes = min(board.closes, ride.closes)
    count, slots = first, scratch.positions[:-1]
    is_choosy = near_only and leg.reach != NEVER
    for offset in range(line.tour_count):
        number = tour_of(problem, line, offset)
        tour = problem.tours[number]
        if leg.vehicle != NONE and leg.vehicle != tour.vehicle:
            continue
        seats, wheelchairs = tour.seats - ride.seats, tour.wheelchairs - ride.wheelchairs
        wanted = Wanted(line, board, alight, people(ride), seats, wheelchairs, skip_chance)
        index = seek(events, scratch, number, board.opens)
        while events[index].kind != END and events[index].earliest <= board.closes:
            before = events[index]
            if _can_board_after(events, before, wanted) and not (
                is_choosy
                and tour.shared
                and _is_far(problem, line, leg, before, events[before.next])
            ):
                count = _list_after(problem, events, slots, count, index, wanted)
            index = before.next
    for slot in range(first, count):
        at, before = slots[slot], events[slots[slot].before_board]
        at.approach = 0.0
        if leg.before and problem.tours[at.tour].shared and people(before) == 0:
            at.approach = _approach_cost(problem, events, before, arrival, board)
        at.cost = _added_cost(problem, events, at, board, alight, people(ride)) - at.approach
    _sort_by_cost(scratch.positions, first, count)
    return count
