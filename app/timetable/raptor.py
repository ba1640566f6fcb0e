"""RAPTOR (Delling, Pajor and Werneck 2015): round k finds the earliest arrivals with k rides."""

from typing import NamedTuple

import numpy as np

from app.jit import entry_kernel, inline_kernel, kernel
from app.timetable.arrays import NEVER, NONE, Arrays, Ints, Record


class Search(NamedTuple):
    """A step is a ride: the calls of boarding and alighting, the trip, and the step before."""

    egress: Ints  # by node: the walk to the goal
    slack: Ints  # by mode: added to an arrival before a change
    useless: Ints  # by node: arrivals from this time on lead nowhere
    ready: Ints  # by node: the earliest time to board
    ready_step: Ints
    arrived: Ints  # by node: the earliest arrival, with its slack
    marks: Ints  # by node: the last round that improved `ready`
    improved: Ints  # by node: the last round that improved `arrived`
    scan_from: Ints  # by pattern: the first call to look at in this round
    scan_to: Ints  # ... and the last at which boarding has become earlier
    steps: Ints  # a row for each round and node; the goal counts as the last node
    reached: Ints  # by round: the arrival at the goal, if it is the best so far


def new_search(arrays: Arrays, egress: Ints, slack: Ints, useless: Ints, most_rides: int) -> Search:
    nodes = len(egress)
    ready, ready_step, arrived, marks, improved = [np.empty(nodes, np.int32) for _ in range(5)]
    return Search(
        *(egress, slack, useless),
        *(ready, ready_step, arrived, marks, improved),
        scan_from=np.empty(len(arrays.patterns), np.int32),
        scan_to=np.empty(len(arrays.patterns), np.int32),
        steps=np.empty(((most_rides + 1) * (nodes + 1), 4), np.int32),
        reached=np.empty(most_rides + 1, np.int32),
    )


@entry_kernel
def run_rounds(
    arrays: Arrays, search: Search, access: Ints, start: int, until: int, most_rides: int
) -> int:
    """Looks for arrivals up to `until`. Returns the rides of the earliest one, or 0."""
    _begin(search, access, start)
    bound, best = until + 1, 0
    for rides in range(1, most_rides + 1):
        if not _collect_patterns(arrays, search, rides):
            break
        for pattern in range(len(search.scan_from)):
            if search.scan_from[pattern] != NEVER:
                bound = _scan(arrays, search, pattern, rides, bound)
        if search.reached[rides] != NEVER:
            best = rides
        _change(arrays, search, rides, bound)
    return best


@kernel
def _begin(search: Search, access: Ints, start: int) -> None:
    for node in range(len(access)):
        in_reach = access[node] != NEVER
        search.ready[node] = start + access[node] if in_reach else NEVER
        search.marks[node] = 0 if in_reach else NONE
        search.ready_step[node] = search.improved[node] = NONE
        search.arrived[node] = search.useless[node]
    for rides in range(len(search.reached)):
        search.reached[rides] = NEVER


@kernel
def _collect_patterns(arrays: Arrays, search: Search, rides: int) -> bool:
    for pattern in range(len(search.scan_from)):
        search.scan_from[pattern], search.scan_to[pattern] = NEVER, NONE
    found = False
    for node in range(len(search.marks)):
        if search.marks[node] == rides - 1:
            for entry in range(arrays.boarding_start[node], arrays.boarding_start[node + 1]):
                call = arrays.boarding_calls[entry]
                pattern = arrays.calls[call].pattern
                search.scan_from[pattern] = min(search.scan_from[pattern], call)
                search.scan_to[pattern] = max(search.scan_to[pattern], call)
                found = True
    return found


@inline_kernel
def time_at(times: Ints, call: Record, trip: int) -> int:
    return int(times[np.uint32(call.column + trip * call.stride)])  # unsigned: no test for < 0


@inline_kernel
def first_from(times: Ints, column: int, stride: int, count: int, time: int) -> int:
    """The first of `count` rows whose time in this column is `time` or later, or `count`."""
    low = 0
    while count > 0:  # written to compile without a branch, which could not be predicted
        half = count >> 1
        low += (count - half) * (times[column + (low + half) * stride] < time)
        count = half
    return low


@inline_kernel
def _scan(arrays: Arrays, search: Search, number: int, rides: int, bound: int) -> int:
    """Ride along one pattern on the earliest trip caught so far. Returns the new bound."""
    pattern, nodes = arrays.patterns[number], len(search.ready)
    trip, board, before = pattern.trips, NONE, NONE
    slack, row = search.slack[pattern.mode], rides * (nodes + 1)
    last = search.scan_to[number]
    for at in range(search.scan_from[number], pattern.end):
        call = arrays.calls[at]
        node = call.alight
        arrival = NEVER if board == NONE else time_at(arrays.arrivals, call, trip)
        if arrival >= bound and at > last:
            break
        if arrival < bound and node != NONE:
            if arrival + slack < search.arrived[node]:
                search.arrived[node], search.improved[node] = arrival + slack, rides
                _note(search.steps, row + node, board, at, trip, before)
            if search.egress[node] != NEVER and arrival + search.egress[node] < bound:
                bound = search.reached[rides] = arrival + search.egress[node]
                _note(search.steps, row + nodes, board, at, trip, before)
        node = call.board
        if node == NONE or trip == 0 or search.marks[node] != rides - 1:
            continue
        if search.ready[node] <= min(bound, time_at(arrays.departures, call, trip - 1)):
            trip = _first_before(arrays.departures, call, trip, search.ready[node], board)
            board, before = at, search.ready_step[node]
    return bound


@inline_kernel
def _first_before(times: Ints, call: Record, trip: int, time: int, board: int) -> int:
    """As `first_from`. On board already, the better trip is mostly the one just before."""
    if board != NONE and (trip == 1 or time_at(times, call, trip - 2) < time):
        return trip - 1
    return first_from(times, call.column, call.stride, trip, time)


@inline_kernel
def _note(steps: Ints, row: int, board: int, alight: int, trip: int, before: int) -> None:
    steps[row, 0], steps[row, 1], steps[row, 2], steps[row, 3] = board, alight, trip, before


@kernel
def _change(arrays: Arrays, search: Search, rides: int, bound: int) -> None:
    nodes = len(search.ready)
    for node in range(nodes):
        if search.improved[node] != rides:
            continue
        for entry in range(arrays.change_start[node], arrays.change_start[node + 1]):
            other = arrays.change_nodes[entry]
            ready = search.arrived[node] + arrays.change_seconds[entry]
            if ready < search.ready[other] and ready < bound:
                search.ready[other], search.marks[other] = ready, rides
                search.ready_step[other] = rides * (nodes + 1) + node
