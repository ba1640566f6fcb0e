"""Links events into tours and takes them out again. The running cost is kept here."""

from app.jit import inline_kernel, kernel
from app.planning.search.arcs import arc_cost, board_together, lead_seconds, people
from app.planning.search.arrays import (
    ALIGHT,
    BOARD,
    END,
    NONE,
    START,
    Journal,
    Problem,
    Record,
    Records,
    Scratch,
    State,
)
from app.planning.search.journal import save
from app.planning.search.seating import hold
from app.planning.search.timing import loosen


@inline_kernel
def leg_of(problem: Problem, journey: int, step: int) -> int:
    return problem.steps[problem.journeys[journey].first_step + step]


@inline_kernel
def describe(event: Record, kind: int, leg: Record, ride: Record, ride_index: int) -> None:
    event.kind, event.ride, event.extra = kind, ride_index, ride.extra
    event.place = leg.board_place if kind == BOARD else leg.alight_place
    event.position = leg.board if kind == BOARD else leg.alight
    event.line, event.direction = leg.line, leg.direction


@inline_kernel
def _tie(events: Records, alight: int, board: int, lag: int) -> None:
    events[alight].link, events[alight].lag = board, lag
    events[board].link, events[board].lag = alight, lag


@inline_kernel
def stage_journey(problem: Problem, state: State, journal: Journal, ride_index: int) -> None:
    """Fill in the events of the open legs of a ride's journey, not yet in any tour."""
    events, ride = state.events, state.rides[ride_index]
    size, first = problem.journeys[ride.journey].size, ride.first_event
    save(events, journal, first)
    if ride.locked:
        save(events, journal, first + 2 * ride.locked - 1)
    for index in range(first + 2 * ride.locked, first + 2 * size):
        save(events, journal, index)
        event, leg = (
            events[index],
            problem.legs[leg_of(problem, ride.journey, (index - first) // 2)],
        )
        describe(event, ALIGHT if (index - first) % 2 else BOARD, leg, ride, ride_index)
        event.opens, event.closes = ride.opens, ride.closes if index == first else ride.deadline
        if event.kind == BOARD:
            event.opens, event.closes = max(event.opens, leg.opens), min(event.closes, leg.closes)
        event.earliest, event.latest = event.opens, event.closes
        event.tour = event.next = event.prev = NONE
        event.tied = event.seated = 0
    for step in range(max(1, ride.locked), size):
        change = problem.legs[leg_of(problem, ride.journey, step - 1)].change
        _tie(events, first + 2 * step - 1, first + 2 * step, change + ride.extra)
    _tie(events, first + 2 * size - 1, first, -ride.limit)


@inline_kernel
def join(problem: Problem, line: Record, events: Records, first: int, second: int) -> None:
    events[first].next, events[second].prev = second, first
    events[second].lead = lead_seconds(problem, line, events[first], events[second])
    events[second].tied = board_together(events[first], events[second])


@inline_kernel
def stretch_cost(problem: Problem, line: Record, events: Records, first: int, last: int) -> float:
    cost = 0.0
    while first != last:
        event = events[first]
        cost += arc_cost(problem, line, event, events[event.next], people(event))
        first = event.next
    return cost


@inline_kernel
def _carry(events: Records, journal: Journal, board: int, ride: Record, sign: int) -> None:
    index = board
    while index != board + 1:
        save(events, journal, index)
        events[index].seats += sign * ride.seats
        events[index].wheelchairs += sign * ride.wheelchairs
        index = events[index].next


@inline_kernel
def _link_after(
    problem: Problem, line: Record, events: Records, journal: Journal, before: int, index: int
) -> None:
    after, event = events[before].next, events[index]
    save(events, journal, before)
    save(events, journal, after)
    event.tour = events[before].tour
    event.seats, event.wheelchairs = events[before].seats, events[before].wheelchairs
    event.held = events[before].held
    join(problem, line, events, before, index)
    join(problem, line, events, index, after)


@inline_kernel
def link_leg(problem: Problem, state: State, journal: Journal, board: int, at: Record) -> float:
    """Put a staged leg at a position. Returns the added cost."""
    events = state.events
    line = problem.lines[problem.tours[events[at.before_board].tour].line]
    last = events[at.before_alight].next
    before = stretch_cost(problem, line, events, at.before_board, last)
    _link_after(problem, line, events, journal, at.before_alight, board + 1)
    _link_after(problem, line, events, journal, at.before_board, board)
    _carry(events, journal, board, state.rides[events[board].ride], 1)
    return stretch_cost(problem, line, events, at.before_board, last) - before


@inline_kernel
def _unlink(problem: Problem, line: Record, events: Records, journal: Journal, index: int) -> None:
    event = events[index]
    for touched in (event.prev, event.next):
        save(events, journal, touched)
    save(events, journal, index)
    loosen(journal, event.next, True)
    loosen(journal, event.prev, False)
    if event.tied:
        loosen(journal, event.prev, True)
    if events[event.next].tied:
        loosen(journal, event.next, False)
    join(problem, line, events, event.prev, event.next)
    event.tour = NONE


@inline_kernel
def remove_ride(problem: Problem, state: State, journal: Journal, ride_index: int) -> None:
    """Take out the open legs of a ride. Call `relax_times` after the last removal."""
    events, ride = state.events, state.rides[ride_index]
    size = problem.journeys[ride.journey].size
    for step in range(max(1, ride.locked), size):
        if events[ride.first_event + 2 * step].seated:
            hold(events, journal, ride.first_event + 2 * step, -1)
        else:
            journal.counters[0].cost -= ride.transfer_cost
    for step in range(ride.locked, size):
        board = ride.first_event + 2 * step
        line = problem.lines[problem.tours[events[board].tour].line]
        first, last = events[board].prev, events[board + 1].next
        before = stretch_cost(problem, line, events, first, last)
        _carry(events, journal, board, ride, -1)
        _unlink(problem, line, events, journal, board)
        _unlink(problem, line, events, journal, board + 1)
        journal.counters[0].cost += stretch_cost(problem, line, events, first, last) - before
    if ride.locked:
        for index in (ride.first_event + 0, ride.first_event + 2 * ride.locked - 1):
            save(events, journal, index)
            events[index].link = NONE
            loosen(journal, index, events[index].kind == BOARD)
    ride.served = 0


@inline_kernel
def seek(events: Records, scratch: Scratch, tour: int, time: int) -> int:
    """The first event of a tour after which something could happen at `time` or later."""
    index = scratch.cursors[tour]
    if events[index].tour != tour:
        index = 2 * tour
    while events[index].kind != START and events[index].latest >= time:
        index = events[index].prev
    while events[events[index].next].kind != END and events[events[index].next].latest < time:
        index = events[index].next
    scratch.cursors[tour] = index
    return index


@inline_kernel
def tour_of(problem: Problem, line: Record, offset: int) -> int:
    return problem.line_tours[line.first_tour + offset]


@inline_kernel
def empty_gap(events: Records, scratch: Scratch, tour: int, time: int) -> int:
    """The first event from `time` on that leaves the vehicle empty."""
    index = seek(events, scratch, tour, time)
    while people(events[index]) or events[index].held:
        index = events[index].next
    return index


@inline_kernel
def _rejoin(
    problem: Problem, line: Record, events: Records, journal: Journal, first: int, second: int
) -> None:
    save(events, journal, first)
    save(events, journal, second)
    join(problem, line, events, first, second)
    loosen(journal, second, True)
    loosen(journal, first, False)
    journal.counters[0].cost += arc_cost(problem, line, events[first], events[second], 0)


@kernel
def swap_tails(problem: Problem, events: Records, journal: Journal, one: int, other: int) -> None:
    """Two empty vehicles of a fleet trade all that follows these events. Then relax times."""
    line = problem.lines[problem.tours[events[one].tour].line]
    cuts, tours = (one, other), (events[one].tour, events[other].tour)
    heads = (events[one].next, events[other].next)
    lasts = (events[2 * tours[0] + 1].prev, events[2 * tours[1] + 1].prev)
    for side in range(2):
        journal.counters[0].cost -= arc_cost(
            problem, line, events[cuts[side]], events[heads[side]], 0
        )
        if lasts[side] != cuts[side]:
            end = events[2 * tours[side] + 1]
            journal.counters[0].cost -= arc_cost(problem, line, events[lasts[side]], end, 0)
        index = heads[side]
        while events[index].kind != END:
            save(events, journal, index)
            events[index].tour = tours[1 - side]
            index = events[index].next
    for side in range(2):
        last = cuts[side]
        if lasts[1 - side] != cuts[1 - side]:
            _rejoin(problem, line, events, journal, last, heads[1 - side])
            last = lasts[1 - side]
        _rejoin(problem, line, events, journal, last, 2 * tours[side] + 1)
