"""Shows the dispatcher what was sent, and whom to phone because no message got through."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.message.content import Channel, Content, Kind, Language
from app.services.message.wording import Wording
from app.store.booking import contacts
from app.store.booking.contacts import Contact
from app.store.db.database import snapshot
from app.store.db.tables import Row
from app.store.message import notices

STUCK = timedelta(minutes=2)  # a message that has waited so long is not relied on


class MessageView(BaseModel):
    channel: Channel
    recipient: str
    status: Literal["waiting", "sent", "failed", "withheld", "outdated"]
    error: str | None = Field(description="`limit`, `expired`, or what the server answered.")
    attempts: int
    sent_at: datetime | None
    text: str = Field(description="Without its links, code and calendar entries.")


class NoticeView(BaseModel):
    id: int
    kind: Kind
    created_at: datetime
    bookings: list[str]
    contact: Contact | None
    needed_at: datetime | None = Field(description="When the passenger is to be at the stop.")
    summary: str = Field(
        description="What to say on the phone, by default in the passenger's language."
    )
    messages: list[MessageView]
    phoned_at: datetime | None


class NoticePage(BaseModel):
    notices: list[NoticeView]
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


def list_notices(
    context: Context, network_id: str, booking_id: str | None, cursor: int, limit: int
) -> NoticePage:
    with snapshot(context.engine) as connection:
        rows = notices.page(connection, network_id, booking_id, cursor, limit + 1)
        shown = notice_views(context, connection, network_id, rows[:limit])
    return NoticePage(notices=shown, next_cursor=shown[-1].id if rows[limit:] else None)


def list_calls(
    context: Context, network_id: str, language: Language | None = None
) -> list[NoticeView]:
    """List the notices that reached no one, with the passenger who is needed soonest first."""
    now = context.now()
    with snapshot(context.engine) as connection:
        rows = notices.unreached(connection, network_id, now, now - STUCK)
        shown = notice_views(context, connection, network_id, rows, language)
    return sorted(shown, key=lambda view: (view.needed_at or now, view.id))


def mark_phoned(context: Context, caller: Caller, network_id: str, notice_id: int) -> None:
    with context.engine.begin() as connection:
        notice = notices.find(connection, network_id=network_id, id=notice_id)
        if notice is None or notice.booking_id is None:
            raise NotFoundError(f"there is no notice {notice_id}")
        if notice.phoned_at is None:
            notices.update(connection, notice_id, needs_call=False, phoned_at=context.now())
            action = "booking.passenger_phoned"
            audit.record(context, connection, caller, network_id, action, notice.booking_id)


def notice_views(
    context: Context,
    connection: sa.Connection,
    network_id: str,
    rows: Sequence[Row],
    language: Language | None = None,
) -> list[NoticeView]:
    zone = context.catalogue.current(connection, network_id).zone
    known = contacts.of(connection, [row.booking_id for row in rows if row.booking_id])
    messages = defaultdict(list)
    for message in notices.messages_of(connection, [row.id for row in rows]):
        messages[message.notice_id].append(message)

    def message_view(content: Content, row: Row, message: Row) -> MessageView:
        wording = Wording(content, message.recipient, message.sent_at or row.created_at)
        text = wording.mail() if message.channel == "mail" else wording.sms()
        sent_at = message.sent_at and message.sent_at.astimezone(zone)
        return MessageView(**message._asdict() | {"sent_at": sent_at}, text=text)

    def view(row: Row) -> NoticeView:
        content = Content.model_validate(row.content)
        spoken = content.model_copy(update={"language": language or content.language})
        return NoticeView(
            id=row.id,
            kind=content.kind,
            created_at=row.created_at.astimezone(zone),
            bookings=row.booking_ids,
            contact=known.get(row.booking_id),
            needed_at=content.rides[0].be_at if content.rides else None,
            summary=Wording(spoken, "", context.now()).summary(),
            messages=[message_view(content, row, message) for message in messages[row.id]],
            phoned_at=row.phoned_at and row.phoned_at.astimezone(zone),
        )

    return [view(row) for row in rows]
