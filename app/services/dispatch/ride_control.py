"""What the dispatcher does to one accepted ride: pin it, move its promise, flag it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from typing import Any

import sqlalchemy as sa

from app.domain.booking import Ride, Status
from app.domain.conditions import Attention
from app.domain.errors import ConflictError, InvalidInputError, NotFoundError
from app.domain.plan import count_transfers, legs_of
from app.domain.standing import pickup_time
from app.domain.times import to_seconds
from app.planning.routes.promises import narrow, promise_for
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.core.day import Day, router_for
from app.services.day.day_moves import pin_on_other_day
from app.services.day.impact import Effect, affected_rides
from app.services.day.recovery import apply_reports, plan_recovery, recover_day
from app.services.day.recovery_writing import DayRecovery
from app.store.booking import bookings
from app.store.day.plans import DayKey
from app.store.db.tables import Row

Planner = Callable[..., DayRecovery]  # takes the requests of `plan_recovery`


class _NoRoomError(ConflictError):
    """The vehicle cannot take the ride on the ride's own service day."""


def pin(
    context: Context, caller: Caller, booking_id: str, vehicle: str | None, *, force: bool = False
) -> None:
    """Keep the ride's legs on that vehicle's lines in that vehicle. None frees it again.

    With `force`, rides may get late, and a vehicle that has set off for this one loses it.
    """

    def plan(day: Day, replan: Planner) -> DayRecovery:
        if vehicle is not None and vehicle not in day.network.vehicles:
            raise InvalidInputError("vehicle", f"there is no vehicle {vehicle!r}")
        recovery = replan(pins={booking_id: vehicle}, force=force)
        allowed = (Effect.MOVED, Effect.LATE) if force else (Effect.MOVED,)
        harmed = any(ride.outcome not in allowed for ride in affected_rides(recovery))
        if vehicle and (harmed or recovery.after.conditions.of_ride(booking_id).shortfall):
            raise _NoRoomError(f"vehicle {vehicle!r} cannot take the ride and keep every promise")
        return recovery

    action = "booking.pinned" if vehicle else "booking.unpinned"
    details: dict[str, Any] = {"vehicle": vehicle} | ({"force": True} if force else {})
    try:
        _control(context, caller, booking_id, plan, action, details)
    except _NoRoomError:
        key = _day_of(context, caller, booking_id)

        def record(connection: sa.Connection) -> None:
            audit.record(context, connection, caller, key.network_id, action, booking_id, **details)

        if not (
            vehicle and pin_on_other_day(context, key, booking_id, vehicle, record, force=force)
        ):
            raise


def flag(context: Context, caller: Caller, booking_id: str, reason: str) -> None:
    """Ask the dispatcher to look at a ride whose train or bus may not wait."""
    _set_flag(context, caller, booking_id, Attention.CONNECTION_AT_RISK, {"reason": reason})


def clear_flag(context: Context, caller: Caller, booking_id: str) -> None:
    """Mark a ride's flag as dealt with.

    A ride that lacks a vehicle stays flagged until it has one or is cancelled.
    """
    _set_flag(context, caller, booking_id, None, {})


def _set_flag(
    context: Context,
    caller: Caller,
    booking_id: str,
    attention: Attention | None,
    details: dict[str, Any],
) -> None:
    def plan(_: Day, replan: Planner) -> DayRecovery:
        return replan(flags={booking_id: attention})

    action = "booking.flagged" if attention else "booking.flag_cleared"
    _control(context, caller, booking_id, plan, action, details)


def move_promise(
    context: Context,
    caller: Caller,
    booking_id: str,
    *,
    depart_after: datetime | None,
    arrive_by: datetime | None,
    reason: str,
    also: Callable[[sa.Connection], None] | None = None,
) -> None:
    """Give a ride that has not begun new times. It ends up placed, late or flagged."""
    times = {"depart_after": depart_after, "arrive_by": arrive_by}

    def plan(day: Day, replan: Planner) -> DayRecovery:
        zone, rules = day.network.zone, day.network.rules
        after, by = (
            to_seconds(at, day.key.service_date, zone) if at else None for at in times.values()
        )
        booking = replace(day.rides[booking_id].booking, depart_after=after, arrive_by=by)
        known = {booking.origin, booking.destination} <= day.network.stops.keys()
        asked = replace(booking, booked_at=day.now(context) - 60 * rules.notice_minutes)
        promise = promise_for(router_for(day.network), asked) if known else None
        if promise is None:
            raise ConflictError("no journey meets the new times")
        ride = Ride(booking, promise)
        recovery = replan(promises={booking_id: ride}, flags={booking_id: None})
        after_move = recovery.after
        if legs := legs_of(after_move.plan, booking_id):
            pickup = pickup_time(rules, ride, legs[0])
            ride = Ride(booking, narrow(promise, pickup, rules, count_transfers(legs)))
        if after_move.conditions.of_ride(booking_id).limits:
            return recovery
        rides = {**after_move.rides, booking_id: ride}
        return replace(recovery, after=replace(after_move, rides=rides))

    def store(connection: sa.Connection, recovery: DayRecovery) -> None:
        if ride := recovery.after.rides.get(booking_id):
            bookings.update(connection, booking_id, **times, **asdict(ride.promise))
        if also:
            also(connection)

    details = {"reason": reason, **times}
    _control(context, caller, booking_id, plan, "booking.promise_moved", details, store)


def _day_of(context: Context, caller: Caller, booking_id: str) -> DayKey:
    with context.engine.connect() as connection:
        row = bookings.find(connection, id=booking_id)
    if row is None or caller.network_id not in (None, row.network_id):
        raise NotFoundError(f"there is no booking {booking_id!r}")
    return DayKey(row.network_id, row.service_date)


def _control(
    context: Context,
    caller: Caller,
    booking_id: str,
    plan: Callable[[Day, Planner], DayRecovery],
    action: str,
    details: dict[str, Any],
    store: Callable[[sa.Connection, DayRecovery], None] | None = None,
) -> None:
    key = _day_of(context, caller, booking_id)

    def plan_ride(day: Day, rows: Sequence[Row], spare: float) -> DayRecovery:
        if booking_id not in day.rides:
            raise ConflictError(f"the booking is not {Status.ACCEPTED}")
        return plan(day, partial(plan_recovery, context, day, rows, spare))

    def store_all(connection: sa.Connection, recovery: DayRecovery) -> None:
        if store:
            store(connection, recovery)
        audit.record(context, connection, caller, key.network_id, action, booking_id, **details)

    apply_reports(context, key)
    recover_day(context, key, plan_ride, store_all)
    context.send_for_day("improve", key)
