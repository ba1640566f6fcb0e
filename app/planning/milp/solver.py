"""Solves a window on SCIP, and takes the result over if it holds and is better."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pyscipopt

from app.planning.budget import Deadline
from app.planning.milp.cuts import add_cuts
from app.planning.milp.formulation import Formulation, Served
from app.planning.milp.graph import GraphTooLargeError, Node, build_graph
from app.planning.milp.window import Focus, Route, Window, cut_window
from app.planning.model import Model
from app.planning.search.arrays import NONE

# Building and presolving must leave SCIP most of its time.
ARCS_PER_SECOND, MIN_ARCS, MAX_ARCS = 4000, 300, 150_000
MIN_SECONDS_FOR_CUTS = 0.5  # with less, finding them uses up the time


@dataclass(frozen=True)
class MilpResult:
    improved: bool = False
    proven: bool = False  # nothing in the window is better than what the model now holds
    gap: float | None = None
    too_large: bool = False


TOO_LARGE = MilpResult(too_large=True)


def solve_window(
    model: Model,
    focus: Focus,
    waiting: Sequence[int],
    deadline: Deadline,
    seed: int = 0,
    served: Served = Served.NO_FEWER,
) -> MilpResult:
    """Returns `TOO_LARGE` when the window's graph passes the cap."""
    window = cut_window(model, focus, waiting)
    most_arcs = int(min(MAX_ARCS, max(MIN_ARCS, ARCS_PER_SECOND * deadline.left())))
    try:
        graph = build_graph(model.problem, window, most_arcs, deadline)
    except GraphTooLargeError:
        return TOO_LARGE
    milp = Formulation(window, graph, served)
    scip = milp.scip
    if served is not Served.MORE:
        _warm_start(model, milp)
    if deadline.left() >= MIN_SECONDS_FOR_CUTS:
        add_cuts(milp)
    _tune(scip)
    scip.setParam("limits/time", min(deadline.left(), 1e9))
    scip.setParam("randomization/randomseedshift", seed % 2**31)
    scip.setParam("misc/catchctrlc", False)
    scip.optimizeNogil()
    if not scip.getNSols():
        return MilpResult(proven=served is Served.MORE and scip.getStatus() == "infeasible")
    before, score = model.state.copy(), model.score()
    holds = _take_over(model, milp)
    improved = holds and model.score() < score._replace(cost=score.cost - 1e-6)
    if not improved:
        model.state.restore(before)
    gap = scip.getGap()
    proven = holds and scip.getStatus() == "optimal"
    return MilpResult(improved, proven, None if scip.isInfinity(gap) else gap)


def _tune(scip: pyscipopt.Model) -> None:
    """The start is good and the relaxation is weak, so the time goes to cuts and branching."""
    scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.FAST)
    scip.setParams(
        {
            "presolving/maxrestarts": 0,
            "separating/aggregation/freq": -1,
            "separating/maxrounds": 0,
            "separating/maxroundsroot": 12,
        }
    )


def _warm_start(model: Model, milp: Formulation) -> None:
    scip, graph, window = milp.scip, milp.graph, milp.window
    start = scip.createSol()
    for action, time in milp.time.items():
        scip.setSolVal(start, time, milp.minutes(action.opens))
    for piece in window.slices:
        node = graph.sources[piece]
        for event in piece.inside:
            action = window.action_of[event]
            arc = next(arc for arc in node.outgoing if arc.head.action is action)
            earliest = int(model.state.events["earliest"][event])
            scip.setSolVal(start, milp.time[action], milp.minutes(earliest))
            scip.setSolVal(start, milp.driven[arc], 1)
            node = arc.head
        actions = [window.action_of[event] for event in piece.inside]
        for seating in milp.seatings:
            if seating.change.first in actions:
                for variable in seating.variables_along(actions):
                    scip.setSolVal(start, variable, 1)
        last = next(arc for arc in node.outgoing if arc.head is graph.sinks[piece])
        scip.setSolVal(start, milp.driven[last], start[milp.driven[last]] + 1)
    for job in window.jobs:
        if job.current:
            scip.setSolVal(start, milp.taken[job.current], 1)
    scip.addSol(start)


def _take_over(model: Model, milp: Formulation) -> bool:
    """Write SCIP's solution into the model. False when propagation refutes it."""
    best, window, graph = milp.scip.getBestSol(), milp.window, milp.graph
    routes = {route for route, taken in milp.taken.items() if best[taken] > 0.5}
    event_of = {step.action: step.event for route in routes for step in route.steps}
    onward: dict[Node, list[Node]] = defaultdict(list)
    for arc, driven in milp.driven.items():
        onward[arc.tail] += [arc.head] * round(best[driven])
    _restage(model, window, routes)
    tails = {sink: piece.tail for piece, sink in graph.sinks.items()}
    for piece, node in graph.sources.items():
        order = list(piece.head)
        while (node := onward[node].pop()) not in tails:
            order.append(event_of[node.action])
        model.link(piece.tour, order + tails[node])
    return model.reset_times()


def _restage(model: Model, window: Window, routes: set[Route]) -> None:
    model.state.events["tour"][[event for piece in window.slices for event in piece.inside]] = NONE
    free = [job for job in window.jobs if job.free]
    model.state.rides["served"][[job.ride for job in free]] = 0
    chosen = {job.ride: route.journey for job in free for route in job.routes if route in routes}
    model.stage(list(chosen), list(chosen.values()))
