"""Printed trips as a spreadsheet: stops down, trips across (docs/reference/printed-trips.md)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from itertools import count, pairwise
from typing import Any, NamedTuple

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.shift import Calendar
from app.domain.times import DAY, format_clock
from app.domain.trips import PrintedTrip, lay_out
from app.formats.network.calendar_entries import CalendarEntries
from app.formats.network.network_builder import build_network
from app.formats.network.network_edit import Edited, checked
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.grids import read_grid
from app.formats.table.lookup import Lookup
from app.formats.table.spellings import Dates, parse_time, parse_weekdays
from app.formats.table.tables import Row, fold
from app.formats.trip.trip_tables import CALENDAR_ROWS, LABEL_OF, LABELS, SheetTable, read_tables
from app.formats.trip.trip_warnings import trip_warnings

ONLY_OFF, ONLY_ON = ("off", "aus"), ("on", "ein")
_MARKED = re.compile(rf"(.*\d)\s*({'|'.join(ONLY_OFF + ONLY_ON)})", re.IGNORECASE)


class _Call(NamedTuple):
    stop: str
    time: int
    mark: str


def apply_trips(
    document: NetworkDocument, data: bytes, source: str, encoding: str | None = None
) -> Edited:
    """Each line that the table names gets exactly the trips in it."""
    notes: list[str] = []
    tables = read_tables(document, read_grid(data, source, encoding, notes), notes)
    if not tables:
        raise InvalidInputError(source, "has no row that starts with Line and names a line")
    content, columns = document.model_dump(exclude_none=True), _Columns(document)
    lines = {line["id"]: line for line in content["lines"]}
    trips: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for table in tables:
        if not any(row.cells for _, row in table.stops):  # as the template leaves it
            notes.append(f"Line {table.line} has no times, and stays as it is.")
            continue
        if "days" not in table.about:
            notes.append(
                f"The trips from row {table.stops[0][1].number} name no days, and run daily."
            )
        order = list(dict.fromkeys(stop for stop, _ in table.stops))
        if table.line not in lines:
            notes.append(f"Line {table.line} is new.")
        on_line = lines.setdefault(table.line, {"id": table.line, "stops": order})["stops"]
        for stop, row in table.stops:
            if stop not in on_line and row.cells:
                raise row.error(f"the stop {stop!r} is not on line {table.line!r}")
        trips[table.line] += columns.trips(table)
    if not trips:
        raise InvalidInputError(source, "has no times")
    for line, own in trips.items():
        taken = {trip["id"] for trip in own}
        numbers = (str(number) for number in count(1) if str(number) not in taken)
        lines[line]["trips"] = [trip | {"id": trip["id"] or next(numbers)} for trip in own]
    content["lines"] = list(lines.values())
    content["calendars"] += columns.calendars.entries
    rows = {("lines", line): [t.head for t in tables if t.line == line] for line in trips}
    edited = checked(content, rows, source)
    notes += trip_warnings(build_network(edited), trips)
    return Edited(edited, sum(len(t.stops) for t in tables), notes)


class _Columns:
    """Reads the columns of a table as trips."""

    def __init__(self, document: NetworkDocument) -> None:
        self._known = {calendar.id for calendar in document.calendars}
        self._weekly = {
            frozenset(parse_weekdays(",".join(entry.weekdays))): entry.id
            for entry in document.calendars
            if entry.weekdays
            and not (entry.first_day or entry.last_day or entry.added or entry.removed)
        }
        self.calendars = CalendarEntries(self._known)

    def trips(self, table: SheetTable) -> Iterator[dict[str, Any]]:
        keys = {key for _, row in table.stops for key in row.cells}
        blank = Row(table.head.source, table.head.number, {})
        about: dict[str, Row] = defaultdict(lambda: blank, table.about)
        dates = Dates(c for name in ("first_day", "last_day") for c in about[name].cells.values())
        for key in sorted(keys, key=lambda key: int(key.split()[1])):
            calendar = self._calendar(about, key, dates)
            name, headsign = (about[label].cells.get(key, "") for label in ("trip", "headsign"))
            yield {"id": name, "calendar": calendar, "headsign": headsign} | _times(table, key)

    def _calendar(self, about: Mapping[str, Row], key: str, dates: Dates) -> str | None:
        """Days and dates hold for the columns to their right too, as a merged cell does."""
        days, first, last = (_carried(about[name], key) for name in CALENDAR_ROWS)
        span = first.get(key, dates.day) or date.min, last.get(key, dates.day) or date.max
        is_open = span == (date.min, date.max)
        if is_open and (not days.cells or days.cells[key] in self._known):
            return days.cells.get(key)
        weekdays = days.get(key, parse_weekdays) or frozenset(range(7))
        if is_open and weekdays in self._weekly:
            return self._weekly[weekdays]
        if is_open and len(weekdays) == 7:
            return None
        return self.calendars.id_of(Calendar(weekdays, *span))


def _carried(row: Row, key: str) -> Row:
    """The row with the nearest cell at or before that column in its place."""
    before = [cell for own, cell in row.cells.items() if int(own[7:]) <= int(key[7:])]
    return Row(row.source, row.number, {key: before[-1]} if before else {})


def _marked_time(text: str) -> tuple[int, str]:
    marked = _MARKED.fullmatch(text[:200])
    return (parse_time(marked[1]), marked[2].lower()) if marked else (parse_time(text), "")


def _times(table: SheetTable, key: str) -> dict[str, Any]:
    """One column's stops and times. A column whose times rise upwards is read from the bottom."""
    rows = [(stop, row) for stop, row in table.stops if key in row.cells]
    timed = [(_Call(stop, *row.require(key, _marked_time)), row) for stop, row in rows]
    steps = [(b.time - a.time) % DAY for (a, _), (b, _) in pairwise(timed)]
    if any(steps) and all(step == 0 or step > DAY / 2 for step in steps):
        timed.reverse()
    calls: list[tuple[int, _Call]] = []  # each with its arrival
    for call, row in timed:
        latest = calls[-1][1].time if calls else 0
        time = call.time + DAY * (latest - call.time > DAY / 2)  # past midnight
        if time < latest:
            raise row.error(f"{key}: {row.cells[key]} is before the time at the stop before")
        waits = calls and calls[-1][1].stop == call.stop
        calls.append((calls.pop()[0] if waits else time, call._replace(time=time)))
    if len(calls) < 2:
        raise rows[0][1].error(f"{key}: a trip needs times at two stops")
    times = [format_clock(call.time) for _, call in calls]
    arrivals = [format_clock(arrival) for arrival, _ in calls]
    return {
        "stops": [call.stop for _, call in calls],
        "times": times,
        "arrivals": None if arrivals == times else arrivals,
        "no_boarding": [index for index, (_, call) in enumerate(calls) if call.mark in ONLY_OFF],
        "no_alighting": [index for index, (_, call) in enumerate(calls) if call.mark in ONLY_ON],
    }


