"""Until when a ride can be booked or cancelled."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from app.domain.shift import Calendar
from app.domain.times import DAY, to_instant

HOLIDAY = 7  # a kind of day beside the weekdays 0 to 6
WHOLE_DAY = (0, 3 * DAY)
MAX_DAYS_BACK = 366


@dataclass(frozen=True)
class Deadline:
    """So many `minutes` ahead, or else the clock time `at`, `days_before` the service day."""

    minutes: int | None = None
    days_before: int = 0
    at: int = 0
    counted: Calendar | None = None  # the only days that count towards `days_before`
    days: frozenset[int] = frozenset()  # the kinds of day that it is for; empty is all
    departures: tuple[int, int] = WHOLE_DAY  # it is for rides from the first to before the second

    @property
    def is_general(self) -> bool:
        return not self.days and self.departures == WHOLE_DAY

    def covers(self, kind_of_day: int, departure: int) -> bool:
        start, end = self.departures
        return (not self.days or kind_of_day in self.days) and start <= max(departure, 0) < end

    def last_moment(self, day: date, departure: int, zone: ZoneInfo) -> datetime:
        """The deadline, in UTC, of a ride that leaves at this time of a service day."""
        leaves = to_instant(departure, day, zone).astimezone(UTC)
        if self.minutes is not None:
            return leaves - timedelta(minutes=self.minutes)
        earlier = (day - timedelta(back) for back in range(1, MAX_DAYS_BACK))
        counted = (one for one in earlier if self.counted is None or self.counted.runs_on(one))
        last_day = day
        for _ in range(self.days_before):
            last_day = next(counted, last_day - timedelta(1))
        on_the_clock = datetime.combine(last_day, time(), zone) + timedelta(seconds=self.at)
        return min(leaves, on_the_clock.astimezone(UTC))


@dataclass(frozen=True)
class Deadlines:
    """The deadlines of a network for one purpose: booking or cancelling."""

    default: tuple[Deadline, ...] = ()
    by_line: Mapping[str, tuple[Deadline, ...]] = field(default_factory=dict)
    holidays: frozenset[date] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.default or self.by_line)

    def in_force(self, line: str | None, day: date, departure: int) -> tuple[Deadline, ...]:
        """Those that bind a ride. A line's go before the network's, and special before general.

        A holiday counts as its weekday, unless one of the same list is for holidays.
        """
        for listed in (self.by_line.get(line or "", ()), self.default):
            is_holiday = day in self.holidays and any(HOLIDAY in one.days for one in listed)
            kind = HOLIDAY if is_holiday else day.weekday()
            if covering := [one for one in listed if one.covers(kind, departure)]:
                return tuple([one for one in covering if not one.is_general] or covering)
        return ()

    def last_moment(
        self, line: str | None, day: date, departure: int, zone: ZoneInfo
    ) -> datetime | None:
        """The earliest of the deadlines in force, or None if there is none."""
        binding = self.in_force(line, day, departure)
        return min((one.last_moment(day, departure, zone) for one in binding), default=None)

    def listed(self, lines: Iterable[str]) -> list[Deadline]:
        """All that may bind a ride on these lines."""
        return [*self.default, *(one for line in lines for one in self.by_line.get(line, ()))]

    def edges(self, lines: Iterable[str]) -> list[int]:
        """The times of day at which another deadline may take over on these lines."""
        return sorted(
            {edge for one in self.listed(lines) for edge in one.departures} - {*WHOLE_DAY}
        )
