"""Finds the tables in a spreadsheet of printed trips: each one's line, head rows and stops."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

from app.formats.network.network_schema import NetworkDocument
from app.formats.network.printed_trips import MAX_CALLS, MAX_TRIPS_PER_LINE
from app.formats.table.lookup import Lookup
from app.formats.table.spellings import parse_weekdays
from app.formats.table.tables import Row, fold

# The first cell of each row that is no stop. The template uses the first two spellings.
LABELS = {
    "line": ("Line", "Linie", "Route"),
    "trip": ("Trip", "Fahrt", "Trip no", "Fahrtnummer", "Fahrt Nr", "Kurs"),
    "days": ("Days", "Verkehrstage", "Tage", "Weekdays", "Wochentage", "Calendar"),
    "headsign": ("Towards", "Richtung", "Headsign", "Fahrtziel"),
    "first_day": ("Valid from", "Gültig ab", "Gültig von"),
    "last_day": ("Valid until", "Gültig bis", "Valid to"),
    "heading": ("Stop", "Haltestelle", "Stops", "Haltestellen"),
}
LABEL_OF = {fold(word): label for label, words in LABELS.items() for word in words}
CALENDAR_ROWS = ("days", "first_day", "last_day")
_ARRIVES_OR_LEAVES = re.compile(r"(?:^|\s+)\(?(?:an|ab|arr|dep)\.?\)?$", re.IGNORECASE)
_LINE_TITLE = re.compile(rf"(?:{'|'.join(LABELS['line'])}):?\s+(([^\s:,]+).*)", re.IGNORECASE)

GridRow = tuple[str, int, list[str]]  # its file or sheet, its number and its cells


@dataclass
class SheetTable:
    """Rows whose cells are keyed "column 2" and so on."""

    head: Row
    line: str
    about: dict[str, Row] = field(default_factory=dict)
    stops: list[tuple[str, Row]] = field(default_factory=list)
    has_remark: bool = False  # above its stops, where it may have meant the days

    def describe(self, label: str, row: Row) -> None:
        if label in self.about:
            raise row.error(f"{LABELS[label][0]!r} stands twice; start each table with a row Line")
        self.about[label] = row


def read_tables(
    document: NetworkDocument, grid: Iterable[GridRow], notes: list[str]
) -> list[SheetTable]:
    """A row `Line` starts a table. So do stops that begin again after a gap, or new days."""
    tables: list[SheetTable] = []
    for part in _parts(document, grid, notes):
        last = tables[-1] if tables and tables[-1].head is part.head else None
        if last is None:
            tables.append(part)
        elif _starts_anew(last, part):
            tables.append(_with_days_of(last, part))
        else:
            for label, row in part.about.items():
                last.describe(label, row)
            last.stops += part.stops
        if len(tables[-1].stops) > 2 * MAX_CALLS:
            raise _too_large(tables[-1].stops[-1][1])
    return tables


def _starts_anew(table: SheetTable, part: SheetTable) -> bool:
    again = {stop for stop, _ in table.stops} & {stop for stop, _ in part.stops}
    return len(again) > 1 or bool(table.stops and part.stops and "days" in part.about)


def _with_days_of(earlier: SheetTable, table: SheetTable) -> SheetTable:
    """Days and dates go on into the next table, where it is clear that they are meant to."""
    for label in CALENDAR_ROWS:
        if label in earlier.about and label not in table.about:
            row = earlier.about[label]
            if len(set(row.cells.values())) > 1 or (table.has_remark and label == "days"):
                cause = f"another table starts here; give it a row {LABELS[label][0]!r} of its own"
                raise table.stops[0][1].error(cause)
            table.about[label] = row
    return table


def _parts(
    document: NetworkDocument, grid: Iterable[GridRow], notes: list[str]
) -> Iterator[SheetTable]:
    """Each run of stop rows without a gap, with the rows above it."""
    lines = Lookup("line", ((line.id, line.name, ()) for line in document.lines))
    stops = Lookup("stop", ((s.id, s.name, (*s.aliases, *s.other_names)) for s in document.stops))
    part: SheetTable | None = None
    for first, row in _rows(grid):
        label, row = _label_of(first, row, lines, stops)
        if part and part.stops and (label != "stop" or row.number != part.stops[-1][1].number + 1):
            yield part
            part = SheetTable(part.head, part.line)
        if label == "line":
            yield from [part] if part else ()
            head = Row(
                row.source, row.number, dict(zip(["line"], row.cells.values(), strict=False))
            )
            part = SheetTable(row, head.get("line", lines.find) or head.require("line", str))
        elif part and label == "stop":
            stop = first and _found(stops, "stop", first, row)
            named = Row(row.source, row.number, {"stop": first} if first else {})
            stop = stop or named.require("stop", lambda own: stops(_ARRIVES_OR_LEAVES.sub("", own)))
            part.stops.append((stop, row))
            if len(part.stops) > 2 * MAX_CALLS or len(row.cells) > MAX_TRIPS_PER_LINE:
                raise _too_large(row)
        elif part and label not in ("heading", "remark"):
            part.describe(label, row)
        elif label != "heading":
            notes.append(f"Row {row.number} is a remark and is not used.")
            if part:
                part.has_remark = True
    yield from [part] if part else ()


def _rows(grid: Iterable[GridRow]) -> Iterator[tuple[str, Row]]:
    """Each row's first cell and its others, without the empty columns left of a sheet's tables."""
    for source, own in groupby(grid, itemgetter(0)):
        rows = [(number, cells) for _, number, cells in own]
        margin = min(next(i for i, cell in enumerate(cells) if cell) for _, cells in rows)
        for number, cells in rows:
            filled = {
                f"column {column}": cell
                for column, cell in enumerate(cells[margin + 1 :], margin + 2)
                if any(map(str.isalnum, _ARRIVES_OR_LEAVES.sub("", cell)))  # not | or a dot
            }
            if not cells[margin].startswith("#"):
                yield cells[margin], Row(source, number, filled)


def _label_of(first: str, row: Row, lines: Lookup, stops: Lookup) -> tuple[str, Row]:
    """What a row is. A title such as "Line 1" or "Saturday" becomes the row that it stands for."""
    label = LABEL_OF.get(fold(first[:200]))
    if (label == "heading" or not first) and row.cells and all(map(_are_days, row.cells.values())):
        return "days", row
    if label and (row.cells or not _are_days(first)):
        return label, row
    if row.cells or _found(stops, "stop", first, row):
        return "stop", row
    if _are_days(first):
        return "days", Row(row.source, row.number, {"column 1": first})
    if (title := _LINE_TITLE.fullmatch(first)) and (
        line := _found(lines, "line", title[1], row) or _found(lines, "line", title[2], row)
    ):
        return "line", Row(row.source, row.number, {"column 1": line})
    return "remark", row


def _found(known: Lookup, kind: str, name: str, row: Row) -> str | None:
    """A name that fits several is an error of the row."""
    return Row(row.source, row.number, {kind: name}).get(kind, known.find)


def _are_days(text: str) -> bool:
    try:
        return bool(parse_weekdays(text[:200]))
    except ValueError:
        return False


def _too_large(row: Row) -> Exception:
    return row.error(f"a table holds {MAX_CALLS} stops and {MAX_TRIPS_PER_LINE:,} trips")
