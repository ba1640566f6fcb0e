"""Sets the shifts of a network's vehicles from a table."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Any

from app.domain.shift import Calendar
from app.domain.times import DAY, format_clock
from app.formats.network.calendar_entries import CalendarEntries
from app.formats.network.network_edit import Edited, checked
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.lookup import Lookup
from app.formats.table.spellings import (
    Dates,
    parse_count,
    parse_count_or_mark,
    parse_time,
    parse_weekdays,
)
from app.formats.table.tables import Row, fold, read_table

# fmt: off
COLUMNS = {
    "vehicle": ("vehicle id", "bus", "Fahrzeug", "Wagen", "Kennzeichen"),
    "line": ("line id", "lines", "route", "routes", "Linie", "Linien"),
    "start": ("from", "begin", "start time", "shift start", "von", "Beginn", "Anfang",
              "Dienstbeginn", "Schichtbeginn"),
    "end": ("to", "until", "end time", "shift end", "bis", "Ende", "Dienstende", "Schichtende"),
    "days": ("weekdays", "weekday", "Tage", "Wochentage", "Wochentag", "Verkehrstage"),
    "date": ("Datum",),
    "first_day": ("valid from", "start date", "gültig ab", "gültig von"),
    "last_day": ("valid until", "valid to", "end date", "gültig bis"),
    "break_start": ("break from", "Pause von", "Pause ab", "Pausenbeginn"),
    "break_end": ("break to", "break until", "Pause bis", "Pausenende"),
    "seats": ("capacity", "Plätze", "Sitzplätze", "Sitze"),
    "wheelchairs": ("wheelchair places", "Rollstuhlplätze", "Rollstühle", "Rollstuhl"),
    "depot": ("Betriebshof", "Standort"),
}
# fmt: on

ALL = "all"
_WORDS_FOR_ALL = {fold(word) for word in (ALL, "all lines", "any", "alle", "alle Linien", "jede")}

_Entry = dict[str, Any]


def apply_shifts(
    document: NetworkDocument, data: bytes, source: str, encoding: str | None = None
) -> Edited:
    """A vehicle's weekly rows replace its weekly shifts; a row with a date changes that day."""
    table = read_table(data, source, COLUMNS, ("vehicle", "start", "end"), encoding)
    dates = Dates(table.values("date", "first_day", "last_day"))
    known = Lookup("vehicle", ((vehicle.id, vehicle.name, ()) for vehicle in document.vehicles))
    rosters = defaultdict(list)
    for row in table:
        rosters[row.get("vehicle", known.find) or row.require("vehicle", str)].append(row)
    content = document.model_dump(exclude_none=True)
    vehicles = {vehicle["id"]: vehicle for vehicle in content["vehicles"]}
    calendars = CalendarEntries(calendar.id for calendar in document.calendars)
    readers = _readers(document)
    all_shared = {vehicle.lines == ALL for vehicle in document.vehicles} == {True}
    for name, rows in rosters.items():
        vehicle = vehicles.setdefault(name, {"id": name})
        fields = _fields(rows, readers)
        if "line" in fields:
            _set_lines(vehicle, fields.pop("line"))
        elif all_shared and "line" not in vehicle:
            vehicle.setdefault("lines", ALL)
        vehicle |= fields
        needed = ("seats",) if "lines" in vehicle else ("line", "seats")
        if missing := [column for column in needed if column not in vehicle]:
            raise rows[0].error(f"the vehicle {name!r} is new, so it needs its {missing[0]}")
        weekly, dated = _roster(rows, dates, calendars)
        vehicle["shifts"] = weekly or vehicle.get("shifts", [])
        vehicle["dates"] = vehicle.get("dates", {}) | dated
    content["vehicles"] = list(vehicles.values())
    content["calendars"] += calendars.entries
    edited = checked(content, {("vehicles", name): rows for name, rows in rosters.items()}, source)
    new = len(vehicles) - len(document.vehicles)
    summary = (
        f"{new} vehicles are new, {len(rosters) - new} get other shifts, "
        f"and {len(vehicles) - len(rosters)} keep theirs."
    )
    return Edited(edited, len(table.rows), [summary, *table.notes])