def trip_rows(document: NetworkDocument, network: Network, *, german: bool) -> list[list[str]]:
    """The network's trips as `apply_trips` reads them. Without any, each line's empty table."""
    label = {name: words[german] for name, words in LABELS.items()}
    stops = Lookup("stop", ((stop.id, stop.name, stop.aliases) for stop in document.stops))
    rows: list[list[str]] = []

    def name(stop: str) -> str:
        own = network.stops[stop].name
        try:
            is_clear = stops.find(own) == stop and fold(own) not in LABEL_OF
        except ValueError:  # several stops have it
            is_clear = False
        return own if is_clear else stop

    for entry in document.lines:
        calendars = {trip.id: trip.calendar for trip in entry.trips}
        if not network.printed:
            rows += [[label["line"], entry.id], [label["trip"], "1"], [label["days"], "Mo-Fr"]]
            rows += [*([name(stop)] for stop in entry.stops), []]
        for table in lay_out(network.lines[entry.id].trips):
            trips, daily = [trip for trip, _ in table.trips], "Mo-So" if german else "Mo-Su"
            rows += [[label["line"], entry.id], [label["trip"], *(trip.id for trip in trips)]]
            rows.append([label["days"], *(calendars[trip.id] or daily for trip in trips)])
            rows.append([label["headsign"], *(trip.headsign for trip in trips)])
            for index, stop in enumerate(table.stops):
                calls = [(trip, own[index]) for trip, own in table.trips]
                if any(c is not None and t.arrivals[c] != t.departures[c] for t, c in calls):
                    rows.append(
                        [
                            name(stop),
                            *("|" if c is None else _clock(t.arrivals[c]) for t, c in calls),
                        ]
                    )
                rows.append([name(stop), *(_cell(trip, call, german) for trip, call in calls)])
            rows.append([])
    return rows


def _clock(seconds: int) -> str:
    return format_clock(seconds).removesuffix(":00")


def _cell(trip: PrintedTrip, call: int | None, german: bool) -> str:
    if call is None:
        return "|"
    marks = ((ONLY_OFF, trip.no_boarding), (ONLY_ON, trip.no_alighting))
    mark = next((words[german] for words, calls in marks if call in calls), "")
    return f"{_clock(trip.departures[call])} {mark}".strip()
