"""Cancelling a booking, whether it is decided yet or not."""

from typing import NamedTuple

import sqlalchemy as sa

from app.domain.booking import Status
from app.domain.errors import ConflictError
from app.planning.day_planner import DayPlanner
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.booking.overriding import check_cancellation_deadline
from app.services.booking_view.announcing import announce
from app.services.booking_view.booking_views import find_own_booking, views
from app.services.core.context import Context
from app.services.core.day import Day
from app.services.day.day_changes import change_day
from app.store.booking import bookings
from app.store.day.plans import DayKey
from app.store.db.tables import Row


class RideBegunError(ConflictError):
    pass


class _LeftTheDayError(ConflictError):
    """Another call cancelled the ride, or moved it to another day."""


class _Why(NamedTuple):
    by: Role
    reason: str


def cancel(
    context: Context,
    caller: Caller,
    booking_id: str,
    reason: str = "",
    *,
    for_passenger: bool = False,
) -> None:
    """Cancel a booking, and take its ride out of the plan.

    A booking that is already rejected, cancelled or a no-show stays as it is. With
    `for_passenger`, the operator cancels at the passenger's wish, and it counts as theirs.
    """
    why = _Why(Role.PASSENGER if for_passenger else caller.role, reason)
    while True:
        with context.engine.begin() as connection:
            row = find_own_booking(connection, caller, booking_id)
            if row.status == Status.PENDING:
                if _withdraw(context, connection, caller, row, why):
                    return
                continue  # it was decided just now
        if row.status != Status.ACCEPTED or _cancel_ride(context, caller, row, why):
            return


def _withdraw(
    context: Context, connection: sa.Connection, caller: Caller, row: Row, why: _Why
) -> bool:
    """Cancel a pending booking. Returns False if it was decided meanwhile.

    An undecided return trip goes whole. A worker that is deciding it then fails to commit.
    """
    halves = bookings.by_ids(connection, filter(None, [row.id, row.paired_with]), lock=True)
    if any(half.status != Status.PENDING for half in halves):
        return False
    for half in halves:
        _close(context, connection, caller, half, why)
    return True


def _cancel_ride(context: Context, caller: Caller, row: Row, why: _Why) -> bool:
    def remove(day: Day, planner: DayPlanner) -> None:
        if row.id not in day.rides:
            raise _LeftTheDayError
        planner.remove(row.id)

    def store(connection: sa.Connection, _day: Day, _result: None) -> None:
        (view,) = views(context, connection, [row])
        # A stranded rider whom the dispatcher has sent a taxi is cancelled too.
        if not (caller.role is Role.OPERATOR and view.attention):
            require_not_begun(view.status)
        check_cancellation_deadline(context, connection, caller, view)
        _close(context, connection, caller, row, why)

    key = DayKey(row.network_id, row.service_date)
    try:
        change_day(context, key, remove, store)
    except _LeftTheDayError:
        return False
    return True


def require_not_begun(status: Status) -> None:
    if status in (Status.ON_BOARD, Status.COMPLETED):
        raise RideBegunError(f"the ride has begun: it is {status}")


def _close(
    context: Context, connection: sa.Connection, caller: Caller, row: Row, why: _Why
) -> None:
    who = {"cancelled_by": why.by.value, "cancel_reason": why.reason}
    bookings.close(connection, row.id, Status.CANCELLED, context.now(), **who)
    action = "booking.cancelled"
    audit.record(context, connection, caller, row.network_id, action, row.id, reason=why.reason)
    announce(context, connection, row.network_id, [row.id], action)
