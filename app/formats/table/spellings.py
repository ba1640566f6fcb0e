"""Numbers, times and dates as people type them. Each function raises ValueError with the cause."""

import math
import re
from collections.abc import Iterable
from datetime import date, timedelta, timezone
from typing import NamedTuple

from app.domain.times import DAY, HOUR
from app.formats.table.tables import fold

_WEEKDAYS = (
    "monday montag", "tuesday dienstag", "wednesday mittwoch", "thursday donnerstag",
    "friday freitag", "saturday samstag", "sunday sonntag",
)  # fmt: skip
_MONTHS = (
    "january januar jaenner", "february februar", "march maerz mrz", "april", "may mai",
    "june juni", "july juli", "august", "september", "october oktober", "november",
    "december dezember",
)  # fmt: skip
_DAY_SETS = {
    **dict.fromkeys(("daily", "everyday", "taeglich", "tgl"), range(7)),
    **dict.fromkeys(("weekdays", "wochentags"), range(5)),
    **dict.fromkeys(("weekend", "weekends", "wochenende"), range(5, 7)),
}
_YES, _NO = ("yes", "y", "ja", "j", "x", "true", "wahr"), ("no", "n", "nein", "false", "falsch")
_SERIAL_ZERO = date(1899, 12, 30)

_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:\s?[:.h]\s?(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d(?:[.,]\d+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|(?P<unit>uhr|h|hrs))?"
)
_OFFSET = re.compile(r"(?<=\d)\s*(?:(?:z|utc|gmt)|(?:utc|gmt)?([+-])(\d\d):?(\d\d)?)$")
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:])"
_DATES = tuple(
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\d)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?" + _YEAR,
        r"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]" + _YEAR,
        r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-. ]*(?P<month>[a-zä]{3,9})[-., ]*" + _YEAR,
        r"(?P<month>[a-zä]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? " + _YEAR,
    )
)


class When(NamedTuple):
    day: date | None
    seconds: int | None  # on the clock; may pass 24:00
    offset: timezone | None = None


def parse_number(text: str) -> float:
    """With a decimal point or comma, and no grouping of digits."""
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"{text!r} is not a number")
    return value


def parse_count(text: str, least: int, most: int) -> int:
    match = re.fullmatch(r"\+?(\d{1,9})(?:[.,]00?)?", text)  # 1.000 may be a thousand
    if not (match and least <= int(match[1]) <= most):
        raise ValueError(f"{text!r} is not a whole number from {least} to {most}")
    return int(match[1])


def parse_count_or_mark(text: str, most: int) -> int:
    """A count, where a tick or a yes is one."""
    word = text.casefold()
    return int(word in _YES) if word in _YES + _NO else parse_count(text, 0, most)


