"""Sets the shifts of a network's vehicles from a table."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from app.domain.shift import Calendar
from app.domain.times import DAY, format_clock
from app.formats.calendar_entries import CalendarEntries
from app.formats.lookup import Lookup
from app.formats.network_edit import Edited, checked
from app.formats.network_schema import NetworkDocument
from app.formats.spellings import (
    Dates,
    parse_count,
    parse_count_or_mark,
    parse_time,
    parse_weekdays,
)
from app.formats.tables import Row, read_table

# fmt: off
COLUMNS = {
    "vehicle": ("vehicle id", "bus", "Fahrzeug", "Wagen", "Kennzeichen"),
    "line": ("line id", "route", "Linie"),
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

_Hours = tuple[str, ...]  # start and end, then those of a break


def apply_shifts(
    document: NetworkDocument, data: bytes, source: str, encoding: str | None = None
) -> Edited:
    """A vehicle that the table names gets exactly its rows' shifts. The others keep theirs."""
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
    for name, rows in rosters.items():
        vehicle = vehicles.setdefault(name, {"id": name})
        vehicle |= _fields(rows, readers)
        if missing := [column for column in ("line", "seats") if column not in vehicle]:
            raise rows[0].error(f"the vehicle {name!r} is new, so it needs its {missing[0]}")
        vehicle["shifts"] = [
            _shift(hours, calendars.id_of(days)) for hours, days in _roster(rows, dates)
        ]
    content["vehicles"] = list(vehicles.values())
    content["calendars"] += calendars.entries
    edited = checked(content, {("vehicles", name): rows for name, rows in rosters.items()}, source)
    new = len(vehicles) - len(document.vehicles)
    summary = (
        f"{new} vehicles are new, {len(rosters) - new} have their shifts replaced, "
        f"and {len(vehicles) - len(rosters)} keep theirs."
    )
    return Edited(edited, len(table.rows), [summary, *table.notes])


def _readers(document: NetworkDocument) -> dict[str, Callable[[str], object]]:
    places = (*document.stops, *document.depots)
    return {
        "line": Lookup("line", ((line.id, line.name, ()) for line in document.lines)),
        "depot": Lookup("depot", ((place.id, place.name, ()) for place in places)),
        "seats": partial(parse_count, least=1, most=200),
        "wheelchairs": partial(parse_count_or_mark, most=20),
    }


def _fields(rows: Sequence[Row], readers: Mapping[str, Callable[[str], object]]) -> dict[str, Any]:
    """What belongs to the vehicle may stand in any of its rows, but they must agree."""
    fields: dict[str, Any] = {}
    for row in rows:
        for column, read in readers.items():
            value = row.get(column, read)
            if value is not None and fields.setdefault(column, value) != value:
                raise row.error(f"{column}: an earlier row gives this vehicle {fields[column]!r}")
    return fields


def _roster(rows: Sequence[Row], dates: Dates) -> list[tuple[_Hours, Calendar]]:
    """Rows with a date take the place of the weekly ones on that day."""
    weekly, dated = [], defaultdict(set)
    for row in rows:
        weekdays = row.get("days", parse_weekdays) or frozenset(range(7))
        if day := row.get("date", dates.day):
            if day.weekday() not in weekdays:
                raise row.error(f"{day} is a {day:%A}, which is not among {row.cells['days']!r}")
            dated[_hours(row)].add(day)
            continue
        first, last = row.get("first_day", dates.day), row.get("last_day", dates.day)
        if first and last and last < first:
            raise row.error("last_day is before first_day")
        weekly.append((_hours(row), Calendar(weekdays, first or date.min, last or date.max)))
    special = frozenset(day for days in dated.values() for day in days)
    return [
        *((hours, replace(calendar, removed=special)) for hours, calendar in weekly),
        *((hours, Calendar(frozenset(), added=frozenset(days))) for hours, days in dated.items()),
    ]


def _hours(row: Row) -> _Hours:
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
    return tuple(map(format_clock, (start, end, *pause)))


def _shift(hours: _Hours, calendar: str) -> dict[str, Any]:
    breaks = [{"start": hours[2], "end": hours[3]}] if hours[2:] else []
    return {"start": hours[0], "end": hours[1], "calendar": calendar, "breaks": breaks}
