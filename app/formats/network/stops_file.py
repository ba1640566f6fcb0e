"""Adds or changes a network's stops, and the order of its lines, from a table."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from app.formats.network.network_edit import Edited, checked
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.lookup import Lookup, is_rounded_id, stop_lookup
from app.formats.table.spellings import parse_count, parse_degrees, parse_number
from app.formats.table.tables import Row, read_table

# fmt: off
COLUMNS = {
    "id": ("stop id", "no", "Nr", "Nummer", "Haltestellennummer", "Haltestellen-ID",
           "Haltestellennr", "DHID"),
    "name": ("stop", "stop name", "Haltestelle", "Haltestellenname", "Bezeichnung"),
    "lat": ("latitude", "stop lat", "Breite", "Breitengrad", "geografische Breite"),
    "lon": ("longitude", "lng", "long", "stop lon", "Länge", "Längengrad", "geografische Länge"),
    "transfer_minutes": ("transfer time", "Umsteigezeit", "Umstiegszeit"),
    "line": ("line id", "route", "Linie"),
    "position": ("order", "sequence", "stop sequence", "Reihenfolge", "Folge"),
}
# fmt: on


def apply_stops(
    document: NetworkDocument, data: bytes, source: str, encoding: str | None = None
) -> Edited:
    """Stops that the table does not name stay. A line that it names gets exactly its rows."""
    table = read_table(data, source, COLUMNS, ("lat", "lon"), encoding)
    content = document.model_dump(exclude_none=True)
    stops = {stop["id"]: stop for stop in content["stops"]}
    known = stop_lookup(document.stops)
    lines = Lookup("line", ((line.id, line.name, ()) for line in document.lines))
    given: dict[str, tuple[Row, dict[str, Any]]] = {}
    served = defaultdict(list)
    for row in table:
        stop, fields = _identify(row, known), _fields(row)
        first, earlier = given.setdefault(stop, (row, fields))
        if earlier != fields:
            raise row.error(f"the stop {stop!r} is also in row {first.number}, with other values")
        stops.setdefault(stop, {"id": stop}).update(fields)
        if "line" in row.cells:
            served[row.get("line", lines.find) or row.cells["line"]].append((row, stop))
    _require_not_swapped(document, [*given.values()])
    entries = {line["id"]: line for line in content["lines"]}
    for line, calls in served.items():
        entries.setdefault(line, {"id": line}).update(_course(calls, line))
    content |= {"stops": list(stops.values()), "lines": list(entries.values())}
    rows = {("stops", stop): [row] for stop, (row, _) in given.items()}
    rows |= {("lines", line): [row for row, _ in calls] for line, calls in served.items()}
    edited = checked(content, rows, source)
    return Edited(edited, len(table.rows), [*_summary(document, edited, set(given)), *table.notes])


def _identify(row: Row, known: Lookup) -> str:
    column = "id" if "id" in row.cells else "name"
    text = row.require(column, str)
    if is_rounded_id(text):
        raise row.error(f"a spreadsheet has rounded the id {text!r}; format the column as text")
    return row.get(column, known.find) or text


def _fields(row: Row) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "lat": row.require("lat", partial(parse_degrees, most=90)),
        "lon": row.require("lon", partial(parse_degrees, most=180)),
    }
    if "name" in row.cells:
        fields["name"] = row.cells["name"]
    if (seconds := row.get("transfer_minutes", _minutes_as_seconds)) is not None:
        fields["transfer_seconds"] = seconds
    return fields


def _minutes_as_seconds(text: str) -> int:
    minutes = parse_number(re.sub(r" ?min\.?$", "", text))
    if not 0 <= minutes <= 240:
        raise ValueError(f"{text!r} is not between 0 and 240 minutes")
    return round(60 * minutes)


def _require_not_swapped(
    document: NetworkDocument, given: list[tuple[Row, dict[str, Any]]]
) -> None:
    home = next((s for s in document.stops if s.lat is not None and s.lon is not None), None)
    if home is None or home.lat is None or home.lon is None:
        return
    for row, fields in given:
        off = abs(fields["lat"] - home.lat) + abs(fields["lon"] - home.lon)
        swapped = abs(fields["lon"] - home.lat) + abs(fields["lat"] - home.lon)
        if off > 5 > swapped:
            raise row.error("lat and lon seem to be swapped")


def _course(calls: list[tuple[Row, str]], line: str) -> dict[str, Any]:
    """A line that ends where it starts is circular."""
    if any("position" in row.cells for row, _ in calls):
        position = partial(parse_count, least=0, most=10**6)
        ordered: dict[int, tuple[Row, str]] = {}
        for row, stop in calls:
            first, _ = ordered.setdefault(row.require("position", position), (row, stop))
            if first is not row:
                raise row.error(f"row {first.number} has the same position on line {line!r}")
        calls = [ordered[place] for place in sorted(ordered)]
    stops = [stop for _, stop in calls]
    if len(stops) < 2:
        raise calls[0][0].error(f"line {line!r} needs a row for each of its stops")
    circular = stops[0] == stops[-1]
    return {"stops": stops[:-1] if circular else stops, "circular": circular}


def _summary(before: NetworkDocument, after: NetworkDocument, named: set[str]) -> list[str]:
    new = len(after.stops) - len(before.stops)
    notes = [f"{new} stops are new, and {len(named) - new} were there before."]
    if idle := sorted(named - {stop for line in after.lines for stop in line.stops}):
        notes.append(f"On no line, and so not bookable: {', '.join(idle[:20])}.")
    if added := [line.id for line in after.lines[len(before.lines) :]]:
        notes.append(f"New lines, which still need shifts: {', '.join(added)}.")
    return notes
