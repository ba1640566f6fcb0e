"""Checks that passengers can be told."""

import secrets
from collections.abc import Iterator

import sqlalchemy as sa

from app.formats.message.errors import SendError
from app.formats.message.mail_sender import Mail, send_mail, try_server
from app.services.admin.doctor.findings import Finding, Level
from app.services.core.context import system_time
from app.settings import Settings
from app.store.db import server_state

TEST_TEXT = "`rufbus doctor` sent this mail to show that mail from Rufbus arrives.\n"


def check_mail(settings: Settings, recipient: str | None = None) -> Finding:
    """Sign in to the mail server. A mail is sent only if there is a recipient."""
    if not (settings.smtp_url and settings.mail_from):
        level = Level.FAILED if settings.smtp_url or recipient else Level.WARNING
        text = "Mail is not set up, so passengers get none."
        return Finding(level, "mail", text, "Set RUFBUS_SMTP_URL and RUFBUS_MAIL_FROM.")
    url, sender = settings.smtp_url.get_secret_value(), settings.mail_from
    try:
        if recipient:
            key = secrets.token_hex(16)
            send_mail(url, Mail(sender, recipient, "Rufbus: test", TEST_TEXT, key, system_time()))
        else:
            try_server(url, sender)
    except SendError as error:
        advice = "Compare RUFBUS_SMTP_URL and RUFBUS_MAIL_FROM with what your mail provider states."
        return Finding(Level.FAILED, "mail", f"No mail can be sent: {error}", advice)
    done = f"took a test mail to {recipient}" if recipient else "accepts the sender"
    if not settings.public_url:
        text = f"The mail server {done}, but messages have no link to the booking."
        advice = "Set RUFBUS_PUBLIC_URL to the address at which passengers book."
        return Finding(Level.WARNING, "mail", text, advice)
    return Finding(Level.OK, "mail", f"The mail server {done}.")


def check_stuck_messages(engine: sa.Engine) -> Iterator[Finding]:
    with engine.connect() as connection:
        stuck = server_state.stuck_messages(connection)
    for row in stuck:
        text = f"Messages that wait for another attempt: {row.number}. The last error: {row.error}"
        advice = "They go out once the cause is mended. Until then, phone those who ride soon."
        yield Finding(Level.WARNING, row.channel, text, advice)
