"""Riders who stay seated while their vehicle changes line.

Two legs of a ride are driven that way when one visit ends the first and begins the second. That is
no transfer: it needs no transfer time, costs nothing, and does not count towards a ride's limit.
"""

from app.jit import inline_kernel, kernel
from app.planning.search.arrays import BOARD, END, START, Journal, Problem, Record, Records, State
from app.planning.search.journal import save


@inline_kernel
def stays_at(events: Records, first: int, last: int, place: int) -> bool:
    """Whether the tour leads from one event to the other through events at this place only."""
    while first != last:
        first = events[first].next
        if events[first].kind == END or events[first].place != place:
            return False
    return True


@inline_kernel
def can_stay_seated(events: Records, board: int) -> bool:
    """For the boarding of any leg but a ride's first."""
    event, index = events[board], events[board].prev
    while events[index].kind != START and events[index].place == event.place:
        if index == board - 1:
            return events[index].line != event.line
        index = events[index].prev
    return False


@inline_kernel
def _set_lag(events: Records, board: int, lag: int) -> None:
    events[board - 1].lag = events[board].lag = lag


@inline_kernel
def hold(events: Records, journal: Journal, board: int, sign: int) -> None:
    """Begin or end keeping the vehicle at the stop for the rider who stays seated."""
    index = board - 1
    while index != board:
        save(events, journal, index)
        events[index].held += sign
        index = events[index].next


@inline_kernel
def keep_seated(events: Records, journal: Journal, board: int) -> None:
    hold(events, journal, board, 1)
    events[board].seated = 1
    _set_lag(events, board, 0)


@kernel
def mark_seated(problem: Problem, state: State, tour: int) -> bool:
    """Work out afresh who stays seated in a tour. True if that changed, which outdates times."""
    events, changed = state.events, False
    index = 2 * tour
    while events[index].kind != END:
        event = events[index]
        event.held = 0
        if event.kind == BOARD and index != state.rides[event.ride].first_event:
            ride, seated = state.rides[event.ride], can_stay_seated(events, index)
            if seated != event.seated:
                step = problem.journeys[ride.journey].first_step + (index - ride.first_event) // 2
                change = problem.legs[problem.steps[step - 1]].change + ride.extra
                _set_lag(events, index, 0 if seated else change)
                event.seated, changed = seated, True
            before = index + 0
            while seated and before != index - 1:
                before = events[before].prev
                events[before].held += 1
        index = event.next
    return changed


@inline_kernel
def count_transfers(events: Records, ride: Record, legs: int) -> int:
    """Between the ride's first so many legs."""
    transfers = 0
    for step in range(1, legs):
        transfers += 1 - events[ride.first_event + 2 * step].seated
    return transfers