def parse_degrees(text: str, most: int) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a compass point."""
    part = r"(\d+(?:[.,]\d+)?)"
    compass = re.fullmatch(
        rf"{part} ?°? ?(?:{part} ?['′] ?(?:{part} ?(?:\"|″|'') ?)?)?([NSEWO])", text.upper()
    )
    if compass:
        size = sum(parse_number(compass[i + 1] or "0") / 60**i for i in range(3))
        value = -size if compass[4] in "SW" else size
    elif re.fullmatch(r"-?\d+([.,]\d{3}){2,}", text):
        raise ValueError(f"{text!r} has lost its decimal point; format the column as text")
    else:
        value = parse_number(text.rstrip("° "))
    if abs(value) > most:
        raise ValueError(f"{text!r} is not between -{most} and {most} degrees")
    return value


def parse_time(text: str) -> int:
    plain = text.casefold()
    if re.fullmatch(r"[01][.,]\d{3,}", plain):  # a spreadsheet's share of a day
        return round(parse_number(plain) * DAY)
    if re.fullmatch(r"0[.,]\d\d?|\d\d?[.,]\d", plain):
        raise ValueError(f"{text!r} may be a time or a decimal number; write it like 08:30")
    match = _CLOCK.fullmatch(re.sub(r"^(\d\d?)([0-5]\d)(?=$| ?[hu])", r"\1:\2", plain))
    if match and (match["minute"] or match["half"] or match["unit"]):
        hour = int(match["hour"])
        if 1 <= hour <= 12 if match["half"] else hour <= 48:
            hour = hour % 12 + 12 * (match["half"] == "p") if match["half"] else hour
            seconds = round(parse_number(match["second"] or "0"))
            return hour * HOUR + int(match["minute"] or 0) * 60 + seconds
    raise ValueError(f"{text!r} is not a time like 08:30 or 25:10:00")


def parse_weekdays(text: str) -> frozenset[int]:
    """A list of days and ranges, like `Mo-Fr, So`. Monday is 0."""
    if fold(text) in _DAY_SETS:
        return frozenset(_DAY_SETS[fold(text)])
    days: set[int] = set()
    ranges = re.sub(r"\s*(?:-|–|\bbis\b|\bto\b)\s*", "-", text.casefold())
    for part in filter(None, re.split(r"[,;/+&\s]|\bund\b|\band\b", ranges)):
        ends = [_position(word, _WEEKDAYS) for word in part.split("-", 1)]
        if ends[0] is None or ends[-1] is None:
            raise ValueError(f"{text!r} is not a list of days like Mo-Fr or Sat, Sun")
        days |= {(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)}
    return frozenset(days)


def _position(word: str, names: Iterable[str]) -> int | None:
    """Which of the names the word is, or abbreviates."""
    key = fold(word).replace("maer", "mar").replace("sonnabend", "samstag")
    key = re.sub(r"(?<=tag|day|och)s$", "", key)  # montags, Mondays
    spelled = (name.replace("maer", "mar").split() for name in names)
    found = [i for i, own in enumerate(spelled) if any(name.startswith(key) for name in own)]
    return found[0] if len(key) > 1 and len(found) == 1 else None


class Dates:
    """Reads the dates of one file. Whether 05/06 is in May is settled by the file's other dates."""

    def __init__(self, cells: Iterable[str]) -> None:
        matches = [match for cell in cells if (match := _DATES[3].match(_without_weekday(cell)))]
        day_first = any(int(match["one"]) > 12 for match in matches)
        month_first = any(int(match["other"]) > 12 for match in matches)
        self._day_first = day_first if day_first != month_first else None

    def day(self, text: str) -> date:
        day, _ = self._split(text)
        if day is None:
            raise ValueError(f"{text!r} is not a date like 2030-05-06 or 06.05.2030")
        return day

    def when(self, text: str) -> When:
        """A time, a date, or both."""
        if re.fullmatch(r"[0-4]?\d\.[0-5]\d\.[0-5]\d", text):
            return When(None, parse_time(text))
        day, rest = self._split(text)
        if not rest:
            return When(day, None)
        if not (zone := _OFFSET.search(rest) if day else None):
            return When(day, parse_time(rest))
        ahead = timedelta(hours=int(zone[2] or 0), minutes=int(zone[3] or 0))
        offset = timezone(-ahead if zone[1] == "-" else ahead)
        return When(day, parse_time(rest[: zone.start()]), offset)

    def _split(self, text: str) -> tuple[date | None, str]:
        if serial := re.fullmatch(r"([3-7]\d{4})([.,]\d+)?", text):  # a spreadsheet's day count
            return _SERIAL_ZERO + timedelta(int(serial[1])), f"0{serial[2]}00" if serial[2] else ""
        plain = _without_weekday(text)
        for pattern in _DATES:
            if match := pattern.match(plain):
                rest = re.sub(r"^(t|,? *(um |at |- )?)", "", plain[match.end() :])
                return self._date(match.groupdict(), text), rest
        return None, text

    def _date(self, parts: dict[str, str], text: str) -> date:
        if "one" in parts:
            one, other = parts["one"], parts["other"]
            if self._day_first is None and int(one) != int(other):
                cause = "may have the day or the month first; write it like 2030-05-06"
                raise ValueError(f"{text!r} {cause}")
            parts["day"], parts["month"] = (one, other) if self._day_first else (other, one)
        named = _position(parts["month"], _MONTHS)
        year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
        try:
            day = date(year, int(parts["month"]) if named is None else named + 1, int(parts["day"]))
        except ValueError:
            raise ValueError(f"{text!r} is not a day of the calendar") from None
        if not 1970 <= year <= 2200:
            raise ValueError(f"{text!r} is not in the years 1970 to 2200")
        return day


def _without_weekday(text: str) -> str:
    word = re.match(r"([a-z]{2,10})[.,]* ", plain := text.casefold())
    return plain[word.end() :] if word and _position(word[1], _WEEKDAYS) is not None else plain
