"""Reads calendar.txt and calendar_dates.txt. A feed may have either or both."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from app.domain.shift import Calendar
from app.formats.gtfs import cells
from app.formats.gtfs.archive import FeedFiles
from app.formats.gtfs.model import Notes

DAY_COLUMNS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NEVER = Calendar(weekdays=frozenset())


def read_services(files: FeedFiles, skipped: Notes) -> dict[str, Calendar]:
    services = _weekly(files, skipped)
    added: dict[str, set[date]] = defaultdict(set)
    removed: dict[str, set[date]] = defaultdict(set)
    wanted = ("service_id", "date", "exception_type")
    for number, (service, text, kind) in files.columns("calendar_dates.txt", wanted):
        day, exception = cells.day(text.strip()), cells.whole(kind)
        if day is None or exception not in (1, 2):
            skipped.add("calendar_dates.txt", "no valid date or exception_type", f"row {number}")
            continue
        (added if exception == 1 else removed)[service.strip()].add(day)
    return {
        name: replace(
            services.get(name, _NEVER),
            added=frozenset(added[name]),
            removed=frozenset(removed[name] - added[name]),
        )
        for name in dict.fromkeys([*services, *added, *removed])
    }


def _weekly(files: FeedFiles, skipped: Notes) -> dict[str, Calendar]:
    services = {}
    for number, row in files.numbered_rows("calendar.txt"):
        first, last = (cells.day(row.get(column, "")) for column in ("start_date", "end_date"))
        if first is None or last is None or last < first:
            skipped.add("calendar.txt", "no valid start_date and end_date", f"row {number}")
            continue
        marks = [cells.whole(row.get(name) or "0") for name in DAY_COLUMNS]
        if None in marks:
            skipped.add("calendar.txt", "a weekday that is neither 0 nor 1", f"row {number}")
        days = (index for index, mark in enumerate(marks) if mark)
        services[row.get("service_id", "")] = Calendar(frozenset(days), first, last)
    return services
