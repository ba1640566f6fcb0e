"""A journey on scheduled services. Its times are POSIX seconds."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple, TypeVar

from app.timetable.model import Trip

Way = TypeVar("Way")


class TripLeg(NamedTuple):
    trip: Trip
    day: date
    board: int  # positions in the trip
    alight: int
    depart: int
    arrive: int

    @property
    def origin(self) -> str:
        return self.trip.stops[self.board]

    @property
    def destination(self) -> str:
        return self.trip.stops[self.alight]

    @property
    def runs(self) -> bool:
        """False once the trip is cancelled, or skips one of the two stops."""
        return self.trip.boarding[self.board] and self.trip.alighting[self.alight]


class Walk(NamedTuple):
    origin: str
    destination: str
    depart: int
    arrive: int


Leg = TripLeg | Walk


class Journey(NamedTuple):
    legs: tuple[Leg, ...]

    @property
    def depart(self) -> int:
        return self.legs[0].depart

    @property
    def arrive(self) -> int:
        return self.legs[-1].arrive

    @property
    def trip_legs(self) -> list[TripLeg]:
        return [leg for leg in self.legs if isinstance(leg, TripLeg)]

    @property
    def transfers(self) -> int:
        return max(0, len(self.trip_legs) - 1)


def undominated(ways: Sequence[Way], costs: Sequence[tuple[int, ...]]) -> list[Way]:
    """Those that no other equals or beats in every cost, in the order of their costs."""
    kept: dict[tuple[int, ...], Way] = {}
    for own, way in sorted(zip(costs, ways, strict=True), key=lambda pair: pair[0]):
        if not any(all(a <= b for a, b in zip(other, own, strict=True)) for other in kept):
            kept[own] = way
    return list(kept.values())
