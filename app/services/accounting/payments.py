"""The driver's tick: a fare was collected."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from app.domain.errors import ConflictError, NotFoundError
from app.services.auth import audit
from app.services.auth.caller import Caller, Role
from app.services.booking_view.announcing import announce
from app.services.core.context import Context
from app.store.accounting import payments, statements
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey
from app.store.db.tables import Row


def record_payment(
    context: Context,
    caller: Caller,
    network_id: str,
    vehicle: str,
    booking_id: str,
    amount: int | None = None,
) -> None:
    """Note that a vehicle's driver holds `amount` for a booking: by default, its price."""
    with _locked_booking(context, caller, network_id, vehicle, booking_id) as (connection, row):
        if row.price is None:
            raise ConflictError("this booking has no price")
        amount = row.price["amount"] if amount is None else amount
        _store(context, connection, caller, row, vehicle, amount)


def withdraw_payment(
    context: Context, caller: Caller, network_id: str, vehicle: str, booking_id: str
) -> None:
    with _locked_booking(context, caller, network_id, vehicle, booking_id) as (connection, row):
        _store(context, connection, caller, row, vehicle, None)


@contextmanager
def _locked_booking(
    context: Context, caller: Caller, network_id: str, vehicle: str, booking_id: str
) -> Iterator[tuple[sa.Connection, Row]]:
    """Lock a booking and its day for a payment.

    A driver reaches the vehicle's own riders. An operator can put any booking right.
    """
    unknown = NotFoundError(f"vehicle {vehicle!r} carries no booking {booking_id!r}")
    with context.engine.begin() as connection:
        payments.hold_off_closing(connection, network_id)
        if (row := bookings.find(connection, id=booking_id, network_id=network_id)) is None:
            raise unknown
        day = DayKey(network_id, row.service_date)
        plans.head(connection, day, lock=True)
        (row,) = bookings.by_ids(connection, [booking_id], lock=True)
        carriers = plans.read_plan(connection, day, carrying=[booking_id])
        is_own = vehicle in carriers or vehicle == row.collected_by
        if not (is_own or caller.role is Role.OPERATOR):
            raise unknown
        if row.collected_by not in (None, vehicle):
            raise ConflictError(f"vehicle {row.collected_by!r} has already collected this fare")
        yield connection, row


def _store(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    row: Row,
    vehicle: str,
    amount: int | None,
) -> None:
    day = DayKey(row.network_id, row.service_date)
    if (known := context.catalogue.on_day(connection, day).vehicles.get(vehicle)) is None:
        raise NotFoundError(f"there is no vehicle {vehicle!r}")
    if amount == row.collected:
        return
    if known.company and statements.find(
        connection, day.network_id, known.company, row.service_date
    ):
        raise ConflictError(f"the statement of {day.service_date:%Y-%m} is closed")
    collector = None if amount is None else vehicle
    bookings.update(connection, row.id, collected=amount, collected_by=collector)
    payments.refresh_schedules(connection, day, row.id)
    action = "payment.withdrawn" if amount is None else "payment.recorded"
    audit.record(
        context, connection, caller, day.network_id, action, row.id, vehicle=vehicle, amount=amount
    )
    announce(context, connection, day.network_id, [row.id])
