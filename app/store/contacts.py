"""Queries on the passengers' names and phone numbers."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.booking_tables import contacts


@dataclass(frozen=True)
class Contact:
    """Only for the operator and the ride's drivers."""

    name: str = field(default="", repr=False)
    phone: str = field(default="", repr=False)
    note: str = field(default="", repr=False)


def put(connection: sa.Connection, booking_id: str, contact: Contact) -> None:
    statement = insert(contacts).values(booking_id=booking_id, **asdict(contact))
    connection.execute(statement.on_conflict_do_update(contacts.primary_key, set_=asdict(contact)))


def of(connection: sa.Connection, booking_ids: Iterable[str]) -> dict[str, Contact]:
    query = sa.select(contacts).where(contacts.c.booking_id.in_(list(booking_ids)))
    return {
        row.booking_id: Contact(row.name, row.phone, row.note) for row in connection.execute(query)
    }
