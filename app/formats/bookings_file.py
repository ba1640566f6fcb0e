"""Reads a day's bookings, in the product's columns or the benchmark's."""

from pathlib import Path

from app.domain.booking import MOST_PASSENGERS, Booking, party_of
from app.domain.network import Network
from app.domain.times import parse_clock
from app.formats.tables import Row, read_table
from app.formats.text import read_file

COLUMNS = {
    "id": (),
    "booked_at": ("arrivalTime",),
    "depart_after": ("startTime",),
    "arrive_by": (),
    "origin": ("pickUp",),
    "destination": ("dropOff",),
    "passengers": ("amount",),
    "wheelchairs": (),
}


def read_bookings(path: Path, network: Network) -> list[Booking]:
    bookings: dict[str, Booking] = {}
    for row in read_table(read_file(path), str(path), COLUMNS, ("origin", "destination")):
        booking = _booking(row, network)
        if booking.id in bookings:
            raise row.error(f"the id {booking.id!r} appears twice")
        bookings[booking.id] = booking
    return list(bookings.values())


def _booking(row: Row, network: Network) -> Booking:
    origin, destination = (_stop(row, column, network) for column in ("origin", "destination"))
    if origin == destination:
        raise row.error("origin and destination are the same stop")
    depart_after, arrive_by = _time(row, "depart_after"), _time(row, "arrive_by")
    if depart_after is None and arrive_by is None:
        raise row.error("give depart_after or arrive_by")
    if depart_after is not None and arrive_by is not None and arrive_by <= depart_after:
        raise row.error("arrive_by must be later than depart_after")
    passengers = _count(row, "passengers", 1, MOST_PASSENGERS)
    return Booking(
        id=row.cells.get("id", f"row-{row.number}"),
        origin=origin,
        destination=destination,
        party=party_of(passengers, _count(row, "wheelchairs", 0, passengers)),
        depart_after=depart_after,
        arrive_by=arrive_by,
        booked_at=_time(row, "booked_at") or 0,
    )


def _stop(row: Row, column: str, network: Network) -> str:
    stop = row.cells.get(column, "")
    if stop not in network.stops:
        raise row.error(f"{column}: there is no stop {stop!r}")
    return stop


def _time(row: Row, column: str) -> int | None:
    try:
        return parse_clock(row.cells[column]) if column in row.cells else None
    except ValueError as error:
        raise row.error(f"{column}: {error}") from error


def _count(row: Row, column: str, least: int, most: int) -> int:
    text = row.cells.get(column, str(least))
    if not (text.isdecimal() and len(text) < 6 and least <= int(text) <= most):
        raise row.error(f"{column}: {text!r} is not a whole number from {least} to {most}")
    return int(text)
