"""Propagates times. Every timing rule has the form time[b] >= time[a] + lag.

Earliest times flow forward along the rules and latest times backward. With latest times negated,
both are longest paths, so one set of functions serves both sides.
"""

from app.jit import inline_kernel, kernel
from app.planning.search.arrays import ALIGHT, BOARD, NONE, Journal, Record, Records
from app.planning.search.journal import save

QUEUED, LOOSE_FORWARD, LOOSE_BACKWARD = 1, 2, 4
RULES_PER_EVENT = 3


@inline_kernel
def bound(event: Record, forward: bool) -> int:
    return event.earliest if forward else -event.latest


@inline_kernel
def own_bound(event: Record, forward: bool) -> int:
    return event.opens if forward else -event.closes


@inline_kernel
def set_bound(event: Record, forward: bool, value: int) -> None:
    if forward:
        event.earliest = value
    else:
        event.latest = -value


@inline_kernel
def pushed_by(events: Records, event: Record, forward: bool, rule: int) -> tuple[int, int]:
    """The event that one of this event's rules pushes (or NONE), and the lag."""
    if rule == 0:  # driving and dwell
        if not forward:
            return event.prev, event.lead
        return event.next, events[event.next].lead
    if rule == 1:  # boardings at one visit
        if forward:
            return (event.prev if event.tied else NONE), 0
        return (event.next if event.next != NONE and events[event.next].tied else NONE), 0
    return (event.link if event.kind == (ALIGHT if forward else BOARD) else NONE), event.lag


@inline_kernel
def enqueue(journal: Journal, index: int, tail: int) -> int:
    if journal.marks[index] & QUEUED:
        return tail
    journal.marks[index] |= QUEUED
    journal.queue[tail & (len(journal.queue) - 1)] = index
    return tail + 1


@inline_kernel
def _propagate(events: Records, journal: Journal, forward: bool, tail: int) -> bool:
    feasible, head = True, 0
    while head < tail:
        index = journal.queue[head & (len(journal.queue) - 1)]
        head += 1
        journal.marks[index] &= ~QUEUED
        event = events[index]
        feasible = feasible and event.earliest <= event.latest
        if not feasible:
            continue  # the queue is emptied all the same, to clear its marks
        for rule in range(RULES_PER_EVENT):
            other, lag = pushed_by(events, event, forward, rule)
            if other != NONE and bound(event, forward) + lag > bound(events[other], forward):
                save(events, journal, other)
                set_bound(events[other], forward, bound(event, forward) + lag)
                tail = enqueue(journal, other, tail)
    return feasible


@kernel
def propagate_times(events: Records, journal: Journal, forward: bool, queued: int) -> bool:
    """Push the bounds of the queued events on. False when some event has no time left."""
    if forward:  # two calls, so that each is compiled for its side
        return _propagate(events, journal, True, queued)
    return _propagate(events, journal, False, queued)


@inline_kernel
def pull_bound(events: Records, index: int, forward: bool) -> None:
    """Raise an event's bound to what its neighbours demand."""
    event = events[index]
    value = bound(event, forward)
    for rule in range(RULES_PER_EVENT):
        other, lag = pushed_by(events, event, not forward, rule)
        if other != NONE:
            value = max(value, bound(events[other], forward) + lag)
    set_bound(event, forward, value)


@inline_kernel
def loosen(journal: Journal, index: int, forward: bool) -> None:
    """Note that a rule which held this event's bound is gone."""
    mark = LOOSE_FORWARD if forward else LOOSE_BACKWARD
    if journal.marks[index] & mark:
        return
    journal.marks[index] |= mark
    counters = journal.counters[0]
    if forward:
        journal.loose[0, counters.loose_forward] = index
        counters.loose_forward += 1
    else:
        journal.loose[1, counters.loose_backward] = index
        counters.loose_backward += 1


@inline_kernel
def _loose_count(journal: Journal, forward: bool) -> int:
    return journal.counters[0].loose_forward if forward else journal.counters[0].loose_backward


@inline_kernel
def _reset_loose(events: Records, journal: Journal, forward: bool) -> None:
    """Reset the loose events' bounds, and every bound that rested on one of them."""
    entry = 0
    while entry < _loose_count(journal, forward):
        index = journal.loose[0 if forward else 1, entry]
        entry += 1
        event = events[index]
        if event.tour == NONE or bound(event, forward) == own_bound(event, forward):
            continue
        for rule in range(RULES_PER_EVENT):
            other, lag = pushed_by(events, event, forward, rule)
            if other != NONE and bound(event, forward) + lag == bound(events[other], forward):
                loosen(journal, other, forward)
        save(events, journal, index)
        set_bound(event, forward, own_bound(event, forward))


@inline_kernel
def _settle_loose(events: Records, journal: Journal, forward: bool) -> bool:
    tail = 0
    for entry in range(_loose_count(journal, forward)):
        index = journal.loose[0 if forward else 1, entry]
        journal.marks[index] &= ~(LOOSE_FORWARD if forward else LOOSE_BACKWARD)
        if events[index].tour != NONE:
            save(events, journal, index)
            pull_bound(events, index, forward)
            tail = enqueue(journal, index, tail)
    return propagate_times(events, journal, forward, tail)


@kernel
def relax_times(events: Records, journal: Journal) -> bool:
    """Make all bounds exact again after rules were removed or replaced, near the change only."""
    _reset_loose(events, journal, True)
    _reset_loose(events, journal, False)
    feasible = _settle_loose(events, journal, True)
    feasible &= _settle_loose(events, journal, False)
    journal.counters[0].loose_forward = journal.counters[0].loose_backward = 0
    return feasible
