"""Cuts that tighten the relaxation. Every plan meets them.

Left alone, the relaxation splits a ride over its routes and lets one fraction of a vehicle drive
them all, one after the other. It also pairs a late arrival with an early departure.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
import pyscipopt
from numpy.typing import NDArray

from app.planning.milp.formulation import Formulation
from app.planning.milp.graph import Arc, Node
from app.planning.milp.window import Action
from app.planning.search.arrays import ALIGHT

MIN_VIOLATION = 0.03
FLOW_SCALE = 100_000  # scipy's maximum flow takes integers
SOURCE, TARGET = 0, 1


def add_cuts(milp: Formulation) -> None:
    for node in milp.graph.nodes:
        for late, early in _conflicts(node.incoming, node.outgoing, lag=0):
            _offer(milp, milp.flow(late) + milp.flow(early) <= milp.flow(node.incoming))
    transfers = defaultdict(list)
    for route, taken in milp.taken.items():
        for rule in route.rules[:-1]:
            if rule.first.kind == ALIGHT:
                transfers[rule].append(taken)
    for (alight, board, lag), switches in transfers.items():
        either = milp.flow(milp.arcs_into[alight]) + milp.flow(milp.arcs_from[board])
        for late, early in _conflicts(milp.arcs_into[alight], milp.arcs_from[board], lag):
            _offer(milp, milp.flow(late + early) <= either - pyscipopt.quicksum(switches))
    milp.scip.includeSepa(_Reachability(milp), "reachability", "", priority=1000, freq=0)


def _offer(milp: Formulation, row: Any) -> None:
    """A row that SCIP adds to the LP when it is broken, and otherwise ignores."""
    off = {"initial": False, "check": False, "enforce": False, "propagate": False}
    milp.scip.addCons(row, removable=True, **off)


def _conflicts(
    arriving: list[Arc], leaving: list[Arc], lag: int
) -> Iterator[tuple[list[Arc], list[Arc]]]:
    """Sets of arcs such that each of the first comes too late for each of the second."""
    known = 0
    for time in sorted({arc.tail.earliest + arc.lead for arc in arriving}):
        early = [arc for arc in leaving if arc.head.latest - arc.lead < time + lag]
        if len(early) > known:
            known = len(early)
            yield [arc for arc in arriving if arc.tail.earliest + arc.lead >= time], early


def _alternatives(milp: Formulation) -> Iterator[frozenset[Action]]:
    """Boardings of one ride on one line, of which no route has two."""
    window = milp.window
    groups = defaultdict(list)
    for split in window.splits:
        if split.board in milp.time:
            groups[split.alight.ride, split.line].append(split.board)
    for boardings in groups.values():
        found: dict[frozenset[Action], None] = {}
        for first in boardings:
            chosen = [first]
            for other in boardings:
                after = window.in_order[other]
                if all(
                    x is not other and x not in after and other not in window.in_order[x]
                    for x in chosen
                ):
                    chosen.append(other)
            found[frozenset(chosen)] = None
        yield from found


class _Reachability(pyscipopt.Sepa):  # type: ignore[misc]
    """As much vehicle as takes one of a ride's alternatives must come from a start, in time, and
    without having taken another."""

    def __init__(self, milp: Formulation) -> None:
        # Not the formulation itself: SCIP holds this object, and the cycle would keep both alive.
        self._arcs, self._variables = list(milp.driven), list(milp.driven.values())
        self._number = {arc: number for number, arc in enumerate(self._arcs)}
        place = {node: index for index, node in enumerate(milp.graph.nodes, TARGET + 1)}
        self._size = len(place) + 2
        self._tails = np.array([place.get(arc.tail, SOURCE) for arc in self._arcs])
        self._heads = np.array([place.get(arc.head, SOURCE) for arc in self._arcs])
        self._entering = {
            boardings: sorted(self._number[arc] for one in boardings for arc in milp.arcs_into[one])
            for boardings in _alternatives(milp)
        }
        self._usable: dict[frozenset[Action], NDArray[np.int64]] = {}

    def sepaexeclp(self) -> dict[str, Any]:
        scip, result = self.model, pyscipopt.SCIP_RESULT.DIDNOTFIND
        values = np.array([scip.getSolVal(None, variable) for variable in self._variables])
        for boardings, entering in self._entering.items():
            if scip.getSolvingTime() > scip.getParam("limits/time"):
                break
            needed = values[entering].sum()
            if (
                needed > MIN_VIOLATION
                and (cut := self._least_cut(boardings, values, needed)) is not None
            ):
                row = scip.createEmptyRowSepa(self, "reach", lhs=0, local=False, removable=True)
                scip.cacheRowExtensions(row)
                for sign, arcs in ((1, set(cut) - set(entering)), (-1, set(entering) - set(cut))):
                    for number in sorted(arcs):
                        scip.addVarToRow(row, scip.getTransformedVar(self._variables[number]), sign)
                scip.flushRowExtensions(row)
                scip.addCut(row, forcecut=True)
                scip.addPoolCut(row)
                scip.releaseRow(row)
                result = pyscipopt.SCIP_RESULT.SEPARATED
        return {"result": result}

    def _least_cut(
        self, boardings: frozenset[Action], values: NDArray[np.float64], needed: float
    ) -> list[int] | None:
        """Arcs that every way to the boardings passes, if they carry less than is needed."""
        from scipy.sparse import csgraph, csr_array  # slow to import

        if boardings not in self._usable:
            self._usable[boardings] = self._usable_arcs(boardings)
        arcs = self._usable[boardings]
        tails = self._tails[arcs]
        heads = np.where(np.isin(arcs, self._entering[boardings]), TARGET, self._heads[arcs])
        amounts = (values[arcs] * FLOW_SCALE).astype(np.int32)
        used = amounts > 0
        capacity = csr_array((amounts[used], (tails[used], heads[used])), (self._size, self._size))
        flow = csgraph.maximum_flow(capacity, SOURCE, TARGET)
        if flow.flow_value >= (needed - MIN_VIOLATION) * FLOW_SCALE:
            return None
        residual = ((capacity - flow.flow).T > 0).tocsr()
        behind = np.zeros(self._size, np.bool_)
        behind[csgraph.breadth_first_order(residual, TARGET, return_predecessors=False)] = True
        cut: list[int] = arcs[behind[heads] & ~behind[tails]].tolist()
        return cut

    def _usable_arcs(self, boardings: frozenset[Action]) -> NDArray[np.int64]:
        """The arcs from which a vehicle can still reach one of the boardings as its first."""
        targets = (self._arcs[number].head for number in self._entering[boardings])
        latest: dict[Node, int] = {node: node.latest for node in targets}
        serial, usable = count(), []
        queue = [(-time, next(serial), node) for node, time in latest.items()]
        heapq.heapify(queue)
        while queue:
            negated, _, node = heapq.heappop(queue)
            if -negated < latest[node]:
                continue
            for arc in node.incoming:
                tail = arc.tail
                time = min(tail.latest, -negated - arc.lead)
                if time < tail.earliest or any(split.board in boardings for split in tail.aboard):
                    continue
                usable.append(self._number[arc])
                if tail not in latest or time > latest[tail]:
                    latest[tail] = time
                    heapq.heappush(queue, (-time, next(serial), tail))
        return np.array(usable, np.int64)
