"""Queries on bookings."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.domain.booking import Booking, Promise, Rejection, Ride, Status, party_of
from app.domain.times import to_seconds
from app.store.booking_tables import bookings
from app.store.plans import DayKey, on_day
from app.store.tables import Row

# Written out, so that a prepared statement can still use the partial index.
_IS_PENDING = bookings.c.status == sa.literal_column("'pending'")
_IS_WAITING = _IS_PENDING | bookings.c.changing


def add(connection: sa.Connection, values: Mapping[str, Any]) -> bool:
    """False when the idempotency key is taken."""
    statement = insert(bookings).on_conflict_do_nothing(index_elements=["idempotency_hash"])
    return connection.scalar(statement.returning(bookings.c.id), dict(values)) is not None


def find(connection: sa.Connection, **equal: object) -> Row | None:
    return connection.execute(sa.select(bookings).filter_by(**equal)).first()


def by_ids(connection: sa.Connection, ids: Iterable[str], *, lock: bool = False) -> Sequence[Row]:
    """Oldest first. Lock their days before the bookings, as every writer does."""
    query = sa.select(bookings).where(bookings.c.id.in_(list(ids))).order_by(bookings.c.sequence)
    return connection.execute(query.with_for_update(key_share=True) if lock else query).all()


def page(
    connection: sa.Connection,
    network_id: str,
    *,
    service_date: date | None,
    status: Status | None,
    after: int,
    limit: int,
) -> Sequence[Row]:
    query = sa.select(bookings).filter_by(network_id=network_id).where(bookings.c.sequence > after)
    if service_date:
        query = query.filter_by(service_date=service_date)
    if status:
        query = query.filter_by(status=status.value)
    return connection.execute(query.order_by(bookings.c.sequence).limit(limit)).all()


def pending(connection: sa.Connection, day: DayKey, limit: int) -> Sequence[Row]:
    """What waits for a decision: new bookings, and rides whose change was asked for."""
    query = sa.select(bookings).where(on_day(bookings, day), _IS_WAITING)
    return connection.execute(query.order_by(bookings.c.sequence).limit(limit)).all()


def days_with_pending(connection: sa.Connection) -> list[DayKey]:
    query = sa.select(bookings.c.network_id, bookings.c.service_date).where(_IS_WAITING).distinct()
    return [DayKey(*row) for row in connection.execute(query)]


def to_booking(row: Row, zone: ZoneInfo) -> Booking:
    def seconds(instant: datetime | None) -> int | None:
        return to_seconds(instant, row.service_date, zone) if instant else None

    return Booking(
        id=row.id,
        origin=row.origin,
        destination=row.destination,
        party=party_of(row.passengers, row.wheelchairs),
        depart_after=seconds(row.depart_after),
        arrive_by=seconds(row.arrive_by),
        booked_at=to_seconds(row.created_at, row.service_date, zone),
    )


def to_promise(row: Row) -> Promise:
    return Promise(
        row.earliest_pickup, row.latest_pickup, row.latest_arrival, row.longest_ride, row.most_legs
    )


def rides(
    connection: sa.Connection, day: DayKey, zone: ZoneInfo, ids: Sequence[str] | None = None
) -> dict[str, Ride]:
    """The day's accepted bookings, oldest first."""
    query = sa.select(bookings).where(on_day(bookings, day)).filter_by(status=Status.ACCEPTED.value)
    if ids is not None:
        query = query.where(bookings.c.id.in_(ids))
    rows = connection.execute(query.order_by(bookings.c.sequence))
    return {row.id: Ride(to_booking(row, zone), to_promise(row)) for row in rows}


def decide(
    connection: sa.Connection, booking_id: str, verdict: Ride | Rejection, now: datetime
) -> bool:
    """False when the booking is no longer pending."""
    if isinstance(verdict, Ride):
        values = {"status": Status.ACCEPTED.value, **asdict(verdict.promise)}
    else:
        values = {"status": Status.REJECTED.value, "reason": verdict.value}
    statement = bookings.update().where(bookings.c.id == booking_id, _IS_PENDING)
    return connection.execute(statement.values(decided_at=now, **values)).rowcount == 1


def update(connection: sa.Connection, booking_id: str, **values: Any) -> None:
    connection.execute(bookings.update().filter_by(id=booking_id).values(**values))


def close(
    connection: sa.Connection, booking_id: str, status: Status, now: datetime, **values: Any
) -> None:
    """End a booking by a cancellation or a no-show. A change that still waits is dropped."""
    change = sa.case((bookings.c.changing, sa.null()), else_=bookings.c.change)
    closed = {"status": status.value, "closed_at": now, "changing": False, "change": change}
    update(connection, booking_id, **closed, **values)
