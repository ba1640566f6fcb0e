"""Stores a booking's contact, if its passenger may book."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from app.domain.errors import ConflictError, ForbiddenError, InvalidInputError
from app.formats.message.addresses import phone_number
from app.services.auth.caller import Caller, Role
from app.services.booking_view.links import revoke_links
from app.services.core.context import Context
from app.store.booking import bookings, contacts
from app.store.booking.contacts import Contact
from app.store.customer import customers
from app.store.day.plans import DayKey
from app.store.db.tables import Row


def store_contact(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    day: DayKey,
    booking_id: str,
    contact: Contact | None,
    *,
    is_new: bool = True,
) -> None:
    """Store a contact with who gave it. A new booking of a blocked customer is refused."""
    network_id = day.network_id
    signed_in = _confirmed_address(caller, network_id)
    if signed_in:
        contact = _with_address(contact or Contact(), signed_in)
    if contact is None:
        return
    _check_named_record(connection, caller, network_id, contact.customer)
    if is_new:
        require_not_blocked(context, connection, caller, day, contact)
    number, vouched = _number(context, contact), caller.is_trusted(network_id)
    before = set() if is_new else contacts.addresses(connection, booking_id)
    contacts.put(
        connection, booking_id, contact, number=number, vouched=vouched, booked_by=signed_in
    )
    if dropped := before and before - contacts.addresses(connection, booking_id):
        (row,) = bookings.by_ids(connection, [booking_id])
        revoke_links(connection, caller, row, dropped)  # a stranger may have them


def _confirmed_address(caller: Caller, network_id: str) -> str | None:
    return caller.address if caller.is_(Role.CUSTOMER, network_id) else None


def _with_address(contact: Contact, address: str) -> Contact:
    if "@" in address:
        return replace(contact, email=contact.email or address)
    return replace(contact, phone=contact.phone or address)


def _number(context: Context, contact: Contact) -> str | None:
    return phone_number(contact.phone, context.settings.countries) if contact.phone else None


def _check_named_record(
    connection: sa.Connection, caller: Caller, network_id: str, customer_id: str | None
) -> None:
    if not customer_id:
        return
    if not caller.is_(Role.OPERATOR, network_id):
        raise InvalidInputError("contact.customer", "can be given by the operator alone")
    if not customers.find(connection, network_id, customer_id):
        raise InvalidInputError("contact.customer", f"there is no customer {customer_id!r}")


def require_not_blocked(
    context: Context, connection: sa.Connection, caller: Caller, day: DayKey, contact: Contact
) -> None:
    network_id = day.network_id
    signed_in = _confirmed_address(caller, network_id)
    addresses = [one for one in (contact.email, _number(context, contact), signed_in) if one]
    record = customers.find(connection, network_id, contact.customer) if contact.customer else None
    if blocked := _blocked(connection, day, record, addresses):
        raise _refusal(caller, network_id, blocked)


def _blocked(
    connection: sa.Connection, day: DayKey, record: Row | None, addresses: Collection[str]
) -> Row | None:
    """Find the record that stands in the way. A shared phone is blocked once all its users are."""
    if record or not addresses:
        return record if record and is_blocked(record, day.service_date) else None
    records = customers.with_address(connection, day.network_id, addresses)
    for address in addresses:
        users = [row for row in records if address in (row.email, row.number)]
        if users and all(is_blocked(row, day.service_date) for row in users):
            return users[0]
    return None


def is_blocked(record: Row, day: date) -> bool:
    return bool(record.blocked_until and record.blocked_from <= day <= record.blocked_until)


def _refusal(caller: Caller, network_id: str, record: Row) -> Exception:
    if caller.is_(Role.OPERATOR, network_id):
        who = record.name or record.email or record.phone
        return ConflictError(f"{who} is blocked until {record.blocked_until}; lift the block first")
    return ForbiddenError("this ride cannot be booked here; please phone the operator")
