"""Queries on bookings."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, Self
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.domain.booking import Booking, Promise, Rejection, Ride, Status, party_of
from app.domain.shift import Load
from app.domain.times import to_seconds
from app.store.booking.booking_tables import bookings, contacts
from app.store.day.plans import DayKey, on_any_day, on_day
from app.store.db.tables import Row, among, find_row, stamp

# Written out, so that a prepared statement can still use the partial index.
_IS_PENDING = bookings.c.status == sa.literal_column("'pending'")
IS_WAITING = _IS_PENDING | bookings.c.changing
_IS_ACCEPTED = bookings.c.status == Status.ACCEPTED.value

_WAITING = sa.select(bookings).where(on_any_day(bookings), IS_WAITING)
_NEXT_WAITING = _WAITING.order_by(bookings.c.bulk, bookings.c.sequence).limit(
    sa.bindparam("at_most")
)
_COUNT_WAITING = sa.select(sa.func.count()).select_from(
    _WAITING.with_only_columns(bookings.c.sequence).limit(sa.bindparam("at_most")).subquery()
)
_ADD = (
    insert(bookings)
    .on_conflict_do_nothing(index_elements=["idempotency_hash"])
    .returning(bookings.c.id)
)
_DECIDE = bookings.update().where(bookings.c.id == sa.bindparam("booking_id"), _IS_PENDING)


class Wish(NamedTuple):
    """A checked request, under the names of its columns. Its times are in UTC."""

    service_date: date
    origin: str
    destination: str
    depart_after: datetime | None
    arrive_by: datetime | None
    passengers: int
    wheelchairs: int
    created_at: datetime
    max_transfers: int | None = None
    passenger_types: dict[str, int] | None = None
    # Its `pieces`, and the `room` that they were given, so that a new rule overfills no plan.
    baggage: dict[str, Any] | None = None
    override_rules: bool | None = None

    @classmethod
    def of(cls, row: Row) -> Self:
        values: list[Any] = [getattr(row, name) for name in cls._fields]
        # Rows come in the database's zone, and arithmetic on zoned datetimes ignores clock changes.
        values = [one.astimezone(UTC) if isinstance(one, datetime) else one for one in values]
        return cls(*values)

    @property
    def moment(self) -> datetime:
        """The first of its times."""
        return min(time for time in (self.depart_after, self.arrive_by) if time)

    def asked(self) -> dict[str, Any]:
        """The fields that the passenger chose."""
        left_out = {"service_date", "created_at", "baggage"}
        if self.passenger_types is None:
            left_out.add("passenger_types")
        if not self.override_rules:
            left_out.add("override_rules")
        asked = {name: value for name, value in self._asdict().items() if name not in left_out}
        return asked | {"baggage": self.baggage["pieces"]} if self.baggage else asked

    def booking(self, booking_id: str, zone: ZoneInfo) -> Booking:
        def seconds(instant: datetime | None) -> int | None:
            return to_seconds(instant, self.service_date, zone) if instant else None

        return Booking(
            id=booking_id,
            origin=self.origin,
            destination=self.destination,
            party=party_of(self.passengers, self.wheelchairs),
            depart_after=seconds(self.depart_after),
            arrive_by=seconds(self.arrive_by),
            booked_at=to_seconds(self.created_at, self.service_date, zone),
            max_transfers=self.max_transfers,
            baggage=Load(*self.baggage["room"]) if self.baggage else Load(0),
            service_date=self.service_date,
            override_rules=bool(self.override_rules),
        )


def add(connection: sa.Connection, values: Mapping[str, Any]) -> bool:
    """Store a booking. Returns False when the idempotency key is taken."""
    return connection.scalar(_ADD, dict(values)) is not None


def find(connection: sa.Connection, **equal: object) -> Row | None:
    return find_row(connection, bookings, **equal)


def by_ids(connection: sa.Connection, ids: Iterable[str], *, lock: bool = False) -> Sequence[Row]:
    """Read bookings.

    They come oldest first. Lock their days before the bookings, as every writer does.
    """
    query = sa.select(bookings).where(among(bookings.c.id, ids)).order_by(bookings.c.sequence)
    return connection.execute(query.with_for_update(key_share=True) if lock else query).all()


def mentioning(word: str, stops: Collection[str]) -> sa.ColumnElement[bool]:
    """Bookings whose id starts with the word, whose contact holds it, or that use such a stop."""
    known = contacts.c.name.icontains(word, autoescape=True)
    # People write +49 171 and 0171/ for the same number.
    digits = re.sub(r"[-+()/.]", "", word)
    if digits.isdecimal():
        dialled = sa.func.regexp_replace(contacts.c.phone, r"\D", "", "g")
        known |= dialled.contains(digits.lstrip("0") or digits)
    return sa.or_(
        bookings.c.id.istartswith(word, autoescape=True),
        bookings.c.origin.in_(stops),
        bookings.c.destination.in_(stops),
        bookings.c.id.in_(sa.select(contacts.c.booking_id).where(known)),
    )


def numbered(text: str) -> sa.ColumnElement[bool]:
    """The booking whose short number this is, written with or without gaps."""
    digits = re.sub(r"[-\s.#]", "", text)
    return bookings.c.number == int(digits) if re.fullmatch(r"[0-9]{6,12}", digits) else sa.false()


def page(
    connection: sa.Connection,
    conditions: Sequence[sa.ColumnElement[bool]],
    after: int,
    limit: int,
    **equal: object,
) -> Sequence[Row]:
    query = sa.select(bookings).filter_by(**equal).where(bookings.c.sequence > after, *conditions)
    return connection.execute(query.order_by(bookings.c.sequence).limit(limit)).all()


def pending(connection: sa.Connection, day: DayKey, limit: int) -> Sequence[Row]:
    """What waits for a decision: new bookings and changes, with those made in bulk last."""
    return connection.execute(_NEXT_WAITING, {**day._asdict(), "at_most": limit}).all()


def count_waiting(connection: sa.Connection, day: DayKey, at_most: int) -> int:
    return int(connection.scalar(_COUNT_WAITING, {**day._asdict(), "at_most": at_most}) or 0)


def to_booking(row: Row, zone: ZoneInfo) -> Booking:
    return Wish.of(row).booking(row.id, zone)


def to_promise(row: Row) -> Promise:
    window = row.earliest_pickup, row.latest_pickup
    return Promise(*window, row.latest_arrival, row.longest_ride, row.most_legs, row.transfer_limit)


def rides(
    connection: sa.Connection, day: DayKey, zone: ZoneInfo, ids: Collection[str] | None = None
) -> dict[str, Ride]:
    """The day's accepted bookings, oldest first."""
    columns = [bookings.c[name] for name in ("id", *Wish._fields, *Promise.__annotations__)]
    query = sa.select(*columns).where(on_day(bookings, day), _IS_ACCEPTED)
    if ids is not None:
        query = query.where(among(bookings.c.id, ids))
    rows = connection.execute(query.order_by(bookings.c.sequence))
    return {row.id: Ride(to_booking(row, zone), to_promise(row)) for row in rows}


