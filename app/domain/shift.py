"""Vehicles, and when they work."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from app.domain.rates import Rates


class Load(NamedTuple):
    """Places, needed or offered. A wheelchair user takes a wheelchair place and no seat."""

    seats: int
    wheelchairs: int = 0

    @property
    def people(self) -> int:
        return self.seats + self.wheelchairs

    def fits(self, capacity: "Load") -> bool:
        return self.seats <= capacity.seats and self.wheelchairs <= capacity.wheelchairs


@dataclass(frozen=True)
class Calendar:
    weekdays: frozenset[int] = frozenset(range(7))  # Monday is 0
    first_day: date = date.min
    last_day: date = date.max
    added: frozenset[date] = frozenset()
    removed: frozenset[date] = frozenset()

    def runs_on(self, day: date) -> bool:
        if day in self.removed:
            return False
        regular = self.first_day <= day <= self.last_day and day.weekday() in self.weekdays
        return regular or day in self.added

    def meets(self, other: "Calendar", days_later: int = 0) -> bool:
        """Whether this runs on some day and `other` runs `days_later` after it."""
        first = max(self.first_day.toordinal(), other.first_day.toordinal() - days_later)
        last = min(self.last_day.toordinal(), other.last_day.toordinal() - days_later)
        weeks = len(self.removed) + len(other.removed) + 1  # one of them has no exception
        days = {*range(first, min(last + 1, first + 7 * weeks))}
        days |= {day.toordinal() for day in self.added}
        days |= {day.toordinal() - days_later for day in other.added}
        return any(
            self.runs_on(date.fromordinal(day))
            and other.runs_on(date.fromordinal(day + days_later))
            for day in days
        )


@dataclass(frozen=True)
class Shift:
    """Work from depot to depot. A break splits a shift in two."""

    start: int
    end: int
    calendar: Calendar = Calendar()


@dataclass(frozen=True)
class Vehicle:
    """`line` is its home line. A shared vehicle lists all that it may serve in `lines`."""

    id: str
    line: str
    depot: str
    capacity: Load
    shifts: tuple[Shift, ...]
    name: str = ""
    company: str | None = None
    plate: str = ""
    rates: Rates | None = None  # its own, or else those of its company
    lines: tuple[str, ...] = ()

    @property
    def served_lines(self) -> tuple[str, ...]:
        return self.lines or (self.line,)

    @property
    def shared(self) -> bool:
        return len(self.lines) > 1

    def serves(self, line: str) -> bool:
        return line in self.served_lines


class Duty(NamedTuple):
    """One vehicle's shift on one service day."""

    vehicle: Vehicle
    start: int
    end: int
