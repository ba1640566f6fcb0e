"""Timetables for fixed blocks. Every rule is a least difference between the moves of two events."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from app.fleet.blocking import incidence
from app.fleet.problem import NEVER, Floats, Ints, Problem


class Differences(NamedTuple):
    """move[head] - move[tail] >= least, where a move counts steps from the given time."""

    tails: Ints
    heads: Ints
    least: Ints


class Timetabler:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        events, step = problem.events, problem.step
        self.lowest = np.array([-((e.time - e.earliest) // step) for e in events], dtype=np.int64)
        self.highest = np.array([(e.latest - e.time) // step for e in events], dtype=np.int64)
        self.displaced = np.array([event.displaced for event in events], dtype=np.float64)
        self.passengers = np.array([a.passengers for a in problem.activities], dtype=np.float64)
        rules = [(a.tail, a.head, a.shortest - a.offset) for a in problem.activities]
        rules += [
            (a.head, a.tail, a.offset - a.longest) for a in problem.activities if a.longest < NEVER
        ]
        # A trip that takes time keeps taking some, so that no vehicle can drive in a circle.
        rules += [
            (t.start, t.end, min(1, events[t.end].time - events[t.start].time))
            for t in problem.trips
        ]
        self.fixed = self._in_steps(*np.array(rules, dtype=np.int64).T)

    def _in_steps(self, tails: Ints, heads: Ints, seconds: Ints) -> Differences:
        spare = self.problem.given[heads] - self.problem.given[tails] - seconds
        return Differences(tails, heads, -(spare // self.problem.step))

    def of_links(self, links: Ints) -> Differences:
        first, second = links.T
        problem = self.problem
        return self._in_steps(
            problem.ends[first], problem.starts[second], problem.gap(first, second)
        )

    def _rules(self, links: Ints) -> Differences:
        return Differences(*map(np.concatenate, zip(self.fixed, self.of_links(links), strict=True)))

    def slopes(self, weights: Floats) -> Floats:
        """What a later time of each event adds to the weighted duration of the activities."""
        slopes = np.zeros(len(self.lowest))
        np.add.at(slopes, [activity.head for activity in self.problem.activities], weights)
        np.subtract.at(slopes, [activity.tail for activity in self.problem.activities], weights)
        return slopes

    def best(self, links: Ints) -> Ints:
        """TT1: the least passenger time at which the vehicles make all `links`."""
        return self.minimise(links, self.slopes(self.passengers), self.displaced)

    def minimise(self, links: Ints, slopes: Floats, displaced: Floats) -> Ints:
        """A move is a part forward less a part back. The matrix is totally unimodular."""
        rules, count = self._rules(links), len(slopes)
        matrix = incidence(rules.tails, rules.heads, count)
        result = linprog(
            np.concatenate([displaced + slopes, displaced - slopes]),
            A_ub=sparse.hstack([matrix, -matrix]),
            b_ub=-rules.least,
            bounds=np.column_stack([np.zeros(2 * count), np.append(self.highest, -self.lowest)]),
            method="highs-ds",
        )
        assert result.success, result.message
        return self._times(np.rint(result.x[:count] - result.x[count:]).astype(np.int64))

    def earliest(self, links: Ints) -> Ints | None:
        """Each event as early as it can be, or None if no timetable allows the links."""
        moves = _push(self._rules(links), self.lowest, self.highest)
        return None if moves is None else self._times(moves)

    def latest(self, links: Ints) -> Ints | None:
        tails, heads, least = self._rules(links)
        moves = _push(Differences(heads, tails, least), -self.highest, -self.lowest)
        return None if moves is None else self._times(-moves)

    def _times(self, moves: Ints) -> Ints:
        return self.problem.given + self.problem.step * moves


def _push(rules: Differences, lowest: Ints, highest: Ints) -> Ints | None:
    """Bellman and Ford's longest paths, given up as soon as a bound is passed."""
    moves = lowest.copy()
    for _ in range(len(moves) + 1):
        needed = moves[rules.tails] + rules.least
        broken = needed > moves[rules.heads]
        if not broken.any():
            return moves
        np.maximum.at(moves, rules.heads[broken], needed[broken])
        if (moves > highest).any():
            break
    return None
