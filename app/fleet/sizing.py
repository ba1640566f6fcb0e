"""How many on-demand vehicles a demand needs, and on which lines.

The planner judges each split. From the best split of each fleet size, every split with one
vehicle more or less is tried, until no size has a new best. Going up and down again moves
vehicles between lines.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.fleet.problem import Progress, quietly
from app.fleet.splits import Split, SplitJudge, Trial
from app.planning.budget import Deadline

SCREENING_SHARE = 0.1  # of the iterations, for a first look at a split
FINALISTS = 3
FINAL_SHARE = 0.3  # of the time, kept for the finalists
FLAT_SIZES = 3  # growing stops when so many more vehicles accept nobody more


@dataclass(frozen=True)
class Wanted:
    """Without `most`, sizes go up to the present fleet and on until `acceptance` is reached."""

    acceptance: float = 0.95
    fewest: int = 1
    most: int | None = None
    iterations: int = 20_000


@dataclass(frozen=True)
class Sizing:
    sizes: list[Trial]
    smallest: Trial | None  # that reaches the wanted acceptance
    present: Trial
    complete: bool


def size_fleet(
    judge: SplitJudge, wanted: Wanted, deadline: Deadline, progress: Progress = quietly
) -> Sizing:
    return _Search(judge, wanted, deadline, progress).run()


class _Search:
    def __init__(
        self, judge: SplitJudge, wanted: Wanted, deadline: Deadline, progress: Progress
    ) -> None:
        self.judge, self.wanted, self.deadline, self.progress = judge, wanted, deadline, progress
        self.seconds = deadline.left()
        self.screened: dict[int, dict[Split, Trial]] = {}
        self.start = _resized(judge.present, wanted.fewest, wanted.most)

    def run(self) -> Sizing:
        present = self._try(self.judge.present, self.wanted.iterations)
        explored = self._explore(self.deadline.share(1 - FINAL_SHARE))
        sizes: list[Trial] = []
        for size in sorted(self.screened):
            if self.wanted.fewest <= size <= self._largest():
                known = [present] if present.vehicles == size else []
                sizes.append(min([*known, *self._finals(size), *_spare(sizes)], key=_rank))
        smallest = next(filter(self._is_enough, sizes), None)
        return Sizing(sizes, smallest, present, explored and self.deadline.left() > 0)

    def _explore(self, deadline: Deadline) -> bool:
        self._screen(self.start)
        expanded: set[Split] = set()
        while splits := [split for split in self._leaders() if split not in expanded]:
            split = min(splits, key=self._urgency)
            expanded.add(split)
            for neighbour in self._neighbours(split):
                if not deadline.left():
                    return False
                self._screen(neighbour)
        return True

    def _urgency(self, split: Split) -> tuple[bool, int]:
        """Should time run out, the sizes on the way to the wanted acceptance matter most."""
        start = sum(self.start)
        must_grow = not self._is_enough(self._ranked(start)[0])
        away = sum(split) < start if must_grow else sum(split) > start
        return away, abs(sum(split) - start)

    def _leaders(self) -> list[Split]:
        return [self._ranked(size)[0].split for size in self.screened]

    def _neighbours(self, split: Split) -> Iterator[Split]:
        """One size beyond either end is searched too, as the way to a better split at the end."""
        for change in (1, -1):
            if max(1, self.wanted.fewest - 1) <= sum(split) + change <= self._largest() + 1:
                for line, count in enumerate(split):
                    if count + change >= 0:
                        yield (*split[:line], count + change, *split[line + 1 :])

    def _largest(self) -> int:
        if self.wanted.most is not None:
            return self.wanted.most
        best = {size: self._ranked(size)[0] for size in sorted(self.screened)}
        for size, trial in best.items():
            earlier = best.get(size - FLAT_SIZES)
            flat = earlier is not None and trial.accepted <= earlier.accepted
            if size >= sum(self.start) and (flat or self._is_enough(trial)):
                return size
        return max(best)

    def _is_enough(self, trial: Trial) -> bool:
        return trial.accepted >= self.wanted.acceptance * self.judge.bookings - 1e-9

    def _ranked(self, size: int) -> list[Trial]:
        return sorted(self.screened[size].values(), key=_rank)

    def _screen(self, split: Split) -> None:
        if split not in self.screened.get(sum(split), ()):
            trial = self._try(split, max(1, round(self.wanted.iterations * SCREENING_SHARE)))
            self.screened.setdefault(sum(split), {})[split] = trial

    def _finals(self, size: int) -> Iterator[Trial]:
        for trial in self._ranked(size)[:FINALISTS]:
            yield trial
            if self.deadline.left():
                yield self._try(trial.split, self.wanted.iterations)

    def _try(self, split: Split, iterations: int) -> Trial:
        def tell() -> None:
            share = 1 - self.deadline.left() / self.seconds if self.seconds else 1
            self.progress(share, f"planning with {sum(split)} vehicles")

        return self.judge.plan(split, iterations, self.deadline, tell)


def _rank(trial: Trial) -> tuple[int, float]:
    return -trial.accepted, trial.km


def _spare(smaller: list[Trial]) -> Iterator[Trial]:
    """The last size's plans with a vehicle left idle, so that a larger fleet never does worse."""
    for trial in smaller[-1:]:
        yield replace(trial, split=_resized(trial.split, trial.vehicles + 1, None))


def _resized(split: Split, fewest: int, most: int | None) -> Split:
    """The nearest split of an allowed size, evening out the lines."""
    counts = list(split)
    while sum(counts) < fewest:
        counts[counts.index(min(counts))] += 1
    while most is not None and sum(counts) > most:
        counts[counts.index(max(counts))] -= 1
    return tuple(counts)
