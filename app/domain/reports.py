"""What a driver tells the service."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class ReportKind(StrEnum):
    ARRIVED = "arrived"
    DEPARTED = "departed"
    BOARDED = "boarded"
    NO_SHOW = "no_show"
    DELAY = "delay"
    POSITION = "position"
    BREAKDOWN = "breakdown"
    REPAIRED = "repaired"


class Phase(StrEnum):
    """The moment of a visit that a delay puts off."""

    SET_OFF = "set_off"
    ARRIVE = "arrive"
    DEPART = "depart"


PROGRESS = (ReportKind.ARRIVED, ReportKind.DEPARTED, ReportKind.BOARDED)
TELLING = (*PROGRESS, ReportKind.DELAY)  # from the first of these, the clock counts no longer


class ReportStatus(StrEnum):
    STANDING = "standing"
    HELD = "held"  # it cannot be true, and counts only once a person confirms it
    DISMISSED = "dismissed"  # it never counted
    TAKEN_BACK = "taken_back"


class Heard(NamedTuple):
    """The last word from a vehicle. `polls` says that its phone was following the schedule."""

    at: int
    polls: bool = False


@dataclass(frozen=True)
class Report:
    vehicle: str
    kind: ReportKind
    at: int
    heard_at: int
    visit: int | None = None  # its place in the schedule; None if it is no longer there
    riders: tuple[str, ...] = ()
    stop: str | None = None
    phase: Phase | None = None
    until: int = 0  # of a delay: the new time of that phase
    fresh: bool = True  # no plan has taken it into account yet
    confirmed: bool = False  # it was held, and a person has said that it is true
    passed_by: tuple[str, ...] = ()  # riders at skipped visits of which the driver never heard
    # For taking it back: each nearby visit with its times before, and the legs that a no-show
    # ended, each as its vehicle, its first visit and its last stop.
    planned: tuple[tuple[int, int, int], ...] = ()
    legs: tuple[tuple[str, int | None, str], ...] = ()
    onward: tuple[str, ...] = ()  # where the legs ended for which the rider was to stay seated

    @property
    def step(self) -> int | None:
        """The arrival or departure that this proves done."""
        if self.visit is None or self.kind not in PROGRESS:
            return None
        return 2 * self.visit + (self.kind is ReportKind.DEPARTED)


def steps_reported(reports: Iterable[Report]) -> int:
    return max((report.step + 1 for report in reports if report.step is not None), default=0)
