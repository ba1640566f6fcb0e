"""Bookings, schedules and figures as tables."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from datetime import date, timedelta
from typing import NamedTuple

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.plan import Visits, lines_along, without_riders
from app.domain.times import to_instant
from app.formats.booking.passenger_types import passenger_types_text
from app.services.accounting.ride_records import RideRecord, read_ride_records
from app.services.auth.caller import Caller
from app.services.booking_view import booking_views
from app.services.booking_view.booking_models import BookingView
from app.services.core.context import Context
from app.services.exchange import figures
from app.services.network import networks
from app.store.booking import bookings
from app.store.booking.contacts import Contact
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.database import snapshot

MAX_DAYS = 366
PAGE_ROWS = 1000

_BOOKING_COLUMNS = (
    *("id", "date", "status", "reason", "origin", "origin_name", "destination", "destination_name"),
    *("depart_after", "arrive_by", "passengers", "wheelchairs", "name", "phone", "note"),
    *("promised_from", "promised_until", "promised_arrival", "vehicles", "booked_at"),
    *("reported_at_origin", "reported_departure", "reported_arrival", "ridden_km"),
    *("passenger_types", "price_minor", "collected_minor", "currency"),
    *("number", "baggage"),
)
_SCHEDULE_COLUMNS = (
    *("date", "vehicle", "line", "stop", "stop_name", "arrive", "depart"),
    *("getting_off", "getting_on", "aboard", "bookings_off", "bookings_on"),
)

Cells = Sequence[object]


class Sheet(NamedTuple):
    header: Sequence[str]
    rows: list[Cells]


def _days(first: date, last: date) -> list[date]:
    if not 0 <= (last - first).days < MAX_DAYS:
        raise InvalidInputError("until", f"must be within {MAX_DAYS} days from {first} on")
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def bookings_sheet(
    context: Context, caller: Caller, network_id: str, first: date, last: date
) -> Sheet:
    network = networks.read_network(context, network_id)
    rows: list[Cells] = []
    for day in _days(first, last):
        records = _ride_records(context, DayKey(network_id, day))
        cursor: int | None = 0
        while cursor is not None:
            page = booking_views.list_bookings(
                context, caller, network_id, service_date=day, cursor=cursor, limit=PAGE_ROWS
            )
            rows += [
                (
                    *_booking_row(network, booking),
                    *records.get(booking.id, RideRecord()),
                    *_fare_cells(booking),
                    booking.number,
                    ", ".join(f"{count} {kind}" for kind, count in booking.baggage.items()),
                )
                for booking in page.bookings
            ]
            cursor = page.next_cursor
    return Sheet(_BOOKING_COLUMNS, rows)


def _ride_records(context: Context, key: DayKey) -> dict[str, RideRecord]:
    with snapshot(context.engine) as connection:
        network = context.catalogue.on_day(connection, key)
        rides = bookings.rides(connection, key, network.zone)
        return read_ride_records(connection, network, key, rides) if rides else {}


def _fare_cells(booking: BookingView) -> Cells:
    types, price = passenger_types_text(booking.passenger_types), booking.price
    return types, price and price.amount, booking.collected, price and price.currency


def _booking_row(network: Network, booking: BookingView) -> Cells:
    def stop(id: str) -> tuple[str, str]:
        return id, network.stops[id].name if id in network.stops else ""

    contact, window = booking.contact or Contact(), booking.pickup_window
    return (
        *(booking.id, booking.service_date, booking.status, booking.reason),
        *(*stop(booking.origin), *stop(booking.destination)),
        *(booking.depart_after, booking.arrive_by, booking.passengers, booking.wheelchairs),
        *(contact.name, contact.phone, contact.note),
        *(window and window.earliest, window and window.latest, booking.latest_arrival),
        *(" ".join(leg.vehicle for leg in booking.legs if not leg.seated), booking.created_at),
    )


def schedules_sheet(context: Context, network_id: str, first: date, last: date) -> Sheet:
    rows: list[Cells] = []
    with snapshot(context.engine) as connection:
        for day in _days(first, last):
            key = DayKey(network_id, day)
            network = context.catalogue.on_day(connection, key)
            rides = bookings.rides(connection, key, network.zone)
            people = {name: ride.booking.party.people for name, ride in rides.items()}
            for vehicle, visits in sorted(plans.read_plan(connection, key).items()):
                rows += _visit_rows(network, day, vehicle, visits, people)
    return Sheet(_SCHEDULE_COLUMNS, rows)


def _visit_rows(
    network: Network, day: date, vehicle: str, visits: Visits, people: dict[str, int]
) -> Iterator[Cells]:
    aboard = 0
    for visit, line in zip(
        visits, lines_along(network.vehicles[vehicle].line, visits), strict=True
    ):
        moving = without_riders(visit, set(visit.alight).intersection(visit.board))
        off, on = (sum(people[name] for name in side) for side in (moving.alight, moving.board))
        aboard += on - off
        yield (
            *(day, vehicle, line),
            *(visit.stop, network.stops[visit.stop].name),
            *(to_instant(time, day, network.zone) for time in (visit.arrive, visit.depart)),
            *(off, on, aboard, " ".join(moving.alight), " ".join(moving.board)),
        )


def figures_sheet(context: Context, network_id: str, first: date, last: date) -> Sheet:
    """Tabulate the figures, with a row for each day that has a decided booking."""
    header = ["date", *(field.name for field in fields(figures.ServiceFigures))]
    days = figures.read_figures(context, network_id, first, _days(first, last)[-1]).days
    return Sheet(header, [[getattr(day, column) for column in header] for day in days])
