"""Queries on the passengers' names and phone numbers."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.booking.booking_tables import contacts
from app.store.db.tables import among


@dataclass(frozen=True)
class Contact:
    """Only for the operator and the ride's drivers."""

    name: str = field(default="", repr=False)
    phone: str = field(default="", repr=False)
    note: str = field(default="", repr=False)


_INSERT = insert(contacts)
_PUT = _INSERT.on_conflict_do_update(
    contacts.primary_key, set_={one.name: _INSERT.excluded[one.name] for one in fields(Contact)}
)


def put(connection: sa.Connection, booking_id: str, contact: Contact) -> None:
    connection.execute(_PUT, {"booking_id": booking_id, **asdict(contact)})


def of(connection: sa.Connection, booking_ids: Iterable[str]) -> dict[str, Contact]:
    query = sa.select(contacts).where(among(contacts.c.booking_id, booking_ids))
    return {
        row.booking_id: Contact(row.name, row.phone, row.note) for row in connection.execute(query)
    }
