"""The check of a timetable and its blocks. It shares no code with the solvers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from app.fleet.problem import Blocks, Problem


class InvalidBlocksError(Exception):
    """A solver broke a rule. This is a defect; the result is never shown."""


def timetable_faults(problem: Problem, times: Sequence[int]) -> Iterator[str]:
    for number, (event, time) in enumerate(zip(problem.events, times, strict=True)):
        if not event.earliest <= time <= event.latest or (time - event.time) % problem.step:
            yield f"event {number} may not move to {time}"
    for number, activity in enumerate(problem.activities):
        lasts = times[activity.head] - times[activity.tail] + activity.offset
        if not activity.shortest <= lasts <= activity.longest:
            yield f"activity {number} may not last {lasts} s"


def block_faults(problem: Problem, times: Sequence[int], blocks: Blocks) -> Iterator[str]:
    terms, driven = problem.terms, Counter(chain.from_iterable(blocks))
    for number, trip in enumerate(problem.trips):
        if driven[number] != 1:
            yield f"trip {trip.id} is driven {driven[number]} times"
    if terms.fleet_limit is not None and len(blocks) > terms.fleet_limit:
        yield f"{len(blocks)} vehicles are too many"
    for block in blocks:
        for first, second in pairwise(problem.trips[number] for number in block):
            if first.destination != second.origin and not terms.deadheads:
                yield f"trip {second.id} needs an empty run"
            empty = problem.places.seconds[first.destination, second.origin]
            if times[first.end] + terms.turnaround_seconds + empty > times[second.start]:
                yield f"trip {second.id} cannot be reached after trip {first.id}"
