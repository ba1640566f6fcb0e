"""Collects calendars as entries of a network file, each once and under a readable id."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from app.domain.shift import Calendar
from app.formats.network.network_schema import WEEKDAYS

_LAST_DAY = date(9000, 1, 1)


def numbered(name: str, *taken: set[str]) -> str:
    """The name, or else the first of `name.2`, `name.3` and so on that is not taken."""
    free, number = name, 1
    while any(free in names for names in taken):
        number += 1
        free = f"{name}.{number}"
    return free


class CalendarEntries:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.entries: list[dict[str, Any]] = []
        self._ids: dict[Calendar, str] = {}
        self._taken = set(taken)

    def id_of(self, calendar: Calendar) -> str:
        if calendar not in self._ids:
            weekdays = [WEEKDAYS[day] for day in sorted(calendar.weekdays)]
            wanted = "daily" if len(weekdays) == 7 else "-".join(weekdays) or "dates"
            name = numbered(wanted, self._taken)
            self._taken.add(name)
            self._ids[calendar] = name
            self.entries.append(
                {
                    "id": name,
                    "weekdays": weekdays,
                    "first_day": calendar.first_day if calendar.first_day > date.min else None,
                    "last_day": calendar.last_day if calendar.last_day < _LAST_DAY else None,
                    "added": sorted(calendar.added),
                    "removed": sorted(calendar.removed),
                }
            )
        return self._ids[calendar]

    def keep_running_on(self, holidays: Collection[date]) -> None:
        """Name the holidays on which each calendar runs, since a holiday is otherwise a day off."""
        for calendar, entry in zip(self._ids, self.entries, strict=True):
            entry["added"] = sorted({*entry["added"], *filter(calendar.runs_on, holidays)})
