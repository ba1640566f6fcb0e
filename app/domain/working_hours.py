"""When a vehicle works on a service day, whatever the shifts around it and the clocks do."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from app.domain.shift import Duty, Vehicle
from app.domain.times import DAY

Span = tuple[int, int]


def united(periods: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch or overlap joined."""
    joined: list[Span] = []
    for start, end in sorted(periods):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return tuple(joined)


def day_length(day: date, zone: ZoneInfo) -> int:
    """The seconds from the start of this service day to that of the next."""
    if day == date.max:
        return DAY
    first, second = (
        datetime.combine(day + timedelta(days), time(12), zone).utcoffset() or timedelta()
        for days in (0, 1)
    )
    return DAY + int((first - second).total_seconds())


def duties_of(vehicle: Vehicle, day: date, zone: ZoneInfo) -> list[Duty]:
    """A vehicle's duties in order of time. Shifts that touch make one.

    When the clocks change, a night never runs into the next morning's shift, and one that ends
    just as that begins still does.
    """
    spans, length = _joined_shifts(vehicle, day), day_length(day, zone)
    if length != DAY and (following := _joined_shifts(vehicle, day + timedelta(1))):
        morning = following[0][0]
        cut = morning + length
        spans = [(start, cut if end == morning + DAY else min(end, cut)) for start, end in spans]
    return [Duty(vehicle, start, end) for start, end in spans if start < end]


def _joined_shifts(vehicle: Vehicle, day: date) -> list[Span]:
    spans: list[Span] = []
    for start, end in sorted((s.start, s.end) for s in vehicle.shifts if s.calendar.runs_on(day)):
        touches = spans and spans[-1][1] == start
        spans.append((spans.pop()[0] if touches else start, end))
    return spans
