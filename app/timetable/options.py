"""What a passenger may choose about a journey."""

from typing import NamedTuple

from app.timetable.model import Mode

MAX_TRANSFERS = 15
USUAL_CHANGE_SECONDS = 120
MAX_CHANGE_SECONDS = 86_400
MAX_WALK_METRES = 5000
WALKING_KMH = (0.5, 30)


class Walking(NamedTuple):
    """`min_change_seconds`, if given, also lengthens the shorter times that the feed states."""

    min_change_seconds: int | None = None
    max_metres: float = 400
    kmh: float = 4.5


class Options(NamedTuple):
    walking: Walking = Walking()
    max_transfers: int = MAX_TRANSFERS
    excluded_modes: frozenset[Mode] = frozenset()
    via: str | None = None
    step_free: bool = False

    @property
    def most_rides(self) -> int:
        return min(self.max_transfers, MAX_TRANSFERS) + 1
