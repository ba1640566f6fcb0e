"""The event-based graph (Barth et al., section 2.3; Körner, section 3.2).

A node is an action together with the splits aboard after it. Nodes grow forward from the vehicles'
starts, so only those on a feasible run exist. That covers the papers' pruning by line, direction,
capacity, uniqueness, overlap in space and time, and service hours. The actions of a visit have one
fixed order, as Körner's section 8.3 proposes. Unlike in the papers, a loaded arc only leads
forward along the line. The arcs of an empty vehicle lead to every line that it may serve.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from itertools import count

from app.jit import in_python
from app.planning.budget import Deadline
from app.planning.milp.window import Action, Slice, Split, Window
from app.planning.search import arcs
from app.planning.search.arrays import BOARD, NEVER, NONE, Problem, as_object

_ahead, _may_follow = in_python(arcs.ahead), in_python(arcs.may_follow)
_lead, _cost = in_python(arcs.lead_seconds), in_python(arcs.arc_cost)


class GraphTooLargeError(Exception):
    """The graph passed its cap, or building it ran out of time."""


@dataclass(eq=False, slots=True)
class Node:
    action: Action
    aboard: frozenset[Split]
    closes: int  # the last moment from which everyone aboard can still be set down
    earliest: int = NEVER
    latest: int = -NEVER
    incoming: list["Arc"] = field(default_factory=list)
    outgoing: list["Arc"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Arc:
    tail: Node
    head: Node
    lead: int
    cost: float


@dataclass
class Graph:
    sources: dict[Slice, Node] = field(default_factory=dict)
    sinks: dict[Slice, Node] = field(default_factory=dict)
    nodes: list[Node] = field(default_factory=list)  # all but the sources and sinks
    arcs: list[Arc] = field(default_factory=list)


def build_graph(problem: Problem, window: Window, most_arcs: int, deadline: Deadline) -> Graph:
    """One component for each group of interchangeable vehicles."""
    groups = defaultdict(list)
    for piece in window.slices:
        groups[problem.tours["group"][piece.tour]].append(piece)
    graph = Graph()
    for slices in groups.values():
        component = _Component(problem, window, slices)
        component.grow(most_arcs - len(graph.arcs), deadline)
        component.prune_into(graph)
    return graph


class _Component:
    def __init__(self, problem: Problem, window: Window, slices: list[Slice]) -> None:
        tour = as_object(problem.tours[slices[0].tour])
        self.problem, self.seats, self.wheelchairs = problem, tour.seats, tour.wheelchairs
        self.line = as_object(problem.lines[tour.line])  # for times and prices, on whatever line
        self.lines = {
            number: as_object(problem.lines[number]) for number in {s.line for s in window.splits}
        }
        served = {
            number
            for number, line in self.lines.items()
            if slices[0].tour in problem.line_tours[line.first_tour :][: line.tour_count]
        }
        self.boardings = [
            (split.board, split)
            for split in window.splits
            if split.board and split.line in served and split.vehicle in (NONE, tour.vehicle)
        ]
        alike: dict[object, Node] = {}  # vehicles that start alike share a source
        self.sources = {
            piece: alike.setdefault(
                (astuple(piece.start), piece.aboard), self._terminal(piece.start, piece.aboard)
            )
            for piece in slices
        }
        self.in_order = window.in_order
        home = self._terminal(min(slices, key=lambda piece: len(piece.tail)).end, frozenset())
        self.sinks = {  # all that end at the depot share one sink, which spares SCIP a symmetry
            piece: self._terminal(piece.end, frozenset()) if piece.tail else home
            for piece in slices
        }
        self.ends = list(dict.fromkeys(self.sinks.values()))
        self.nodes: dict[tuple[Action, frozenset[Split]], Node] = {}
        self.leads: dict[tuple[Action, Action], int] = {}

    @staticmethod
    def _terminal(action: Action, aboard: frozenset[Split]) -> Node:
        return Node(action, aboard, action.closes, action.opens)

    def _lead(self, first: Action, second: Action) -> int:
        if (first, second) not in self.leads:
            self.leads[first, second] = int(_lead(self.problem, self.line, first, second))
        return self.leads[first, second]

    def _ahead(self, split: Split, origin: Action, destination: Action) -> int:
        line = self.lines[split.line]
        return _ahead(line, split.direction, origin.position, destination.position)

    def _next_off(self, action: Action, aboard: frozenset[Split]) -> Split:
        return min(
            aboard,
            key=lambda split: (
                self._ahead(split, action, split.alight),
                split.alight.extra,
                split.alight.ride,
            ),
        )

    def _node(self, action: Action, aboard: frozenset[Split]) -> Node:
        if (action, aboard) not in self.nodes:
            if aboard:
                off = self._next_off(action, aboard)
                after = self._node(off.alight, aboard - {off})
                closes = after.closes - self._lead(action, off.alight)
            else:
                closes = max(end.closes - self._lead(action, end.action) for end in self.ends)
            closes = min(closes, action.closes)
            if action.kind == BOARD:  # all who board at one visit leave together
                together = (s.board for s in aboard if s.board and s.board.place == action.place)
                closes = min(closes, *(boarding.closes for boarding in together))
            self.nodes[action, aboard] = Node(action, aboard, closes)
        return self.nodes[action, aboard]

    def _successors(self, node: Node) -> Iterator[Node]:
        action, aboard = node.action, node.aboard
        seats = self.seats - sum(split.party.seats for split in aboard)
        wheelchairs = self.wheelchairs - sum(split.party.wheelchairs for split in aboard)
        riders = {split.alight.ride for split in aboard}
        if aboard:
            off = self._next_off(action, aboard)
            reach = self._ahead(off, action, off.alight)
            yield self._node(off.alight, aboard - {off})
        else:
            yield from self.ends
        for board, split in self.boardings:
            if board.closes < node.earliest or board.ride in riders:
                continue
            if board.ride == action.ride and board not in self.in_order.get(action, (board,)):
                continue  # two legs of one ride that no journey has in this order
            if aboard and (
                split.line != off.line
                or split.direction != off.direction
                or board.opens > off.alight.closes
                or self._ahead(off, action, board) >= reach
            ):
                continue
            fits = split.party.seats <= seats and split.party.wheelchairs <= wheelchairs
            if fits and _may_follow(action, board):
                yield self._node(board, aboard | {split})

    def grow(self, most_arcs: int, deadline: Deadline) -> None:
        """Settle nodes in order of their earliest time, as in Dijkstra's algorithm."""
        serial, ends = count(), set(self.ends)
        queue = [
            (node.earliest, next(serial), node) for node in dict.fromkeys(self.sources.values())
        ]
        heapq.heapify(queue)
        while queue:
            earliest, _, node = heapq.heappop(queue)
            if earliest > node.earliest:
                continue
            people = sum(split.party.people for split in node.aboard)
            for head in self._successors(node):
                lead = self._lead(node.action, head.action)
                time = earliest + lead if head in ends else max(earliest + lead, head.action.opens)
                if time > head.closes:
                    continue
                cost = _cost(self.problem, self.line, node.action, head.action, people)
                head.incoming.append(Arc(node, head, lead, float(cost)))
                most_arcs -= 1
                if time < head.earliest and head not in ends:
                    head.earliest = time
                    heapq.heappush(queue, (time, next(serial), head))
            if most_arcs < 0 or not deadline.left():
                raise GraphTooLargeError

    def prune_into(self, graph: Graph) -> None:
        """Work latest times back from the sinks, and keep the arcs that leave enough time."""
        serial = count()
        for end in self.ends:
            end.latest = end.closes
        queue = [(-end.latest, next(serial), end) for end in self.ends]
        heapq.heapify(queue)
        while queue:
            negated, _, node = heapq.heappop(queue)
            if -negated < node.latest:
                continue
            node.incoming = [a for a in node.incoming if a.tail.earliest + a.lead <= node.latest]
            for arc in node.incoming:
                arc.tail.outgoing.append(arc)
                latest = min(arc.tail.closes, node.latest - arc.lead)
                if latest > arc.tail.latest:
                    arc.tail.latest = latest
                    heapq.heappush(queue, (-latest, next(serial), arc.tail))
            graph.arcs += node.incoming
        graph.nodes += [node for node in self.nodes.values() if node.outgoing]
        graph.sources.update(self.sources)
        graph.sinks.update(self.sinks)
