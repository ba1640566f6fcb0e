"""The joint models TTVS1 and TTVS2 on SCIP: the least passenger time within a shrinking budget."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import Model, quicksum

from app.domain.errors import InvalidInputError
from app.fleet.block_plan import BlockPlan, blocks_of, links_of, measure
from app.fleet.blocking import best_blocks
from app.fleet.problem import NEVER, Blocks, Goal, Problem
from app.fleet.timetabling import Timetabler

MAX_TRIPS = 150
SLICE_SECONDS = 0.5


def require_small(problem: Problem) -> None:
    if len(problem.trips) > MAX_TRIPS:
        cause = f"takes up to {MAX_TRIPS} trips, and there are {len(problem.trips)}"
        raise InvalidInputError("exact", f"{cause}; choose some routes, or use the heuristic")


def exact_front(
    timetabler: Timetabler, may_go_on: Callable[[], bool]
) -> tuple[list[BlockPlan], bool]:
    """Outcomes that include every efficient one, and whether there was time to prove that."""
    problem, model = timetabler.problem, _JointModel(timetabler)
    found: list[BlockPlan] = []
    budget = None
    while True:
        blocks, proven = model.solve(budget, may_go_on)
        if blocks is None:
            return found, proven
        times = timetabler.best(links_of(blocks))
        found.append(measure(problem, times, best_blocks(problem, times), "exact"))
        if not proven:
            return found, False
        spent = found[-1].expense[1]
        budget = (spent if budget is None else min(budget, spent)) - 1


class _JointModel:
    def __init__(self, timetabler: Timetabler) -> None:
        self.timetabler, self.problem = timetabler, timetabler.problem
        self.scip = Model()
        self.scip.hideOutput()
        self.scip.setParam("misc/catchctrlc", False)
        self.scip.setParam("numerics/feastol", 1e-7)  # a cent of a large budget must count
        self.moves = self._add_timetable()
        self.links = self._add_links()
        self.budget = self.scip.addVar(ub=None)
        self.scip.addCons(self._add_blocks() <= self.budget)

    def _add_timetable(self) -> list[Any]:
        """(3.2), (3.3) and the objective. For fixed links the best moves come out whole."""
        rules, moves = self.timetabler, []
        columns = (rules.lowest, rules.highest, rules.slopes(rules.passengers), rules.displaced)
        for lowest, highest, slope, displaced in np.column_stack(columns).tolist():
            forward = self.scip.addVar(ub=highest, obj=displaced + slope)
            moves.append(forward - self.scip.addVar(ub=-lowest, obj=displaced - slope))
        for tail, head, least in np.column_stack(rules.fixed).tolist():
            if tail != head:
                self.scip.addCons(moves[head] - moves[tail] >= least)
        return moves

    def _add_links(self) -> dict[tuple[int, int], Any]:
        """(3.7), for the pairs that can fit, each with the smallest big M that its bounds allow."""
        problem, rules = self.problem, self.timetabler
        earliest, latest = rules.earliest(links_of(())), rules.latest(links_of(()))
        assert earliest is not None and latest is not None
        low, high = ((times - problem.given) // problem.step for times in (earliest, latest))
        pairs = np.argwhere(~np.eye(len(problem.trips), dtype=bool))
        pairs = pairs[problem.gap(*pairs.T) < NEVER]
        links = {}
        rows = np.column_stack([pairs, *rules.of_links(pairs)]).tolist()
        for first, second, tail, head, least in rows:
            if high[head] - low[tail] < least:
                continue
            link = links[first, second] = self.scip.addVar(vtype="B")
            if (big := int(least - low[head] + high[tail])) > 0:
                self.scip.addCons(self.moves[head] - self.moves[tail] >= least - big * (1 - link))
        return links

    def _add_blocks(self) -> Any:
        """(3.12) to (3.14). Returns the vehicles or their cost, as the goal says."""
        problem, scip = self.problem, self.scip
        opens, closes = ([scip.addVar(vtype="B") for _ in problem.trips] for _ in range(2))
        into, out_of = [[var] for var in opens], [[var] for var in closes]
        for (first, second), link in self.links.items():
            out_of[first].append(link)
            into[second].append(link)
        for choices in (*into, *out_of):
            scip.addCons(quicksum(choices) == 1)
        scip.addCons(quicksum(opens) <= (problem.terms.fleet_limit or len(opens)))
        if problem.terms.goal is Goal.VEHICLES:
            return quicksum(opens)
        origins, destinations = problem.origins, problem.destinations
        cents = [
            *(problem.vehicle_cents + problem.depot_cents[origins]),
            *problem.depot_cents[destinations],
            *(problem.empty_cents[destinations[a], origins[b]] for a, b in self.links),
        ]
        choices = [*opens, *closes, *self.links.values()]
        return quicksum(int(cost) * var for cost, var in zip(cents, choices, strict=True))

    def solve(
        self, budget: int | None, may_go_on: Callable[[], bool]
    ) -> tuple[Blocks | None, bool]:
        """The best blocks found, and whether they are proven best (or proven not to exist)."""
        scip = self.scip
        scip.freeTransform()
        scip.chgVarUb(self.budget, None if budget is None else max(0, budget + 0.5))
        if budget is not None and budget < 0:
            return None, True
        proven = False
        while not proven and may_go_on():  # in slices, so that the caller can stop it
            scip.setParam("limits/time", scip.getSolvingTime() + SLICE_SECONDS)
            scip.optimizeNogil()
            proven = scip.getStatus() != "timelimit"
        if scip.getStageName() == "PROBLEM" or not scip.getNSols():
            return None, proven
        best = scip.getBestSol()
        following = dict(pair for pair, link in self.links.items() if best[link] > 0.5)
        return blocks_of(len(self.problem.trips), following), proven
