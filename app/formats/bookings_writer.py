"""Writes a day's bookings in the columns that `read_bookings` takes."""

import csv
import io
from collections.abc import Iterable

from app.domain.booking import Booking
from app.domain.times import format_clock

HEADER = "id,booked_at,depart_after,origin,destination,passengers,wheelchairs,arrive_by"


def bookings_csv(bookings: Iterable[Booking]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cells, bookings))
    return f"{HEADER}\n{text.getvalue()}".removesuffix("\n")


def _cells(booking: Booking) -> tuple[object, ...]:
    booked_at, depart_after, arrive_by = (
        "" if time is None else format_clock(time)
        for time in (booking.booked_at, booking.depart_after, booking.arrive_by)
    )
    stops, party = (booking.origin, booking.destination), booking.party
    return booking.id, booked_at, depart_after, *stops, party.people, party.wheelchairs, arrive_by
