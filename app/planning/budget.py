"""How long the planner may work, and with what."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

Clock = Callable[[], float]

TICK_SECONDS = 60  # how often free vehicles are looked at, to anticipate demand


class Method(StrEnum):
    AUTO = "auto"
    SEARCH = "search"
    MILP = "milp"


class Stage(StrEnum):
    """What settled a replanning."""

    RULES = "rules"
    INSERTION = "insertion"
    SEARCH = "search"
    MILP = "milp"
    ANTICIPATION = "anticipation"


@dataclass(frozen=True)
class Deadline:
    """The caller brings the clock, so that the planner has none of its own."""

    clock: Clock
    at: float

    @classmethod
    def after(cls, seconds: float, clock: Clock) -> "Deadline":
        return cls(clock, clock() + seconds)

    def left(self) -> float:
        return max(0.0, self.at - self.clock())

    def share(self, fraction: float, at_most: float = float("inf")) -> "Deadline":
        return Deadline.after(min(self.left() * fraction, at_most), self.clock)


@dataclass(frozen=True)
class Effort:
    """With `iterations`, each search stops after that many, which makes a run repeatable."""

    method: Method = Method.AUTO
    seed: int = 0
    threads: int = 1
    iterations: int | None = None
    window_share: float = 0.05  # of the time to improve a plan, for SCIP after the search
