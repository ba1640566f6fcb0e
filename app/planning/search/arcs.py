"""What holds between two consecutive events of a tour."""

from app.jit import inline_kernel
from app.planning.search.arrays import ALIGHT, BOARD, END, START, Problem, Record


@inline_kernel
def people(load: Record) -> int:
    return load.seats + load.wheelchairs


@inline_kernel
def ahead(line: Record, direction: int, origin: int, destination: int) -> int:
    """How many stops `destination` lies ahead. Behind, on a linear line, counts as very far."""
    steps = (destination - origin) * direction
    return steps if steps >= 0 else steps + line.ring


@inline_kernel
def may_follow(first: Record, second: Record) -> bool:
    """The events of a visit have one order: people get off first.

    The slowest party gets off last and on first, so that the arcs around a visit carry its
    extra dwell.
    """
    if first.place != second.place or second.kind == END:
        return True
    if first.kind == START:
        return first.seats + first.wheelchairs == 0
    if first.kind != second.kind:
        return first.kind == ALIGHT
    if first.extra != second.extra:
        return (first.extra < second.extra) == (first.kind == ALIGHT)
    return first.ride < second.ride


@inline_kernel
def board_together(first: Record, second: Record) -> bool:
    return first.kind == BOARD and second.kind == BOARD and first.place == second.place


@inline_kernel
def lead_seconds(problem: Problem, line: Record, first: Record, second: Record) -> int:
    if first.place == second.place and first.kind != START and second.kind != END:
        return 0 if first.kind == second.kind else first.extra + second.extra
    seconds = problem.seconds[line.matrix + first.place * line.size + second.place]
    seconds += first.extra if first.kind == ALIGHT else 0
    seconds += second.extra if second.kind == BOARD else 0
    return seconds + (0 if second.kind == END else line.dwell)


@inline_kernel
def arc_cost(problem: Problem, line: Record, first: Record, second: Record, aboard: int) -> float:
    pair = line.matrix + first.place * line.size + second.place
    if not line.priced:
        return problem.costs[pair] * (1.0 + line.load_weight * aboard)
    cost = problem.costs[pair] * (line.per_loaded_km if aboard else line.per_empty_km)
    cost += line.per_run if aboard == 0 and second.kind == BOARD else 0.0
    new_visit = second.kind != END and (first.place != second.place or first.kind == START)
    seconds = problem.seconds[pair] + (line.dwell if new_visit else 0)
    return cost + seconds * (line.per_second + line.per_rider_second * aboard)


@inline_kernel
def drive_seconds(problem: Problem, line: Record, origin: int, destination: int) -> int:
    return problem.seconds[line.matrix + origin * line.size + destination]
