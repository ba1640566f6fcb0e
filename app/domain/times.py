"""Service-day times: whole seconds from noon minus 12 hours in the network's zone, as in GTFS."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

HOUR = 3600
DAY = 24 * HOUR

_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?")


def parse_clock(text: str) -> int:
    match = _CLOCK.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{text!r} is not a time like 08:30 or 25:10:00")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * HOUR + minutes * 60 + seconds


def format_clock(seconds: int) -> str:
    return f"{seconds // HOUR:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


@lru_cache(maxsize=1024)
def day_start(day: date, zone: ZoneInfo) -> datetime:
    # In UTC, because arithmetic on zoned datetimes ignores clock changes.
    return datetime.combine(day, time(12), zone).astimezone(UTC) - timedelta(hours=12)


def to_seconds(instant: datetime, day: date, zone: ZoneInfo) -> int:
    return (instant.astimezone(UTC) - day_start(day, zone)) // timedelta(seconds=1)


def to_instant(seconds: int, day: date, zone: ZoneInfo) -> datetime:
    return (day_start(day, zone) + timedelta(seconds=seconds)).astimezone(zone)


def localize(moment: datetime, zone: ZoneInfo) -> datetime:
    """The instant in UTC. A time without an offset is local, and must name exactly one instant."""
    if moment.tzinfo is not None:
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise ValueError(f"{moment.isoformat()} does not exist in {zone.key}: the clocks skip it")
    if first < second:
        raise ValueError(
            f"{moment.isoformat()} happens twice in {zone.key}: write "
            f"{first.astimezone(zone).isoformat()} or {second.astimezone(zone).isoformat()}"
        )
    return first