def _readers(document: NetworkDocument) -> dict[str, Callable[[str], object]]:
    places = (*document.stops, *document.depots)
    lines = Lookup("line", ((line.id, line.name, ()) for line in document.lines))
    return {
        "line": partial(_parse_lines, lines),
        "depot": Lookup("depot", ((place.id, place.name, ()) for place in places)),
        "seats": partial(parse_count, least=1, most=200),
        "wheelchairs": partial(parse_count_or_mark, most=20),
    }


def _parse_lines(lines: Lookup, text: str) -> list[str] | str:
    """One line, several like `1, 2` or `1 + 2`, or ALL."""
    if fold(text) in _WORDS_FOR_ALL or text == "*":
        return [line] if (line := lines.find(text)) else ALL
    if line := lines.find(text):
        return [line]
    parts = re.split(r"\s*[,;+/&|]\s*|\s+(?:and|und)\s+", text)
    if len(parts) == 1 and all(map(lines.find, text.split())):
        parts = text.split()
    return sorted({lines(part) for part in parts if part} or {lines(text)})


def _set_lines(vehicle: _Entry, lines: list[str] | str) -> None:
    """A vehicle keeps its home line as long as it serves it."""
    if lines != ALL and vehicle.get("line") not in lines:
        vehicle["line"] = lines[0]
    if lines == ALL or len(lines) > 1:
        vehicle["lines"] = lines
    else:
        vehicle.pop("lines", None)


def _fields(rows: Sequence[Row], readers: Mapping[str, Callable[[str], object]]) -> dict[str, Any]:
    """What belongs to the vehicle may stand in any of its rows, but they must agree."""
    fields: dict[str, Any] = {}
    for row in rows:
        for column, read in readers.items():
            value = row.get(column, read)
            if value is not None and fields.setdefault(column, value) != value:
                raise row.error(f"{column}: an earlier row gives this vehicle {fields[column]!r}")
    return fields


def _roster(
    rows: Sequence[Row], dates: Dates, calendars: CalendarEntries
) -> tuple[list[_Entry], dict[date, list[_Entry]]]:
    """The weekly shifts, and those that take their place on a date."""
    weekly, dated = [], defaultdict(list)
    for row in rows:
        weekdays = row.get("days", parse_weekdays) or frozenset(range(7))
        if day := row.get("date", dates.day):
            if day.weekday() not in weekdays:
                raise row.error(f"{day} is a {day:%A}, which is not among {row.cells['days']!r}")
            dated[day].append(_hours(row))
            continue
        first, last = row.get("first_day", dates.day), row.get("last_day", dates.day)
        if first and last and last < first:
            raise row.error("last_day is before first_day")
        calendar = calendars.id_of(Calendar(weekdays, first or date.min, last or date.max))
        weekly.append(_hours(row) | {"calendar": calendar})
    return weekly, dated


def _hours(row: Row) -> _Entry:
    """A time before the start is on the next day."""
    columns = ["start", "end"]
    if "break_start" in row.cells or "break_end" in row.cells:
        columns += ["break_start", "break_end"]
    times = [row.require(column, parse_time) for column in columns]
    start, end, *pause = (time + DAY * (time < times[0]) for time in times)
    if start == end:
        raise row.error("start and end are the same; write a whole day as 00:00 to 24:00")
    if pause and not start < pause[0] < pause[1] < end:
        raise row.error("the break must lie inside the shift")
    breaks = [_period(*pause)] if pause else []
    return _period(start, end) | {"breaks": breaks}


def _period(start: int, end: int) -> _Entry:
    return {"start": format_clock(start), "end": format_clock(end)}
