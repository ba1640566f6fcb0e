"""Sander's RAPTOR-MEAT: from the goal backwards, round k finds the minimum expected arrival of
each departure with at most k rides.

A bag holds pairs of time and expected arrival, both rising. Every label is also logged with its
round, so that the decision graph of any round can be read afterwards.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.jit import entry_kernel, inline_kernel, kernel
from app.timetable.arrays import LABEL, NEVER, NONE, Arrays, Ints, Records
from app.timetable.delays import DelayModel
from app.timetable.raptor import first_from, time_at

Floats = NDArray[np.float64]

FULL = -2
SAME = 1e-6  # seconds: a smaller gain is rounding


class Bags(NamedTuple):
    sizes: Ints
    times: Ints  # [node, entry]
    values: Floats


class Meat(NamedTuple):
    ready: Ints  # by node: the earliest possible boarding, coming from the origin
    egress: Ints
    most: Ints  # these three are those of DelayModel
    below: Floats
    mean_below: Floats
    leaving: Bags  # by the time of departure
    arriving: Bags  # by the latest arrival that still makes the change
    changed_until: Ints  # by node: the latest time in `arriving` that the last round added
    trip_values: Floats  # the route bag: for each trip, the best value of staying on ...
    trip_exits: Ints  # ... and where to get off for it
    labels: Records


def new_meat(arrays: Arrays, ready: Ints, egress: Ints, delays: DelayModel, room: int) -> Meat:
    nodes, trips = len(ready), int(arrays.patterns["trips"].max(initial=0))

    def bags() -> Bags:
        shape = nodes, room
        return Bags(np.zeros(nodes, np.int32), np.empty(shape, np.int32), np.empty(shape))

    return Meat(
        *(ready, egress, delays.most, delays.below, delays.mean_below, bags(), bags()),
        changed_until=np.empty(nodes, np.int32),
        trip_values=np.empty(trips),
        trip_exits=np.empty(trips, np.int32),
        labels=np.empty(2 * nodes * room, LABEL),
    )


@entry_kernel
def run_meat(arrays: Arrays, backward: Arrays, meat: Meat, until: int, most_rides: int) -> int:
    """Uses arrivals up to `until`. Returns the number of labels, or FULL for lack of room."""
    for node in range(len(meat.egress)):
        meat.changed_until[node] = -NEVER if meat.egress[node] == NEVER else until
    count = 0
    for rides in range(1, most_rides + 1):
        known = count
        for pattern in range(len(arrays.patterns)):
            count = _scan_back(arrays, meat, pattern, until, rides, count)
            if count == FULL:
                return FULL
        if count == known:
            break
        if not _offer_changes(backward, meat, known, count):
            return FULL
    return count


@kernel
def _trips_in_reach(arrays: Arrays, meat: Meat, number: int, until: int) -> tuple[int, int]:
    pattern = arrays.patterns[number]
    low, high, changed = pattern.trips, 0, False
    for at in range(pattern.first, pattern.end):
        node = arrays.calls[at].alight
        changed = changed or (node != NONE and meat.changed_until[node] != -NEVER)
    if changed:
        for at in range(pattern.first, pattern.end):
            call = arrays.calls[at]
            if call.board != NONE and meat.ready[call.board] <= until:
                low = first_from(
                    arrays.departures, call.column, call.stride, low, meat.ready[call.board]
                )
        call = arrays.calls[pattern.first]
        high = first_from(arrays.departures, call.column, call.stride, pattern.trips, until + 1)
    return low, high


@kernel
def _scan_back(arrays: Arrays, meat: Meat, number: int, until: int, rides: int, count: int) -> int:
    pattern = arrays.patterns[number]
    low, high = _trips_in_reach(arrays, meat, number, until)
    if low >= high:
        return count
    for trip in range(low, high):
        meat.trip_values[trip] = np.inf
    for at in range(pattern.end - 1, pattern.first - 1, -1):
        if arrays.calls[at].board != NONE:
            count = _label_departures(arrays, meat, at, low, high, rides, count)
            if count == FULL:
                return FULL
        call = arrays.calls[at]
        if call.alight == NONE:
            continue
        for trip in range(low, high):
            arrival = time_at(arrays.arrivals, call, trip)
            if arrival > meat.changed_until[call.alight]:
                break
            value = _expected(meat, call.alight, arrival, pattern.mode, until)
            if value < meat.trip_values[trip] - SAME:
                meat.trip_values[trip], meat.trip_exits[trip] = value, at
    return count


@inline_kernel
def _label_departures(
    arrays: Arrays, meat: Meat, at: int, low: int, high: int, rides: int, count: int
) -> int:
    call = arrays.calls[at]
    for trip in range(high - 1, low - 1, -1):
        time, value = time_at(arrays.departures, call, trip), meat.trip_values[trip]
        if time < meat.ready[call.board]:
            break
        added = 0 if value == np.inf else _add(meat.leaving, call.board, time, value)
        if added == FULL or count == len(meat.labels):
            return FULL
        if added:
            label = meat.labels[count]
            label.value, label.time, label.node, label.rides = value, time, call.board, rides
            label.board, label.alight, label.trip = at, meat.trip_exits[trip], trip
            count += 1
    return count


@inline_kernel
def _expected(meat: Meat, node: int, arrival: int, mode: int, until: int) -> float:
    """The expected arrival at the goal after getting off here; infinite if one can be stranded.

    At each delay the passenger takes the best departure still in reach, or walks to the goal.
    """
    bags, end = meat.arriving, meat.most[mode] + 1
    size, on_foot = bags.sizes[node], arrival + meat.egress[node]
    can_walk = meat.egress[node] != NEVER and on_foot <= until
    if not can_walk and (size == 0 or bags.times[node, size - 1] < arrival + end - 1):
        return np.inf
    total, delay = 0.0, 0
    entry = first_from(bags.times[node], 0, 1, size, arrival)
    while delay < end:
        missed = min(end, bags.times[node, entry] - arrival + 1) if entry < size else end
        value = bags.values[node, entry] if entry < size else float(NEVER)
        if can_walk:
            riding = max(delay, min(missed, int(np.floor(value)) - on_foot + 1))
            total += (meat.below[mode, riding] - meat.below[mode, delay]) * on_foot
            total += meat.mean_below[mode, riding] - meat.mean_below[mode, delay]
            delay = riding
        total += (meat.below[mode, missed] - meat.below[mode, delay]) * value
        delay, entry = missed, entry + 1
    return total


@inline_kernel
def _add(bags: Bags, node: int, time: int, value: float) -> int:
    """1 if the pair was added, 0 if the bag has a better one, or FULL."""
    size, times, values = bags.sizes[node], bags.times[node], bags.values[node]
    later = first_from(times, 0, 1, size, time)
    if later < size and values[later] <= value + SAME:
        return 0
    slot = later
    while slot > 0 and values[slot - 1] >= value:
        slot -= 1
    if later < size and times[later] == time:
        later += 1
    shift = slot + 1 - later
    if size + shift > len(times):
        return FULL
    if shift > 0:
        for entry in range(size - 1, later - 1, -1):
            times[entry + 1], values[entry + 1] = times[entry], values[entry]
    elif shift < 0:
        for entry in range(later, size):
            times[entry + shift], values[entry + shift] = times[entry], values[entry]
    times[slot], values[slot], bags.sizes[node] = time, value, size + shift
    return 1


@kernel
def _offer_changes(backward: Arrays, meat: Meat, first: int, end: int) -> bool:
    """Pass the round's labels on to the nodes from which one can change to them."""
    for node in range(len(meat.changed_until)):
        meat.changed_until[node] = -NEVER
    for number in range(first, end):
        label, leaving = meat.labels[number], meat.leaving
        entry = first_from(leaving.times[label.node], 0, 1, leaving.sizes[label.node], label.time)
        if leaving.values[label.node, entry] < label.value:
            continue  # beaten later in the round
        start = backward.change_start
        for change in range(start[label.node], start[label.node + 1]):
            node, time = backward.change_nodes[change], label.time - backward.change_seconds[change]
            added = _add(meat.arriving, node, time, label.value)
            if added == FULL:
                return False
            if added:
                meat.changed_until[node] = max(meat.changed_until[node], time)
    return True
