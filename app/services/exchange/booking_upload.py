"""Books the rows of an operator's table: all of them, or none."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import date, datetime
from typing import NamedTuple
from uuid import uuid4

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.booking import Status
from app.domain.errors import ConflictError, InvalidInputError
from app.domain.network import Network
from app.formats.booking.bookings_file import BookingRow, read_booking_rows
from app.formats.table.tables import Row, Upload
from app.services.auth.access import digest
from app.services.auth.caller import Caller
from app.services.booking.bookings import BookingRequest, check_request, store_pending
from app.services.booking.bulk import ask_for_decisions, is_bulk, open_days
from app.services.booking.idempotency import Call
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.services.network import networks
from app.store.booking import bookings
from app.store.booking.bookings import Wish
from app.store.booking.contacts import Contact
from app.store.day.plans import DayKey

MAX_BOOKINGS = 5000
_LONGEST = {"name": 200, "phone": 50, "note": 500}


class UploadedBooking(BaseModel):
    row: int
    reference: str | None = Field(description="The row's own id.")
    origin: str
    destination: str
    depart_after: datetime | None
    arrive_by: datetime | None
    passengers: int
    wheelchairs: int
    id: str | None = None
    token: str | None = Field(default=None, description="Only when the row is first booked.")
    status: Status | None = None


class UploadedBookings(BaseModel):
    dry_run: bool
    rows: int
    notes: list[str]
    bookings: list[UploadedBooking]


class _Entry(NamedTuple):
    row: Row
    request: BookingRequest
    key: bytes
    shown: UploadedBooking


def upload_bookings(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    *,
    day: date | None,
    dry_run: bool,
) -> UploadedBookings:
    """Book the rows of a table.

    `day` is for a table without dates. A row that was booked before is not booked again.
    """
    network = networks.read_network(context, network_id)
    rows, notes = read_booking_rows(upload.data, upload.source, network, upload.encoding)
    if len(rows) > MAX_BOOKINGS:
        raise InvalidInputError(upload.source, f"has more than {MAX_BOOKINGS:,} bookings")
    entries = list(_entries(rows, network_id, network, day))
    with context.engine.begin() as connection:
        new = [entry for entry in entries if not _find_earlier(connection, network_id, entry)]
        wishes = [_check(network, entry, context.now()) for entry in new]
        if not dry_run:
            _store(context, connection, caller, network_id, list(zip(new, wishes, strict=True)))
    if not dry_run:
        dates = (wish.service_date for wish in wishes)
        ask_for_decisions(context, network_id, dates, bulk=is_bulk(len(new)))
    if known := len(entries) - len(new):
        notes.insert(0, f"Rows that were booked before, and are not booked again: {known}.")
    shown = [entry.shown for entry in entries]
    return UploadedBookings(dry_run=dry_run, rows=len(rows), notes=notes, bookings=shown)


def _entries(
    rows: Sequence[BookingRow], network_id: str, network: Network, day: date | None
) -> Iterator[_Entry]:
    seen: Counter[str] = Counter()
    for booking in rows:
        row, on = booking.row, booking.day or day
        if on is None:
            raise row.error("has no date; add a column for it, or give the date with the upload")
        times = (booking.instant(column, network, on) for column in ("depart_after", "arrive_by"))
        request = BookingRequest(
            booking.origin,
            booking.destination,
            next(times),
            next(times),
            booking.passengers,
            booking.wheelchairs,
            _contact(row),
        )
        shown = UploadedBooking(row=row.number, reference=row.cells.get("id"), **asdict(request))
        # Not the row's number or remark: a longer list, or a sorted one, holds the same bookings.
        who = [row.cells.get("name"), row.cells.get("phone")]
        content = json.dumps([shown.model_dump(mode="json", exclude={"row"}), *who])
        seen[content] += 1
        yield _Entry(row, request, digest(f"{network_id} upload {seen[content]} {content}"), shown)


def _contact(row: Row) -> Contact | None:
    given = {column: row.cells[column] for column in _LONGEST if column in row.cells}
    for column, text in given.items():
        if len(text) > _LONGEST[column]:
            raise row.error(f"{column}: is longer than {_LONGEST[column]} characters")
    return Contact(**given) if given else None


def _find_earlier(connection: sa.Connection, network_id: str, entry: _Entry) -> bool:
    """By its content, or by its id if the table is one that the service exported."""
    earlier = bookings.find(connection, idempotency_hash=entry.key)
    if earlier is None and entry.shown.reference:
        earlier = bookings.find(connection, id=entry.shown.reference, network_id=network_id)
    if earlier is not None:
        entry.shown.id, entry.shown.status = earlier.id, Status(earlier.status)
    return earlier is not None


def _check(network: Network, entry: _Entry, now: datetime) -> Wish:
    try:
        return check_request(network, entry.request, now)
    except InvalidInputError as error:
        raise entry.row.error(str(error)) from error


def _store(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    network_id: str,
    new: Sequence[tuple[_Entry, Wish]],
) -> None:
    ids = [str(uuid4()) for _ in new]
    if bulk := is_bulk(len(new)):
        open_days(context, network_id, (wish.service_date for _, wish in new))
    for booking_id, (entry, wish) in zip(ids, new, strict=True):
        call, day = (
            Call(network_id, None, asdict(entry.request)),
            DayKey(network_id, wish.service_date),
        )
        columns = call.columns(booking_id) | {"idempotency_hash": entry.key, "bulk": bulk}
        if not store_pending(
            context, connection, caller, day, wish, entry.request.contact, columns
        ):
            raise ConflictError("the same table is being booked by another call; send it again")
        entry.shown.id, entry.shown.token = call.receipt(booking_id)
        entry.shown.status = Status.PENDING
    announce(context, connection, network_id, ids, "booking.created")
