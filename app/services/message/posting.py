"""Stores a notice, with a message for each channel that is to carry it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from app.formats.network.network_schema import AgencyEntry
from app.services.core.context import Context
from app.services.message import limits
from app.services.message.content import Content, Kind, RideFacts
from app.services.message.limits import Trust
from app.store.booking import holders
from app.store.db.tables import Row
from app.store.message import notices
from app.store.network.agency import read_agency

GRACE = timedelta(minutes=30)  # a message is still of use so long after its ride should have ended


def new_content(
    context: Context, connection: sa.Connection, network_id: str, kind: Kind, language: str | None
) -> Content:
    """Start a notice in the passenger's language, or else in the network's."""
    agency = AgencyEntry.model_validate(read_agency(connection, network_id))
    company = agency.name or context.catalogue.current(connection, network_id).name or "Rufbus"
    is_german = (language or agency.language).lower().startswith("de")
    return Content(
        kind=kind, language="de" if is_german else "en", company=company, company_phone=agency.phone
    )


def post_about_rides(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    contact: Row,
    content: Content,
    *,
    is_asked_for: bool,
) -> None:
    """Queue a notice for a contact, in place of what has not yet been told about its rides.

    `is_asked_for` says that the passenger caused it. Then one message is enough, by mail if it can.
    """
    ids, now = [ride.id for ride in content.rides], context.now()
    if content.kind is not Kind.FIRM:  # it says nothing of what came before
        notices.outdate(connection, ids, keep=[Kind.CONFIRMED, Kind.CHANGED])
    if contact.booked_by:
        content.confirmed_address, content.name = contact.booked_by, contact.name
    usable = [one for one in addresses_of(contact) if not limits.obstacle(context.settings, one)]
    is_urgent = not is_asked_for and content.kind is not Kind.FIRM
    notice_id = notices.add(
        connection,
        network_id=network_id,
        booking_id=ids[0],
        booking_ids=ids,
        kind=content.kind.value,
        content=content.model_dump(mode="json"),
        created_at=now,
        expires_at=_end_of_use(content.rides, now),
        # A confirmation that could not be delivered shows a wrong address while there is time.
        needs_call=is_urgent or (content.kind is Kind.CONFIRMED and bool(usable)),
    )
    holder = holders.of(connection, ids[0])
    source = holder.hex() if holder else None
    for address in usable:
        trust = Trust.OWNER if address == contact.booked_by else Trust.PUBLIC
        trust = Trust.STAFF if contact.vouched else trust
        if limits.count_message(context, connection, address, trust, source):
            queue_message(connection, notice_id, address, status="waiting", next_attempt_at=now)
            if is_asked_for:
                break
        else:
            queue_message(connection, notice_id, address, status="withheld", error="limit")


def addresses_of(contact: Row) -> list[str]:
    """List a contact's mail address and then its number, as far as it has them."""
    return [address for address in (contact.email, contact.number) if address]


def queue_message(connection: sa.Connection, notice_id: int, address: str, **state: Any) -> None:
    channel = limits.channel_of(address)
    notices.add_message(
        connection, notice_id=notice_id, channel=channel, recipient=address, **state
    )


def _end_of_use(rides: Sequence[RideFacts], now: datetime) -> datetime:
    return max(now, *(max(ride.arrival, ride.latest_arrival) for ride in rides)) + GRACE
