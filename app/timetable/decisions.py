"""The decision graph: the plan, and what to take instead at each change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from app.timetable.arrays import NEVER, Records
from app.timetable.delays import DelayModel
from app.timetable.graph import End, Graph
from app.timetable.journey import Journey, TripLeg

_DIGITS = 4  # expected arrivals that agree this far are equal, and fewer rides decide


class Choice(NamedTuple):
    """What to do with a delay above that of the choice before, up to `most_delay` seconds."""

    most_delay: int
    probability: float
    step: "Step | None"  # None: the goal is here, or a walk away


@dataclass(eq=False)
class Step:
    leg: TripLeg
    expected_arrival: float
    choices: list[Choice] = field(default_factory=list)


class Fallback(NamedTuple):
    probability: float
    expected_arrival: float
    journey: Journey


@dataclass(frozen=True)
class DecisionGraph:
    steps: list[Step]  # the first is where it begins
    most_transfers: int
    safe_arrival: int
    graph: Graph
    origin: End
    goal: End

    @property
    def expected_arrival(self) -> float:
        return self.steps[0].expected_arrival

    @property
    def plan(self) -> Journey:
        """The journey when everything is on time."""
        return self.graph.journey([s.leg for s in on_time(self.steps[0])], self.origin, self.goal)

    def fallbacks(self, step: Step) -> list[Fallback]:
        """The other ways on from the end of a step."""
        ways: dict[Step | None, float] = {}
        for choice in step.choices[1:]:
            if choice.step is not step.choices[0].step:
                ways[choice.step] = ways.get(choice.step, 0) + choice.probability
        found = []
        for way, probability in ways.items():
            journey = self.graph.journey([s.leg for s in on_time(way)], step.leg, self.goal)
            if journey.legs:
                arrival = way.expected_arrival if way else self._on_foot(step)
                found.append(Fallback(probability, arrival, journey))
        return found

    def _on_foot(self, step: Step) -> float:
        """The expected arrival of those who walk: what the other choices leave of the mean."""
        walking = sum(c.probability for c in step.choices if c.step is None)
        gain = sum(
            c.probability * (step.expected_arrival - c.step.expected_arrival)
            for c in step.choices
            if c.step
        )
        return step.expected_arrival + (gain / walking if walking > 1e-6 else 0)


def on_time(step: Step | None) -> Iterator[Step]:
    while step:
        yield step
        step = step.choices[0].step


def first_label(labels: Records, access: End, start: int, minutes_per_transfer: float) -> int:
    """The label to set off with. MEAT-TO: the first round that is close enough to the best."""
    leave = labels["time"].astype(np.int64) - access.seconds[labels["node"]]
    usable = np.flatnonzero(leave >= start)
    values, rides = labels["value"][usable].round(_DIGITS), labels["rides"][usable]
    ranked = np.lexsort((-leave[usable], rides, values))
    best = ranked[0]
    for fewer in range(1, rides[best]):
        for other in ranked[rides[ranked] <= fewer][:1]:
            if values[other] - values[best] <= 60 * minutes_per_transfer * (rides[best] - fewer):
                return int(usable[other])
    return int(usable[best])


class Unfolding:
    """Reads the steps that follow from one label out of the log of labels."""

    def __init__(
        self, graph: Graph, labels: Records, goal: End, delays: DelayModel, epoch: int, until: int
    ) -> None:
        self._graph, self._labels, self._goal, self._delays = graph, labels, goal, delays
        self._epoch, self._until = epoch, until
        nodes = np.ascontiguousarray(labels["node"])
        self._by_node = np.argsort(nodes)
        self._starts = np.searchsorted(nodes[self._by_node], np.arange(graph.size + 1)).tolist()
        self._bags: dict[tuple[int, int], list[tuple[int, float, int]]] = {}
        self.steps: dict[int, Step] = {}

    def step(self, number: int) -> Step:
        if number not in self.steps:
            value, _, _, board, alight, trip, rides = self._labels.item(number)
            leg = self._graph.leg(self._epoch, board, alight, trip, mirrored=False)
            step = self.steps[number] = Step(leg, self._epoch + value)
            pattern, *_, node = self._graph.forward.calls.item(alight)
            mode = self._graph.forward.patterns.item(pattern)[3]
            below, delay = self._delays.below[mode], 0
            for end, label in self._ways(node, leg.arrive - self._epoch, mode, rides - 1):
                share, after = float(below[end] - below[delay]), None
                if label is not None:
                    after = self.step(label)
                elif step.choices and step.choices[-1].step is None:
                    share += step.choices.pop().probability
                step.choices.append(Choice(end - 1, share, after))
                delay = end
        return self.steps[number]

    def _ways(
        self, node: int, arrival: int, mode: int, rides: int
    ) -> Iterator[tuple[int, int | None]]:
        """The label to take (None: walk), each with the first delay at which it is not taken."""
        egress, end, delay = int(self._goal.seconds[node]), int(self._delays.most[mode]) + 1, 0
        can_walk = egress != NEVER and arrival + egress <= self._until
        for latest, value, label in self._bag(node, rides):
            missed = min(end, latest - arrival + 1)
            riding = min(missed, math.floor(value) - arrival - egress + 1) if can_walk else 0
            for limit, way in ((riding, None), (missed, label)):
                if limit > delay:
                    yield (delay := limit), way
        if delay < end:
            yield end, None

    def _bag(self, node: int, rides: int) -> list[tuple[int, float, int]]:
        """The departures worth taking from an arrival here: latest arrival, value and label."""
        if (node, rides) not in self._bags:
            arrays, numbers, seconds = self._graph.forward, [np.empty(0, np.intp)], []
            for change in range(*arrays.change_start[node : node + 2]):
                other = arrays.change_nodes.item(change)
                numbers.append(self._by_node[self._starts[other] : self._starts[other + 1]])
                seconds += [arrays.change_seconds.item(change)] * len(numbers[-1])
            near = np.concatenate(numbers)
            labels = self._labels[near]
            latest = labels["time"] - np.array(seconds, np.int32)
            ranked = np.lexsort((-latest, labels["rides"], labels["value"].round(_DIGITS)))
            ranked = ranked[labels["rides"][ranked] <= rides]
            kept = ranked[np.diff(np.maximum.accumulate(latest[ranked]), prepend=-NEVER) > 0]
            columns = latest[kept].tolist(), labels["value"][kept].tolist(), near[kept].tolist()
            self._bags[node, rides] = list(zip(*columns, strict=True))
        return self._bags[node, rides]
