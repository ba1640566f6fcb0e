"""Sends the messages that wait. One may arrive twice, and none is sent in a transaction."""

import logging
import secrets
from dataclasses import replace
from datetime import timedelta

import sqlalchemy as sa

from app.formats.message.calendar_file import write_calendar
from app.formats.message.errors import SendError
from app.formats.message.mail_sender import Mail, send_mail
from app.formats.message.sms_sender import send_sms
from app.services.auth.access import digest
from app.services.booking_view.links import new_link
from app.services.core.context import Context
from app.services.message.content import Content
from app.services.message.wording import Wording
from app.store.booking import bookings, contacts
from app.store.customer import sign_ins
from app.store.db.tables import Row
from app.store.message import notices

CLAIM = timedelta(minutes=1)  # outlasts an attempt, so only a dead worker's claim runs out
RETRY_SECONDS = (5, 15, 30, 60, 120, 300, 600)  # the last repeats until the ride is over
CODE_DIGITS = 6

log = logging.getLogger(__name__)


def count_due(context: Context) -> dict[str, int]:
    with context.engine.begin() as connection:
        return notices.count_due(connection, context.now())


def send_due(context: Context, channel: str) -> None:
    """Send a channel's messages until none is due. Several threads may do so at once."""
    while True:
        now = context.now()
        with context.engine.begin() as connection:
            if not (message := notices.claim(connection, channel, now, now + CLAIM)):
                return
            notice = notices.find(connection, id=message.notice_id)
        if notice:  # else it was erased just now
            outcome = _attempt(context, notice, message)
            with context.engine.begin() as connection:
                notices.update_message(connection, message.id, **outcome)


def code_hash(code_id: str, code: str) -> bytes:
    return digest(f"{code_id} {code}")


def _attempt(context: Context, notice: Row, message: Row) -> dict[str, object]:
    if notice.expires_at <= context.now():
        return {"status": "failed", "error": message.error or "expired", "next_attempt_at": None}
    with context.engine.begin() as connection:
        wording = _with_secrets(context, connection, notice, message)
    try:
        _send(context, notice, message, wording)
    except SendError as error:
        # The server's answer may name the recipient, so it stays out of the log.
        log.warning("message %s was not taken by the %s server", message.id, message.channel)
        if error.is_final:
            return {"status": "failed", "error": str(error), "next_attempt_at": None}
        pause = RETRY_SECONDS[min(message.attempts, len(RETRY_SECONDS)) - 1]
        return {"error": str(error), "next_attempt_at": context.now() + timedelta(seconds=pause)}
    return {"status": "sent", "sent_at": context.now(), "error": None, "next_attempt_at": None}


def _with_secrets(
    context: Context, connection: sa.Connection, notice: Row, message: Row
) -> Wording:
    """Make the message's links or its code. Only their hashes are stored."""
    wording = Wording(Content.model_validate(notice.content), message.recipient, context.now())
    if notice.code_id:
        code = f"{secrets.randbelow(10**CODE_DIGITS):0{CODE_DIGITS}}"
        sign_ins.set_code(connection, notice.code_id, code_hash(notice.code_id, code))
        return replace(wording, code=code)
    if not context.settings.public_url:
        return wording
    rows = bookings.by_ids(connection, wording.linked_rides(message.channel))
    links = {
        row.id: new_link(context, connection, row, message.recipient).url or ""
        for row in rows
        if message.recipient.lower()
        in contacts.addresses(connection, row.id)  # not corrected since
    }
    return replace(wording, links=links)


def _send(context: Context, notice: Row, message: Row, wording: Wording) -> None:
    settings, now = context.settings, context.now()
    if message.channel == "sms" and settings.sms_url:
        send_sms(settings.sms_url.get_secret_value(), message.recipient, wording.sms())
    elif message.channel == "mail" and settings.smtp_url and settings.mail_from:
        entries = wording.calendar()
        mail = Mail(
            sender=settings.mail_from,
            recipient=message.recipient,
            subject=wording.subject(),
            text=wording.mail(),
            key=f"rufbus.{message.id}.{notice.created_at.timestamp():.0f}",
            date=now,
            calendar=write_calendar(entries, notice.id, now) if entries else None,
        )
        send_mail(settings.smtp_url.get_secret_value(), mail)
    else:
        raise SendError(f"no_{message.channel}")
