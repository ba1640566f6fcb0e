"""Jäger's heuristic: the best blocks for the timetable, the best timetable for the blocks."""

from collections.abc import Iterator

import numpy as np

from app.fleet.block_plan import BlockPlan, links_of, measure
from app.fleet.blocking import best_blocks
from app.fleet.problem import Ints, Start
from app.fleet.timetabling import Timetabler

# A round without gain still changes the solution, from which a later round may gain.
IDLE_ROUNDS = 2


def starting_times(timetabler: Timetabler, start: Start, random: np.random.Generator) -> Ints:
    no_links, passengers = links_of(()), timetabler.passengers
    if start is Start.OPTIMAL:
        return timetabler.best(no_links)
    mean = passengers.sum() / max(1, len(passengers))
    weights = passengers * random.random(len(passengers)) - mean / 2
    slopes = timetabler.slopes(weights if start is Start.RANDOM else -weights)
    return timetabler.minimise(no_links, slopes, np.zeros(len(slopes)))


def alternate(timetabler: Timetabler, outcome: BlockPlan) -> Iterator[BlockPlan]:
    """Each step after `outcome`. A step may keep what it is given, so none worsens an objective."""
    problem, source = timetabler.problem, outcome.source
    seen, idle = set(), 0
    while outcome.blocks not in seen and idle < IDLE_ROUNDS:
        seen.add(outcome.blocks)
        before = (outcome.passenger_seconds, outcome.expense)
        times = timetabler.best(links_of(outcome.blocks))
        yield measure(problem, times, outcome.blocks, source)
        outcome = measure(problem, times, best_blocks(problem, times), source)
        yield outcome
        idle = idle + 1 if (outcome.passenger_seconds, outcome.expense) == before else 0
