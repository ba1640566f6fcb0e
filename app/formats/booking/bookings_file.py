"""Reads a table of bookings, in the product's columns or the benchmark's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from app.domain.booking import MAX_PASSENGERS, Booking, party_of
from app.domain.network import Network
from app.domain.times import DAY, HOUR, localize, to_instant, to_seconds
from app.formats.booking.optional_cells import OPTIONAL_COLUMNS, read_optional_cells
from app.formats.booking.passenger_types import HEADINGS, PassengerTypeCells
from app.formats.file.text import read_file
from app.formats.table.lookup import Lookup, stop_lookup
from app.formats.table.spellings import Dates, When, parse_count, parse_count_or_mark
from app.formats.table.tables import MAX_TABLE_BYTES, Row, Table, fold, read_table

# fmt: off
COLUMNS = {
    "id": ("booking", "booking id", "reference", "no", "Nr", "Nummer", "Buchung", "Buchungsnummer",
           "Buchungsnr", "Buchungs-ID", "request", "request id"),
    "date": ("day", "service date", "travel date", "Datum", "Tag", "Fahrtag", "Fahrtdatum",
             "Reisedatum"),
    "origin": ("from", "von", "Start", "pickup", "pickup stop", "from stop", "origin stop",
               "Einstieg", "Starthaltestelle", "Abfahrtshaltestelle", "Einstiegshaltestelle",
               "Abholort", "Startort", "Abfahrtsort"),
    "destination": ("to", "nach", "Ziel", "dropoff", "dropoff stop", "to stop", "destination stop",
                    "Ausstieg", "Zielhaltestelle", "Ausstiegshaltestelle", "Zielort"),
    "depart_after": ("departure", "depart", "departure time", "time", "start time", "pickup time",
                     "earliest pickup", "earliest departure", "Abfahrt", "Abfahrt ab",
                     "Abfahrtszeit", "ab", "Zeit", "Uhrzeit", "Startzeit", "Abholzeit",
                     "Wunschzeit", "früheste Abfahrt"),
    "arrive_by": ("arrival", "arrive", "arrival time", "latest arrival", "Ankunft", "Ankunft bis",
                  "Ankunftszeit", "an", "späteste Ankunft"),
    "booked_at": ("booked", "booking time", "gebucht", "gebucht am", "gebucht um", "Buchungszeit",
                  "Buchungszeitpunkt", "Anfragezeit", "Eingang"),
    "passengers": ("amount", "people", "persons", "pax", "riders", "seats", "party size",
                   "passenger count", "number of passengers", "Personen", "Pers", "Anzahl",
                   "Fahrgäste", "Passagiere", "Plätze", "Anzahl Personen", "Personenzahl",
                   "Personenanzahl", "Anzahl Fahrgäste"),
    "wheelchairs": ("wheelchair", "Rollstuhl", "Rollstühle", "Rollstuhlplätze"),
    "name": ("passenger name", "customer", "Fahrgast", "Kunde"),
    "phone": ("telephone", "phone number", "mobile", "Telefon", "Tel", "Telefonnummer", "Handy"),
    "note": ("notes", "remark", "remarks", "comment", "Bemerkung", "Bemerkungen", "Notiz",
             "Hinweis", "Kommentar", "comments", "Notizen", "Hinweise", "Anmerkung", "Anmerkungen"),
}
# fmt: on
_TIMES = ("depart_after", "arrive_by", "booked_at")
_OVERNIGHT = 18 * HOUR  # an arrival so long before its departure is on the next day


@dataclass(frozen=True)
class BookingRow:
    row: Row
    origin: str
    destination: str
    passengers: int
    wheelchairs: int
    day: date | None
    depart_after: When | None
    arrive_by: When | None
    booked_at: When | None
    columns: frozenset[str] = frozenset()  # those that its table has, filled in or not
    passenger_types: dict[str, int] | None = None
    email: str | None = None
    baggage: dict[str, int] | None = None
    max_transfers: int | None = None

    def instant(self, column: str, network: Network, day: date) -> datetime | None:
        """`day` stands in where the row has no date."""
        when: When | None = getattr(self, column)
        if when is None or when.seconds is None:
            return None
        day = when.day or self.day or day
        if when.seconds >= DAY and when.offset is None:
            return to_instant(when.seconds, day, network.zone)
        moment = datetime.combine(day, time(), when.offset) + timedelta(seconds=when.seconds)
        try:
            return localize(moment, network.zone).astimezone(network.zone)
        except ValueError as error:
            raise self.row.error(f"{column}: {error}") from error


class BookingDay(NamedTuple):
    day: date | None  # None if neither the file nor the caller names one
    bookings: list[Booking]
    notes: list[str]


def read_booking_rows(
    data: bytes, source: str, network: Network, encoding: str | None = None
) -> tuple[list[BookingRow], list[str]]:
    """The rows, and notes on what was guessed or left out."""
    known = COLUMNS | OPTIONAL_COLUMNS | ({"passenger_types": HEADINGS} if network.fares else {})
    table = read_table(data, source, known, ("origin", "destination"), encoding, joined="note")
    stops = stop_lookup(network.stops.values())
    dates = Dates(table.values("date", *_TIMES))
    columns = frozenset(table.headers)
    rows = [
        replace(_parse(row, stops, dates), columns=columns, **read_optional_cells(row, table.notes))
        for row in table
    ]
    if network.fares:
        types = PassengerTypeCells(network.fares)
        rows = [_with_passenger_types(row, types) for row in rows]
    if _arrival_is_of_the_request(table, rows):
        rows = [replace(row, booked_at=row.arrive_by, arrive_by=None) for row in rows]
    _require_consistent(rows)
    return [_with_ordered_times(row) for row in rows], table.notes


def _parse(row: Row, stops: Lookup, dates: Dates) -> BookingRow:
    origin, destination = row.require("origin", stops), row.require("destination", stops)
    if origin == destination:
        raise row.error("origin and destination are the same stop")
    depart, arrive, booked = (row.get(column, dates.when) for column in _TIMES)
    for column, when in (("depart_after", depart), ("arrive_by", arrive)):
        if when and when.seconds is None:
            raise row.error(f"{column}: {row.cells[column]!r} has no time of day")
    day = row.get("date", dates.day) or (depart and depart.day) or (arrive and arrive.day) or None
    passengers = row.get("passengers", partial(parse_count, least=1, most=MAX_PASSENGERS)) or 1
    wheelchairs = row.get("wheelchairs", partial(parse_count_or_mark, most=passengers)) or 0
    return BookingRow(
        row, origin, destination, passengers, wheelchairs, day, depart, arrive, booked
    )


def _with_passenger_types(booking: BookingRow, types: PassengerTypeCells) -> BookingRow:
    """A row that gives no number of passengers has as many as its types count."""
    counts = booking.row.get("passenger_types", partial(types.read, passengers=booking.passengers))
    if counts and "passengers" not in booking.row.cells:
        booking = replace(booking, passengers=max(1, min(sum(counts.values()), MAX_PASSENGERS)))
    return replace(booking, passenger_types=counts)


def _arrival_is_of_the_request(table: Table, rows: Sequence[BookingRow]) -> bool:
    """In the benchmark, arrivalTime is when the request comes in, before its startTime."""
    spelled = [fold(table.headers.get(column, "")) for column in _TIMES]
    if spelled != ["starttime", "arrivaltime", ""]:
        return False
    pairs = [(r.arrive_by, r.depart_after) for r in rows if r.arrive_by and r.depart_after]
    leads = [(start.seconds or 0) - (arrival.seconds or 0) for arrival, start in pairs]
    earlier = sum(0 <= lead <= _OVERNIGHT for lead in leads)
    return fold(table.headers.get("passengers", "")) == "amount" or 2 * earlier > len(pairs)


def _require_consistent(rows: Sequence[BookingRow]) -> None:
    dated = any(row.day for row in rows)
    first_rows: dict[str, int] = {}
    for booking in rows:
        row = booking.row
        if booking.depart_after is None and booking.arrive_by is None:
            raise row.error("give depart_after (Abfahrt) or arrive_by (Ankunft)")
        if dated and booking.day is None:
            raise row.error("date: is empty, while other rows have one")
        if (name := row.cells.get("id")) and first_rows.setdefault(name, row.number) != row.number:
            raise row.error(f"the id {name!r} appears twice, first in row {first_rows[name]}")


def _with_ordered_times(booking: BookingRow) -> BookingRow:
    depart, arrive = booking.depart_after, booking.arrive_by
    if not (depart and arrive) or arrive.day or depart.seconds is None or arrive.seconds is None:
        return booking
    if depart.seconds - arrive.seconds > _OVERNIGHT:
        return replace(booking, arrive_by=When(None, arrive.seconds + DAY))
    return booking


def read_bookings(path: Path, network: Network) -> list[Booking]:
    return read_booking_day(path, network).bookings


def read_booking_day(
    table: Path | bytes, network: Network, day: date | None = None, *, source: str = "bookings"
) -> BookingDay:
    """The bookings of one service day: `day`, or else the only one in the file."""
    if isinstance(table, Path):
        table, source = read_file(table, MAX_TABLE_BYTES), str(table)
    rows, notes = read_booking_rows(table, source, network)
    service_day = cache(network.service_day)
    bookings, chosen = [], day
    for row in rows:
        own = None
        if row.day and (depart := row.instant("depart_after", network, row.day)):
            own = service_day(row.origin, depart)
        elif row.day and (arrive := row.instant("arrive_by", network, row.day)):
            own = service_day(row.destination, arrive, arriving=True)
        chosen = chosen or own
        if own in (None, chosen):
            bookings.append(_booking(row, network, own))
        elif day is None:
            raise row.row.error(f"is on {own} and earlier rows on {chosen}; choose one with --date")
    if len(bookings) < len(rows):
        notes.append(f"{len(rows) - len(bookings)} bookings are not on {day} and are left out.")
    return BookingDay(chosen, bookings, notes)


def _booking(row: BookingRow, network: Network, day: date | None) -> Booking:
    def seconds(column: str) -> int | None:
        if day is None:
            when: When | None = getattr(row, column)
            return when.seconds if when and when.day is None else None
        instant = row.instant(column, network, day)
        return to_seconds(instant, day, network.zone) if instant else None

    depart_after, arrive_by, booked_at = map(seconds, _TIMES)
    if depart_after is not None and arrive_by is not None and arrive_by <= depart_after:
        raise row.row.error("arrive_by must be later than depart_after")
    return Booking(
        id=row.row.cells.get("id", f"row-{row.row.number}"),
        origin=row.origin,
        destination=row.destination,
        party=party_of(row.passengers, row.wheelchairs),
        depart_after=depart_after,
        arrive_by=arrive_by,
        booked_at=max(0, booked_at or 0),
        max_transfers=row.max_transfers,
        baggage=network.rules.baggage.needed_by(row.baggage or {}),
    )
