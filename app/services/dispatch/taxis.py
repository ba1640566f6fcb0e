"""Recording that a passenger was sent a taxi. It is an outcome of its own, not a cancellation."""

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.errors import ConflictError
from app.planning.day_planner import DayPlanner
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.booking.cancelling import require_not_begun
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_views import find_own_booking, views
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.day_changes import change_day
from app.store.booking import bookings
from app.store.day.plans import DayKey
from app.store.db.tables import Row

_NO_TAXI = "a taxi stands in only for an accepted or a rejected booking"


def send_taxi(context: Context, caller: Caller, booking_id: str) -> None:
    """Close a booking as `taxi_sent`, and take its ride out of the plan. It may be repeated."""
    with context.engine.begin() as connection:
        row = find_own_booking(connection, caller, booking_id)
        if row.status == Status.REJECTED:
            (row,) = bookings.by_ids(connection, [row.id], lock=True)
        if row.status == Status.REJECTED:
            _close(context, connection, caller, row)
        elif row.status not in (Status.ACCEPTED, Status.TAXI_SENT):
            raise ConflictError(_NO_TAXI)
    if row.status == Status.ACCEPTED:
        _replace_ride(context, caller, row)


def _replace_ride(context: Context, caller: Caller, row: Row) -> None:
    def remove(day: Day, planner: DayPlanner) -> None:
        if row.id not in day.rides:
            raise ConflictError("the booking has just changed; read it again")
        planner.remove(row.id)

    def store(connection: sa.Connection, _day: Day, _result: None) -> None:
        (view,) = views(context, connection, [row])
        if not view.attention:  # a stranded rider has begun the ride, and still needs one
            require_not_begun(view.status)
        _close(context, connection, caller, row)

    change_day(context, DayKey(row.network_id, row.service_date), remove, store)


def _close(context: Context, connection: sa.Connection, caller: Caller, row: Row) -> None:
    bookings.close(connection, row.id, Status.TAXI_SENT, context.now())
    audit.record(context, connection, caller, row.network_id, "booking.taxi_sent", row.id)
    announce(context, connection, row.network_id, [row.id])
