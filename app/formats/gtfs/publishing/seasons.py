"""Finds the days with which a line or trip is published while it is out of season."""

from collections.abc import Collection, Iterator
from datetime import date, timedelta

from app.domain.shift import Calendar

YEAR = 365


def other_season(calendars: Collection[Calendar], first: date, days: int) -> list[date]:
    """The next year in which any calendar runs, or else the last one.

    It is empty if one runs in the `days` from `first`, or within a year, or if none ever runs.
    """
    coming = min((day for own in calendars for day in _nearest(own, first, 1)), default=None)
    if coming:
        is_far = (coming - first).days >= max(days, YEAR)
        return [coming + timedelta(offset) for offset in range(YEAR)] if is_far else []
    last = max((day for own in calendars for day in _nearest(own, first, -1)), default=None)
    return [last + timedelta(offset) for offset in range(1 - YEAR, 1)] if last else []


def _nearest(calendar: Calendar, start: date, way: int) -> Iterator[date]:
    """Some of the calendar's days from `start` on, forwards or back, among them the nearest."""
    edge = max(start, calendar.first_day) if way > 0 else min(start, calendar.last_day)
    weeks = len(calendar.removed) + 1 if calendar.weekdays else 0
    regular = (edge + timedelta(way * offset) for offset in range(7 * weeks))
    added = (day for day in calendar.added if way * (day - start).days >= 0)
    return filter(calendar.runs_on, (*regular, *added))
