"""A spreadsheet to start each upload from. That of the stops holds the network as it is."""

from collections.abc import Iterable, Iterator
from typing import Literal

from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.spreadsheet import write_csv
from app.formats.trip.trips_file import trip_rows
from app.services.core.context import Context
from app.services.network import networks

Kind = Literal["bookings", "stops", "shifts", "trips"]
Language = Literal["en", "de"]

_SEPARATORS = {"en": ",", "de": ";"}  # as a spreadsheet program of that language expects
_HEADERS = {
    ("bookings", "en"): "No,Date,From,To,Departure,Arrival,Passengers,Wheelchairs,Name,Phone,Note",
    ("bookings", "de"): "Nr,Datum,Von,Nach,Abfahrt,Ankunft,Personen,Rollstühle,Name,Telefon,Notiz",
    ("stops", "en"): "Id,Name,Latitude,Longitude,Line,Position",
    ("stops", "de"): "Nummer,Haltestelle,Breitengrad,Längengrad,Linie,Reihenfolge",
    ("shifts", "en"): "Vehicle,Line,Days,Start,End,Break from,Break until,Seats,Wheelchairs",
    ("shifts", "de"): "Fahrzeug,Linie,Tage,Beginn,Ende,Pause von,Pause bis,Sitzplätze,Rollstühle",
}
# The reader of tables passes over a row that starts with #.
_REMARKS = {
    (
        "bookings",
        "en",
    ): "# One row for each ride. Dates like 2030-05-06 and times like 08:30.",
    ("bookings", "de"): "# Eine Zeile je Fahrt. Datum wie 06.05.2030 und Uhrzeit wie 08:30.",
    ("stops", "en"): "# One row for each stop of a line. A line gets exactly its rows.",
    ("stops", "de"): "# Eine Zeile je Haltestelle einer Linie. Die Linie erhält genau ihre Zeilen.",
    ("shifts", "en"): "# One row for each shift. Write days like Mo-Fr and times like 06:30.",
    ("shifts", "de"): "# Eine Zeile je Dienst. Tage wie Mo-Fr und Uhrzeit wie 06:30.",
    ("trips", "en"): "# One column for each trip. Each table starts with a row Line.",
    ("trips", "de"): "# Eine Spalte je Fahrt. Jede Tabelle beginnt mit einer Zeile Linie.",
}


def template(context: Context, network_id: str, kind: Kind, language: Language) -> bytes:
    document = parse_network(networks.read_document(context, network_id))
    if kind == "trips":
        network = networks.read_network(context, network_id)
        tables = trip_rows(document, network, german=language == "de")
        return write_csv([_REMARKS[kind, language]], tables, _SEPARATORS[language])
    return table_template(kind, language, _stop_rows(document) if kind == "stops" else ())


def table_template(
    kind: Kind, language: Language, rows: Iterable[tuple[object, ...]] = ()
) -> bytes:
    """A table's header and its remark, above any `rows`."""
    header, remark = _HEADERS[kind, language].split(","), (_REMARKS[kind, language],)
    return write_csv(header, [remark, *rows], _SEPARATORS[language])


def _stop_rows(document: NetworkDocument) -> Iterator[tuple[object, ...]]:
    """The network's stops as rows.

    Each line is there whole, so that correcting one stop does not cut it.
    """
    cells = {
        stop.id: (stop.id, stop.name, stop.lat, stop.lon)
        for stop in document.stops
        if stop.lat is not None
    }
    lines = [line for line in document.lines if cells.keys() >= set(line.stops)]
    for line in lines:
        for position, stop in enumerate(line.stops + line.stops[: line.circular], 1):
            yield *cells[stop], line.id, position
    listed = {stop for line in lines for stop in line.stops}
    yield from (row for stop, row in cells.items() if stop not in listed)
