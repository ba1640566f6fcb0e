"""Who holds the bookings that were made without an operator's or a partner's token."""

from collections.abc import Iterable, Sequence
from datetime import date

import sqlalchemy as sa

from app.domain.booking import Status
from app.store.booking.booking_tables import bookings
from app.store.db.tables import Row, metadata, required

# `holder` is a keyed hash of the network and the caller's address. It goes when the day is over.
holders = sa.Table(
    "holders",
    metadata,
    sa.Column("booking_id", sa.Text, sa.ForeignKey("bookings.id"), primary_key=True),
    required("holder", sa.LargeBinary),
    sa.Index("bookings_by_holder", "holder"),
)

_HOLDING = (Status.PENDING.value, Status.ACCEPTED.value, Status.NO_SHOW.value)


def add(connection: sa.Connection, holder: bytes, booking_ids: Iterable[str]) -> None:
    rows = [{"booking_id": booking_id, "holder": holder} for booking_id in booking_ids]
    connection.execute(holders.insert(), rows)


def of(connection: sa.Connection, booking_id: str) -> bytes | None:
    query = sa.select(holders.c.holder).filter_by(booking_id=booking_id)
    holder: bytes | None = connection.scalar(query)
    return holder


def rename(connection: sa.Connection, old: bytes, new: bytes) -> None:
    connection.execute(holders.update().filter_by(holder=old).values(holder=new))


def longer_than(connection: sa.Connection, size: int) -> Sequence[bytes]:
    query = sa.select(holders.c.holder).distinct()
    return connection.scalars(query.where(sa.func.length(holders.c.holder) > size)).all()


def lock_rides(connection: sa.Connection, holder: bytes, since: date) -> Sequence[Row]:
    """The holder's other calls wait until the commit. Take this lock after those of the days."""
    key = int.from_bytes(holder[:8], signed=True)
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.literal(key, sa.BigInteger))))
    columns = (bookings.c[n] for n in ("id", "service_date", "passengers", "changing", "change"))
    query = sa.select(*columns).join_from(holders, bookings).where(holders.c.holder == holder)
    open_ones = bookings.c.status.in_(_HOLDING), bookings.c.service_date >= since
    return connection.execute(query.where(*open_ones)).all()


def forget_before(connection: sa.Connection, day: date) -> None:
    own_day = sa.select(bookings.c.service_date).where(bookings.c.id == holders.c.booking_id)
    connection.execute(holders.delete().where(own_day.scalar_subquery() < day))
