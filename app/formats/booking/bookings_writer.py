"""Writes a day's bookings in the columns that `read_bookings` takes."""

from collections.abc import Iterable

from app.domain.booking import Booking
from app.domain.times import format_clock
from app.formats.table.spreadsheet import write_csv

HEADER = "id,booked_at,depart_after,origin,destination,passengers,wheelchairs,arrive_by"


def bookings_csv(bookings: Iterable[Booking]) -> str:
    """Plain lines without a byte-order mark, as the text may go down a pipe."""
    text = write_csv(HEADER.split(","), map(_cells, bookings)).decode("utf-8-sig")
    return text.replace("\r\n", "\n").removesuffix("\n")


def _cells(booking: Booking) -> tuple[object, ...]:
    booked_at, depart_after, arrive_by = (
        "" if time is None else format_clock(time)
        for time in (booking.booked_at, booking.depart_after, booking.arrive_by)
    )
    stops, party = (booking.origin, booking.destination), booking.party
    return booking.id, booked_at, depart_after, *stops, party.people, party.wheelchairs, arrive_by
