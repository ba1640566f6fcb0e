"""Rides as an iCalendar file."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from icalendar import Calendar, Event


class CalendarEntry(NamedTuple):
    uid: str
    start: datetime
    end: datetime
    title: str
    place: str
    description: str
    is_cancelled: bool = False


def write_calendar(entries: Iterable[CalendarEntry], sequence: int, now: datetime) -> bytes:
    """Write the entries. One with a higher `sequence` replaces an earlier one with its `uid`."""
    calendar = Calendar()
    for name, value in (("prodid", "-//Rufbus//EN"), ("version", "2.0"), ("method", "PUBLISH")):
        calendar.add(name, value)
    for entry in entries:
        event = Event()
        properties = {
            "uid": entry.uid,
            "sequence": sequence,
            "dtstamp": now.astimezone(UTC),
            "dtstart": entry.start.astimezone(UTC),
            "dtend": entry.end.astimezone(UTC),
            "summary": entry.title,
            "location": entry.place,
            "description": entry.description,
            "status": "CANCELLED" if entry.is_cancelled else "CONFIRMED",
        }
        for name, content in properties.items():
            event.add(name, content)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
