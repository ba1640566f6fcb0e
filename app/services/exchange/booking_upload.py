"""Books the rows of an operator's table: all of them, or none."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from pydantic import BaseModel, Field

from app.domain.booking import Status
from app.domain.errors import ConflictError, InvalidInputError
from app.domain.network import Network
from app.formats.booking.bookings_file import read_booking_rows
from app.formats.table.tables import Upload
from app.services.auth.caller import Caller
from app.services.booking.contact_rules import require_not_blocked
from app.services.booking_view.booking_models import BookingView, ChangeView
from app.services.booking_view.booking_views import read_many
from app.services.core.context import Context
from app.services.exchange.upload_rows import RideCells, read_entries, read_known
from app.services.exchange.upload_steps import RowOutcome, Step, plan_steps
from app.services.exchange.upload_writing import UploadWriter
from app.services.network import networks
from app.store.day.plans import DayKey

MAX_BOOKINGS = 5000
MAX_ROWS_NAMED = 20


class UploadedBooking(BaseModel):
    """The booking as it is stored. Only a new row in a dry run shows the row itself."""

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
    number: str | None = None
    outcome: RowOutcome = RowOutcome.NEW
    corrections: dict[str, Any] = Field(
        default={}, description="The row's values, where they differed from the booking."
    )
    change: ChangeView | None = Field(default=None, description="The one that the row asked for.")
    double_of: str | None = Field(default=None, description="The number of a likely double.")
    repeats_row: int | None = None


class UploadedBookings(BaseModel):
    dry_run: bool
    rows: int
    notes: list[str]
    bookings: list[UploadedBooking]
    added: list[int] = Field(default=[], description="The rows that are booked or tried again.")
    changed: list[int] = Field(default=[], description="The rows that correct a booking.")
    removed: list[int] = Field(default=[], description="Empty: a table cancels no booking.")

    @property
    def changing(self) -> list[str]:
        """The bookings whose correction still waits for its decision."""
        return [str(b.id) for b in self.bookings if b.change and b.change.status == "pending"]

    @property
    def is_waiting(self) -> bool:
        return bool(self.changing)


def upload_bookings(
    context: Context,
    caller: Caller,
    network_id: str,
    upload: Upload,
    *,
    day: date | None,
    dry_run: bool,
    update: bool = False,
) -> UploadedBookings:
    """Book the rows of a table. A row that was booked before is not booked again.

    `day` is for a table without dates. With `update`, a corrected row changes its booking, and a
    rejected one is tried again. Such a change is decided later; see `with_decisions`.
    """
    network, now = networks.read_network(context, network_id), context.now()
    rows, notes = read_booking_rows(upload.data, upload.source, network, upload.encoding)
    if len(rows) > MAX_BOOKINGS:
        raise InvalidInputError(upload.source, f"has more than {MAX_BOOKINGS:,} bookings")
    entries = list(read_entries(rows, network_id, network, day))
    with context.engine.connect() as connection:
        known = read_known(connection, network_id, entries, now.date())
    steps = plan_steps(network_id, network, entries, known, now, update=update)
    _spare_begun_rides(context, steps)
    _refuse_blocked(context, caller, network_id, steps)
    writer = UploadWriter(context, caller, network_id, network)
    if not dry_run:
        writer.write(steps, update=update)
    ids = {step: step.known.row.id for step in steps if step.known} | writer.ids
    views = {view.id: view for view in read_many(context, ids.values())}
    shown = []
    for step in steps:
        own = step.repeats if step.repeats and step.outcome is RowOutcome.REPEATED else step
        shown.append(_shown(network, step, views.get(ids.get(own, "")), writer))
    return _answer(shown, notes, dry_run=dry_run)


def _spare_begun_rides(context: Context, steps: Sequence[Step]) -> None:
    moved = {s.known.row.id: s for s in steps if s.known and s.outcome is RowOutcome.CHANGED}
    for view in read_many(context, moved):
        if view.status in (Status.ON_BOARD, Status.COMPLETED) and moved[view.id].ride:
            moved[view.id].outcome = RowOutcome.NOT_APPLIED


def _refuse_blocked(
    context: Context, caller: Caller, network_id: str, steps: Sequence[Step]
) -> None:
    """Name the row of a blocked customer, and do so in a dry run too."""
    with context.engine.connect() as connection:
        for step in steps:
            if step.wish and step.outcome is RowOutcome.NEW:
                day = DayKey(network_id, step.wish.service_date)
                try:
                    require_not_blocked(context, connection, caller, day, step.entry.contact)
                except ConflictError as error:
                    raise ConflictError(str(step.entry.row.error(str(error)))) from error


def _shown(
    network: Network, step: Step, view: BookingView | None, writer: UploadWriter
) -> UploadedBooking:
    shown = UploadedBooking(
        row=step.entry.row.number,
        reference=step.entry.reference,
        **RideCells.of(view or step.entry.ride).in_zone_of(network),
        token=writer.tokens.get(step),
        outcome=step.outcome,
        corrections=step.ride | step.contact,
        double_of=str(step.double_of.row.number) if step.double_of else None,
        repeats_row=step.repeats.entry.row.number if step.repeats else None,
    )
    if view:
        shown.id, shown.number, shown.status = view.id, view.number, view.status
        _show_change(shown, view.change if step in writer.changes_asked else None)
    return shown


def _show_change(shown: UploadedBooking, change: ChangeView | None) -> None:
    shown.change = change
    if change and change.status == "refused":
        shown.outcome = RowOutcome.NOT_APPLIED


def with_decisions(context: Context, answer: UploadedBookings) -> UploadedBookings:
    """Bring an answer up to date with the decisions on its corrections, and return it."""
    views = {view.id: view for view in read_many(context, answer.changing)}
    for shown in answer.bookings:
        if view := views.get(shown.id or ""):
            for name in (*RideCells.model_fields, "status"):
                setattr(shown, name, getattr(view, name))
            _show_change(shown, view.change)
    notes = [note for note in answer.notes if not note.startswith(_ROWS_THAT)]
    return _answer(answer.bookings, notes, dry_run=answer.dry_run)


_BOOKED_BEFORE = "Rows that were booked before, and are not booked again"
_NOT_APPLIED = "Rows that differ from their booking, which stays as it is"
_DOUBLES = "Rows that are likely doubles of a ride that is already booked"
_ROWS_THAT = (_BOOKED_BEFORE, _NOT_APPLIED, _DOUBLES)


def _answer(shown: list[UploadedBooking], notes: list[str], *, dry_run: bool) -> UploadedBookings:
    def rows(*outcomes: RowOutcome) -> list[int]:
        return [booking.row for booking in shown if booking.outcome in outcomes]

    own = []
    if before := rows(RowOutcome.UNCHANGED, RowOutcome.NOT_APPLIED):
        own.append(f"{_BOOKED_BEFORE}: {len(before)}.")
    doubles = [booking.row for booking in shown if booking.double_of or booking.repeats_row]
    for text, numbers in ((_NOT_APPLIED, rows(RowOutcome.NOT_APPLIED)), (_DOUBLES, doubles)):
        if numbers:
            more = ", …" * (len(numbers) > MAX_ROWS_NAMED)
            own.append(f"{text}: {', '.join(map(str, numbers[:MAX_ROWS_NAMED]))}{more}.")
    return UploadedBookings(
        dry_run=dry_run,
        rows=len(shown),
        notes=own + notes,
        bookings=shown,
        added=rows(RowOutcome.NEW, RowOutcome.RETRIED),
        changed=rows(RowOutcome.CHANGED),
    )