def ride_stamps(connection: sa.Connection, day: DayKey) -> dict[str, str]:
    """The stamps of the day's accepted bookings, oldest first."""
    query = sa.select(bookings.c.id, stamp(bookings)).where(on_day(bookings, day), _IS_ACCEPTED)
    return dict(connection.execute(query.order_by(bookings.c.sequence)).all())


def decide(
    connection: sa.Connection,
    booking_id: str,
    result: Ride | Rejection,
    now: datetime,
    alternatives: Any = None,
) -> bool:
    """Store a decision. Returns False when the booking is no longer pending."""
    if isinstance(result, Ride):
        values = {"status": Status.ACCEPTED.value, **asdict(result.promise)}
    else:
        values = {"status": Status.REJECTED.value, "reason": result.value}
        values["alternatives"] = alternatives
    values |= {"booking_id": booking_id, "decided_at": now, "bulk": False}
    return connection.execute(_DECIDE, values).rowcount == 1


def update(connection: sa.Connection, booking_id: str, **values: Any) -> None:
    connection.execute(bookings.update().filter_by(id=booking_id).values(**values))


def close(
    connection: sa.Connection, booking_id: str, status: Status, now: datetime, **values: Any
) -> None:
    """End a booking by a cancellation, a no-show or a taxi. A change that waits is dropped."""
    change = sa.case((bookings.c.changing, sa.null()), else_=bookings.c.change)
    closed = {"status": status.value, "closed_at": now, "changing": False, "change": change}
    update(connection, booking_id, **closed, **values)
