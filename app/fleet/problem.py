"""A day of scheduled trips as an event-activity network, and the terms that vehicles work on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Blocks = tuple[tuple[int, ...], ...]  # each vehicle's trips, in order

# Told the share of the work that is done, and what is going on. It may raise to stop the work.
Progress = Callable[[float, str], None]

NEVER = 10**9  # seconds: no way between two places, or no upper bound


def quietly(_share: float, _message: str) -> None:
    """For callers that want no progress."""


class Event(NamedTuple):
    time: int
    earliest: int
    latest: int
    displaced: float = 0  # passengers who lose a second for each second that it moves


class Activity(NamedTuple):
    """Lasts from event `tail` to event `head`, plus `offset` seconds."""

    tail: int
    head: int
    shortest: int
    longest: int
    passengers: float
    offset: int = 0


class Trip(NamedTuple):
    id: str
    line: str
    start: int  # events
    end: int
    origin: int  # places
    destination: int


class Goal(StrEnum):
    VEHICLES = "vehicles"  # Jäger's VS1
    COST = "cost"  # VS2


class Start(StrEnum):
    """The timetables that Jäger's heuristic starts from."""

    RANDOM = "random"  # IS1: busy activities tend to be short
    REVERSED = "reversed"  # IS2: busy activities tend to be long
    OPTIMAL = "optimal"  # IS3: the best timetable for passengers


@dataclass(frozen=True, eq=False)
class Places:
    """Where trips begin and end, and the empty runs between them."""

    names: Sequence[str]
    seconds: Ints
    metres: Ints
    depot_metres: Ints  # one way; all 0 without a depot


@dataclass(frozen=True)
class Terms:
    turnaround_seconds: int = 60
    deadheads: bool = True
    goal: Goal = Goal.VEHICLES
    vehicle_cost: float = 300
    km_cost: float = 1
    fleet_limit: int | None = None


@dataclass(frozen=True, eq=False)
class Problem:
    """Costs are whole cents, so that the solvers and the comparisons agree exactly."""

    events: Sequence[Event]
    activities: Sequence[Activity]
    trips: Sequence[Trip]
    places: Places
    terms: Terms
    step: int = 1  # events move by multiples of this many seconds

    @cached_property
    def given(self) -> Ints:
        return _ints([event.time for event in self.events])

    @cached_property
    def starts(self) -> Ints:
        return _ints([trip.start for trip in self.trips])

    @cached_property
    def ends(self) -> Ints:
        return _ints([trip.end for trip in self.trips])

    @cached_property
    def origins(self) -> Ints:
        return _ints([trip.origin for trip in self.trips])

    @cached_property
    def destinations(self) -> Ints:
        return _ints([trip.destination for trip in self.trips])

    @cached_property
    def rest(self) -> Ints:
        """The pause after each trip. One that takes no time must not be able to follow itself."""
        instant = self.given[self.ends] == self.given[self.starts]
        rest: Ints = np.maximum(self.terms.turnaround_seconds, instant.astype(np.int64))
        return rest

    @cached_property
    def empty_seconds(self) -> Ints:
        if self.terms.deadheads:
            return self.places.seconds
        return np.where(np.eye(len(self.places.names), dtype=bool), 0, NEVER)

    @cached_property
    def empty_cents(self) -> Ints:
        return self._cents(self.places.metres)

    @cached_property
    def depot_cents(self) -> Ints:
        return self._cents(self.places.depot_metres)

    @property
    def vehicle_cents(self) -> int:
        return round(100 * self.terms.vehicle_cost)

    def _cents(self, metres: Ints) -> Ints:
        cents: Ints = np.rint(metres * self.terms.km_cost / 10).astype(np.int64)
        return cents

    def gap(self, first: Ints | int, second: Ints | slice) -> Ints:
        """The least time from the end of trip `first` to the start of trip `second`."""
        empty: Ints = self.empty_seconds[self.destinations[first], self.origins[second]]
        gap: Ints = empty + self.rest[first]
        return gap


def _ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)
