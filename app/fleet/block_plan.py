"""A timetable with its blocks, measured by both objectives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from app.fleet.problem import Blocks, Goal, Ints, Problem


@dataclass(frozen=True, eq=False)
class BlockPlan:
    times: Ints
    blocks: Blocks
    passenger_seconds: float
    cents: int
    empty_metres: int
    expense: tuple[int, int]  # vehicles over the fleet limit, then vehicles or cents by the goal
    source: str

    @property
    def vehicles(self) -> int:
        return len(self.blocks)


def measure(problem: Problem, times: Ints, blocks: Blocks, source: str) -> BlockPlan:
    terms, places = problem.terms, problem.places
    cents = len(blocks) * problem.vehicle_cents
    cents += empty_total(problem, blocks, problem.empty_cents, problem.depot_cents)
    metres = empty_total(problem, blocks, places.metres, places.depot_metres)
    excess = max(0, len(blocks) - (terms.fleet_limit or len(blocks)))
    expense = (excess, cents if terms.goal is Goal.COST else len(blocks))
    return BlockPlan(
        times, blocks, passenger_seconds(problem, times), cents, metres, expense, source
    )


def empty_total(problem: Problem, blocks: Blocks, between: Ints, depot: Ints) -> int:
    """The sum of a table over the empty runs of the blocks, from depot to depot."""
    first, second = links_of(blocks).T
    total = between[problem.destinations[first], problem.origins[second]].sum()
    total += depot[problem.origins[[block[0] for block in blocks]]].sum()
    total += depot[problem.destinations[[block[-1] for block in blocks]]].sum()
    return int(total)


def passenger_seconds(problem: Problem, times: Ints) -> float:
    at = times.tolist()
    travel = sum(a.passengers * (at[a.head] - at[a.tail] + a.offset) for a in problem.activities)
    moved = sum(e.displaced * abs(now - e.time) for e, now in zip(problem.events, at, strict=True))
    return round(float(travel + moved), 3)


def links_of(blocks: Blocks) -> Ints:
    """A row for each two trips that one vehicle drives in succession."""
    pairs = [pair for block in blocks for pair in pairwise(block)]
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def blocks_of(trips: int, following: Mapping[int, int]) -> Blocks:
    blocks = []
    for first in sorted(set(range(trips)) - set(following.values())):
        block = [first]
        while block[-1] in following:
            block.append(following[block[-1]])
        blocks.append(tuple(block))
    return tuple(blocks)


def efficient(outcomes: Iterable[BlockPlan]) -> list[BlockPlan]:
    """Those that no other beats in both objectives, by rising passenger time."""
    front: list[BlockPlan] = []
    for outcome in sorted(outcomes, key=lambda o: (o.passenger_seconds, o.expense, o.cents)):
        if not front or outcome.expense < front[-1].expense:
            front.append(outcome)
    return front
