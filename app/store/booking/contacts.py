"""Queries on the passengers' names, phone numbers and mail addresses."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated

import sqlalchemy as sa
from pydantic import Field
from sqlalchemy.dialects.postgresql import insert

from app.store.booking.booking_tables import contacts
from app.store.db.tables import among

_IfGiven = Annotated[str | None, Field(exclude_if=lambda value: value is None)]


@dataclass(frozen=True)
class Contact:
    """Only for the operator. The ride's drivers get the first three fields."""

    name: str = field(default="", repr=False)
    phone: str = field(default="", repr=False)
    note: str = field(default="", repr=False)
    email: _IfGiven = field(default=None, repr=False)
    language: _IfGiven = None
    customer: _IfGiven = None


_REPLACED = ("name", "phone", "note", "number", "vouched")
_KEPT = ("email", "language", "customer_id", "booked_by")
_INSERT = insert(contacts)
_PUT = _INSERT.on_conflict_do_update(
    contacts.primary_key,
    set_={name: _INSERT.excluded[name] for name in _REPLACED}
    | {
        name: sa.func.nullif(sa.func.coalesce(_INSERT.excluded[name], contacts.c[name]), "")
        for name in _KEPT
    },
)


def put(
    connection: sa.Connection,
    booking_id: str,
    contact: Contact,
    *,
    number: str | None = None,
    vouched: bool = False,
    booked_by: str | None = None,
) -> None:
    """Store a contact. What is None keeps its stored value, and an empty text removes that."""
    values = vars(contact) | {"number": number, "vouched": vouched, "booked_by": booked_by}
    values["customer_id"] = values.pop("customer")
    connection.execute(_PUT, {"booking_id": booking_id, **values})


def of(connection: sa.Connection, booking_ids: Iterable[str]) -> dict[str, Contact]:
    query = sa.select(contacts).where(among(contacts.c.booking_id, booking_ids))
    return {
        row.booking_id: Contact(
            row.name, row.phone, row.note, row.email or None, row.language, row.customer_id
        )
        for row in connection.execute(query)
    }


def addresses(connection: sa.Connection, booking_id: str) -> set[str]:
    """A contact's mail address and number, and the one that its booker confirmed. In lower case."""
    columns = contacts.c.email, contacts.c.number, contacts.c.booked_by
    found = connection.execute(sa.select(*columns).filter_by(booking_id=booking_id)).first()
    return {address.lower() for address in found or () if address}
