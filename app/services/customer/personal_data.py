"""Exports and erases what is kept about a customer: on request, and after the retention period."""

from collections.abc import Collection, Sequence
from datetime import timedelta

import sqlalchemy as sa

from app.domain.errors import ConflictError
from app.formats.message.addresses import phone_number
from app.services.auth import audit
from app.services.auth.caller import SYSTEM, Caller
from app.services.booking.erasing import erase_contacts
from app.services.booking_view.booking_views import views
from app.services.core.context import Context
from app.services.customer.customer_models import PersonalData
from app.services.customer.records import customer_views, require_customer
from app.services.message.message_log import notice_views
from app.store.booking import contacts
from app.store.customer import customers, sign_ins
from app.store.db.tables import Row
from app.store.message import notices

EXPIRED_KEPT = timedelta(days=1)  # so that the dispatcher can see why a code did not arrive


def export_customer(
    context: Context, caller: Caller, network_id: str, customer_id: str
) -> PersonalData:
    with context.engine.begin() as connection:
        record = require_customer(connection, network_id, customer_id)
        rows = customers.bookings_of(connection, [customer_id])
        return _export(context, connection, caller, network_id, [record], rows)


def export_own(context: Context, customer: Caller, network_id: str) -> PersonalData:
    """Export what belongs to the address with which a passenger has signed in."""
    with context.engine.begin() as connection:
        records = _own_records(connection, customer, network_id)
        rows = customers.bookings_to(connection, network_id, customer.address)
        return _export(context, connection, customer, network_id, records, rows)


def erase_customer(context: Context, caller: Caller, network_id: str, customer_id: str) -> None:
    """Erase a record, and the contacts and messages of its bookings. The rides stay."""
    with context.engine.begin() as connection:
        record = require_customer(connection, network_id, customer_id)
        rows = customers.bookings_of(connection, [customer_id])
        erase_contacts(context, connection, caller, [row.id for row in rows])
        _erase_record(context, connection, caller, record)


def erase_own(context: Context, customer: Caller, network_id: str) -> None:
    with context.engine.begin() as connection:
        records = _own_records(connection, customer, network_id)
        if any(view.block for view in customer_views(context, connection, network_id, records)):
            raise ConflictError("this record cannot be erased here; please ask the operator")
        rows = customers.bookings_to(connection, network_id, customer.address)
        erase_contacts(context, connection, customer, [row.id for row in rows])
        for record in records:
            _erase_record(context, connection, customer, record)
        sign_ins.forget_addresses(connection, network_id, [customer.address])


def erase_unused(context: Context) -> None:
    """Erase the records that have not been used for long enough, and old codes and sessions."""
    now = context.now()
    before = now.date() - timedelta(context.settings.customer_days)
    with context.engine.begin() as connection:
        sign_ins.forget_expired(connection, now - EXPIRED_KEPT)
        for record in customers.unused_since(connection, before, now.date()):
            _erase_record(context, connection, SYSTEM, record)


def _own_records(connection: sa.Connection, customer: Caller, network_id: str) -> Sequence[Row]:
    """Find the record of a passenger who has signed in.

    An address that several customers share does not say whose record is meant.
    """
    records = customers.with_address(connection, network_id, [customer.address])
    return records if len(records) == 1 else []


def _export(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    network_id: str,
    records: Sequence[Row],
    rows: Sequence[Row],
) -> PersonalData:
    ids: Collection[str] = [row.id for row in rows]
    shown, known = views(context, connection, rows), contacts.of(connection, ids)
    for view in shown:
        view.contact = known.get(view.id)
    for record in records:
        audit.record(context, connection, caller, network_id, "customer.exported", record.id)
    told = notice_views(context, connection, network_id, notices.about(connection, ids))
    own = {caller.address, *(one for record in records for one in (record.email, record.number))}
    for contact in known.values():
        own |= {contact.email, phone_number(contact.phone, context.settings.countries)}
    for notice in told:  # an address that a booking held earlier may be someone else's
        notice.messages = [message for message in notice.messages if message.recipient in own]
    return PersonalData(
        records=customer_views(context, connection, network_id, records),
        bookings=shown,
        notices=told,
    )


def _erase_record(context: Context, connection: sa.Connection, caller: Caller, record: Row) -> None:
    customers.remove(connection, record.id)
    addresses = [address for address in (record.email, record.number) if address]
    sign_ins.forget_addresses(connection, record.network_id, addresses)
    audit.record(context, connection, caller, record.network_id, "customer.erased", record.id)
