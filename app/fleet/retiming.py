"""The trade-off between passenger time and vehicles or cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np

from app.fleet.alternation import alternate, starting_times
from app.fleet.block_plan import BlockPlan, efficient, links_of, measure
from app.fleet.blocking import best_blocks
from app.fleet.merging import save_a_vehicle
from app.fleet.problem import Blocks, Goal, Problem, Progress, Start, quietly
from app.fleet.swapping import swap_for_cost
from app.fleet.timetabling import Timetabler
from app.planning.budget import Deadline

RANDOM_STARTS = 3  # of each of the two random kinds


@dataclass(frozen=True)
class TradeOff:
    front: list[BlockPlan]
    finished: bool  # not cut short by the deadline
    proven: bool = False


def retime(
    problem: Problem,
    given: BlockPlan,
    deadline: Deadline,
    *,
    starts: Sequence[Start] = tuple(Start),
    exact: bool = False,
    seed: int = 0,
    progress: Progress = quietly,
) -> TradeOff:
    """`given` is among the candidates, so the front holds an outcome that is as good in both."""
    search = _Search(Timetabler(problem), deadline, progress, given)
    search.merge_down(search.settle(given))
    search.try_starts(starts, np.random.default_rng(seed))
    proven = exact and search.prove()
    return TradeOff(search.front, deadline.left() > 0, proven)


class _Search:
    def __init__(
        self, timetabler: Timetabler, deadline: Deadline, progress: Progress, given: BlockPlan
    ) -> None:
        self.timetabler, self.problem = timetabler, timetabler.problem
        self.deadline, self.seconds, self.progress = deadline, deadline.left(), progress
        self.front = [given]

    def keep(self, outcome: BlockPlan) -> BlockPlan:
        self.front = efficient([*self.front, outcome])
        return outcome

    def may_go_on(self) -> bool:
        left = self.deadline.left()
        if left:
            self.progress(1 - left / self.seconds, f"retiming: {self.front[-1].vehicles} vehicles")
        return left > 0

    def settle(self, outcome: BlockPlan) -> BlockPlan:
        steps = alternate(self.timetabler, self.keep(outcome))
        while self.may_go_on() and (step := next(steps, None)):
            outcome = self.keep(step)
        return outcome

    def merge_down(self, outcome: BlockPlan) -> None:
        """Save vehicle after vehicle, and then improve each stage, the leanest first."""
        stages = [outcome]
        while blocks := save_a_vehicle(self.timetabler, stages[-1], self.may_go_on):
            stages.append(self._timed(blocks, "merging"))
        if self.problem.terms.goal is Goal.COST:
            self._swap_down(min(stages, key=lambda stage: stage.expense))
        for stage in reversed(stages[1:]):
            if stage in self.front or stage is stages[-1]:
                self.settle(stage)

    def _swap_down(self, outcome: BlockPlan) -> None:
        while blocks := swap_for_cost(self.timetabler, self.settle(outcome).blocks, self.may_go_on):
            outcome = self._timed(blocks, "swapping")

    def _timed(self, blocks: Blocks, source: str) -> BlockPlan:
        times = self.timetabler.best(links_of(blocks))
        return self.keep(measure(self.problem, times, blocks, source))

    def try_starts(self, starts: Sequence[Start], random: np.random.Generator) -> None:
        drawn = [start for start in starts if start is not Start.OPTIMAL]
        once = [start for start in starts if start is Start.OPTIMAL]
        known = list(self.front)
        for start in (*once, *islice(cycle(drawn), RANDOM_STARTS * len(drawn))):
            if not self.may_go_on():
                return
            times = starting_times(self.timetabler, start, random)
            blocks = best_blocks(self.problem, times)
            self.settle(measure(self.problem, times, blocks, f"{start} start"))
        for end in dict.fromkeys((self.front[-1], self.front[0])):
            if end not in known:
                self.merge_down(end)

    def prove(self) -> bool:
        from app.fleet.exact import exact_front  # SCIP is slow to import

        outcomes, proven = exact_front(self.timetabler, self.may_go_on)
        self.front = efficient([*outcomes, *self.front])
        return proven
