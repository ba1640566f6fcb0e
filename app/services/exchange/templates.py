"""A spreadsheet to start each upload from. That of the stops holds the network as it is."""

from collections.abc import Iterator
from typing import Literal

from app.formats.network.network_file import parse_network
from app.formats.network.network_schema import NetworkDocument
from app.formats.table.spreadsheet import write_csv
from app.formats.trip.trips_file import trip_rows
from app.services.core.context import Context
from app.services.network import networks

Kind = Literal["bookings", "stops", "shifts", "trips"]
Language = Literal["en", "de"]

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
    """German gets semicolons, as a German spreadsheet program expects."""
    rows: list[tuple[object, ...]] = [(_REMARKS[kind, language],)]
    document = parse_network(networks.read_document(context, network_id))
    separator = ";" if language == "de" else ","
    if kind == "trips":
        network = networks.read_network(context, network_id)
        tables = trip_rows(document, network, german=language == "de")
        return write_csv([_REMARKS[kind, language]], tables, separator)
    if kind == "stops":
        rows += _stop_rows(document)
    return write_csv(_HEADERS[kind, language].split(","), rows, separator)


def _stop_rows(document: NetworkDocument) -> Iterator[tuple[object, ...]]:
    """Each line is there whole, so that correcting one stop does not cut it."""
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
