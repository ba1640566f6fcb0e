"""Lets riders stay seated in the MILP, where that spares a transfer's time, cost or count.

A rider stays seated if the vehicle goes from the alighting to the next boarding by actions at that
stop only. One unit of flow along such arcs, within what is driven, is the proof of it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import pyscipopt
from pyscipopt import quicksum

from app.planning.milp.graph import Arc
from app.planning.milp.window import Action, Rule

Variable: TypeAlias = Any


class Seating:
    """Says whether the rider of one change stays seated."""

    def __init__(
        self,
        scip: pyscipopt.Model,
        change: Rule,
        saving: float,
        driven: Mapping[Arc, Variable],
        arcs_from: Mapping[Action, Sequence[Arc]],
    ) -> None:
        self.change = change
        self.seated = scip.addVar(vtype="B", obj=-saving)
        self._flows: dict[tuple[Action, Action], Variable] = {}
        balance = defaultdict(list, {change.first: [self.seated], change.second: [-self.seated]})
        for (tail, head), arcs in _steps_at_stop(change, arcs_from).items():
            flow = self._flows[tail, head] = scip.addVar(ub=1)
            scip.addCons(flow <= quicksum(driven[arc] for arc in arcs))
            balance[tail].append(-flow)
            balance[head].append(flow)
        for terms in balance.values():
            scip.addCons(quicksum(terms) == 0)

    def variables_along(self, actions: Sequence[Action]) -> list[Variable]:
        """Those that are 1 when a vehicle drives these actions, which hold the alighting."""
        onward = actions[actions.index(self.change.first) :]
        flows = []
        for step in pairwise(onward):
            if step not in self._flows:
                break
            flows.append(self._flows[step])
            if step[1] is self.change.second:
                return [self.seated, *flows]
        return []


def _steps_at_stop(
    change: Rule, arcs_from: Mapping[Action, Sequence[Arc]]
) -> dict[tuple[Action, Action], list[Arc]]:
    """The arcs that may lie between the alighting and the boarding, by the actions they join."""
    steps = defaultdict(list)
    waiting, seen = [change.first], {change.first, change.second}
    while waiting:
        tail = waiting.pop()
        for arc in arcs_from.get(tail, ()):
            head = arc.head.action
            others = head.ride != change.first.ride and head in arcs_from
            if head is change.second or (others and head.place == tail.place):
                steps[tail, head].append(arc)
                if head not in seen:
                    seen.add(head)
                    waiting.append(head)
    return steps
