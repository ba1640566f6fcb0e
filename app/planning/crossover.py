"""Takes from another solution of the day each part in which that one is better.

Two solutions mostly differ in several places that have nothing to do with each other. Each is a
set of arcs that can be exchanged alone, as in partition crossover for the travelling salesman.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from app.jit import in_python
from app.planning.budget import Deadline
from app.planning.model import Model
from app.planning.search import arcs
from app.planning.search.arrays import BOARD, END, NONE, Problem, State, as_object

_cost, _people = in_python(arcs.arc_cost), in_python(arcs.people)
MIN_GAIN = 1e-6


class Node(NamedTuple):
    """An event with the rides aboard after it, so that any path of nodes carries whole legs."""

    event: int
    group: int  # of interchangeable vehicles
    ride: int = NONE
    journey: int = NONE
    aboard: frozenset[int] = frozenset()


Arc = tuple[Node, Node]
Ends = list[tuple[Node, Node]]  # of each tour


class _Parent:
    def __init__(self, state: State, ends: Ends) -> None:
        self.events = state.events
        following, kinds, rides = (self.events[name].tolist() for name in ("next", "kind", "ride"))
        journeys = state.rides["journey"].tolist()
        self.arcs: Counter[Arc] = Counter()
        for tour, (start, end) in enumerate(ends):
            path, event = [start], following[2 * tour]
            while kinds[event] != END:
                ride, aboard = rides[event], path[-1].aboard
                aboard = aboard | {ride} if kinds[event] == BOARD else aboard - {ride}
                path.append(Node(event, start.group, ride, journeys[ride], aboard))
                event = following[event]
            self.arcs.update(pairwise([*path, end]))
        self.nodes = {node for arc in self.arcs for node in arc}
        self.journeys = {node.ride: node.journey for node in self.nodes}

    def score(self, problem: Problem, part: list[Arc]) -> tuple[int, float]:
        """Of its own arcs among these: the rides that they leave out, and their cost."""
        cost = 0.0
        for tail, head in part:
            if count := self.arcs[tail, head]:
                first, second = (as_object(self.events[node.event]) for node in (tail, head))
                line = as_object(problem.lines[problem.tours["line"][first.tour]])
                cost += count * _cost(problem, line, first, second, _people(first))
        return len({node.ride for arc in part for node in arc} - self.journeys.keys()), cost


def cross(model: Model, other: State, deadline: Deadline) -> None:
    """Both are solutions of this model, in which no ride has begun."""
    ends = _ends(model)
    own, theirs = _Parent(model.state.copy(), ends), _Parent(other, ends)
    present = own.arcs
    for part in _parts(own, theirs):
        if not deadline.left():
            return
        unserved, cost = own.score(model.problem, part)
        if theirs.score(model.problem, part) >= (unserved, cost - MIN_GAIN):
            continue
        mixed, before, score = present.copy(), model.state.copy(), model.score()
        for arc in part:
            mixed[arc] = theirs.arcs[arc]
        # Who stays seated, and so what transfers cost, shows only once the parts are joined.
        if _link(model, mixed, ends) and model.score() < score:
            present = mixed
        else:
            model.state.restore(before)


def _ends(model: Model) -> Ends:
    """Vehicles that start alike share a node, and so do those that end alike."""
    starts: dict[tuple[int, int], Node] = {}
    ends: dict[int, Node] = {}
    groups = model.problem.tours["group"].tolist()
    return [
        (
            starts.setdefault((group, duty.start), Node(2 * tour, group)),
            ends.setdefault(group, Node(2 * tour + 1, group)),
        )
        for tour, (group, duty) in enumerate(zip(groups, model.duties, strict=True))
    ]


def _parts(own: _Parent, theirs: _Parent) -> Iterator[list[Arc]]:
    """The differing arcs, in the smallest sets whose exchange leaves every node and ride whole."""

    def ties(arc: Arc) -> Iterator[Hashable]:
        for side, node in enumerate(arc):
            if own.journeys.get(node.ride) != theirs.journeys.get(node.ride):
                yield "ride", node.ride
            elif node not in own.nodes or node not in theirs.nodes:
                yield "event", node.event
            elif side == 0 or node.ride != NONE:  # every vehicle that starts gets to an end
                yield side, node.event

    left = dict.fromkeys((own.arcs - theirs.arcs) + (theirs.arcs - own.arcs))
    tied = defaultdict(list)
    for arc in left:
        for tie in ties(arc):
            tied[tie].append(arc)
    while left:
        part = [left.popitem()[0]]
        for arc in part:
            for neighbour in (other for tie in ties(arc) for other in tied.pop(tie, ())):
                if neighbour in left:
                    del left[neighbour]
                    part.append(neighbour)
        yield part


def _link(model: Model, driven: Counter[Arc], ends: Ends) -> bool:
    """Make the arcs the model's solution. False when they cannot be driven."""
    onward, journeys = defaultdict(list), {}
    for tail, head in driven.elements():
        onward[tail].append(head)
        journeys[tail.ride] = tail.journey
    del journeys[NONE]
    model.state.events["tour"][2 * len(ends) :] = NONE
    model.state.rides["served"] = 0
    model.stage(list(journeys), list(journeys.values()))
    for tour, (node, end) in enumerate(ends):
        order = []
        while (node := onward[node].pop()) != end:
            order.append(node.event)
        model.link(tour, order)
    left_in_a_cycle = any(onward.values())
    few_transfers = (model.transfers() <= model.state.rides["max_transfers"]).all()
    return bool(few_transfers) and not left_in_a_cycle and model.reset_times()
