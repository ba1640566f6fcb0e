"""Writes a mail in plain text, and hands it to an SMTP server."""

import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, parseaddr
from ipaddress import ip_address
from typing import NamedTuple
from urllib.parse import parse_qs, unquote, urlsplit

from app.formats.message.errors import SendError

TIMEOUT_SECONDS = 10
MAX_ERROR_LENGTH = 200


class Mail(NamedTuple):
    sender: str
    recipient: str
    subject: str
    text: str
    key: str  # the same in each attempt, so that a mailbox can drop a double
    date: datetime
    calendar: bytes | None = None


def send_mail(url: str, mail: Mail) -> None:
    """Send a mail through the server at an smtp:// or smtps:// URL, or raise a SendError."""
    with _session(url) as server:
        server.send_message(_mime(mail), parseaddr(mail.sender)[1], [mail.recipient])


def try_server(url: str, sender: str) -> None:
    """Sign in and name the sender, without sending anything, or raise a SendError."""
    with _session(url) as server:
        server.ehlo_or_helo_if_needed()  # TLS has made the server forget the greeting
        code, reply = server.mail(parseaddr(sender)[1])
        if code != 250:
            raise SendError(_answer(code, reply))


@contextmanager
def _session(url: str) -> Iterator[smtplib.SMTP]:
    try:
        with closing(_connect(url)) as server:
            _sign_in(server, url)
            yield server
            with suppress(OSError):  # the server has taken the mail
                server.quit()
    except smtplib.SMTPRecipientsRefused as error:
        ((code, reply),) = error.recipients.values()
        raise SendError(_answer(code, reply), is_final=code >= 500) from None
    except smtplib.SMTPResponseException as error:
        # A refused password or sender is the operator's to mend, and the mail waits for that.
        raise SendError(_answer(error.smtp_code, error.smtp_error)) from None
    except OSError as error:
        raise SendError(f"the mail server cannot be used: {error}"[:MAX_ERROR_LENGTH]) from None


def _answer(code: int, reply: bytes | str) -> str:
    text = reply.decode(errors="replace") if isinstance(reply, bytes) else reply
    words = " ".join(text.replace("\0", "").split())
    return f"the mail server answered {code} {words}"[:MAX_ERROR_LENGTH]


def _connect(url: str) -> smtplib.SMTP:
    parts = urlsplit(url)
    host, timeout = parts.hostname or "", TIMEOUT_SECONDS
    if parts.scheme == "smtps":
        tls = ssl.create_default_context()
        return smtplib.SMTP_SSL(host, parts.port or 465, timeout=timeout, context=tls)
    return smtplib.SMTP(host, parts.port or (587 if parts.username else 25), timeout=timeout)


def _sign_in(server: smtplib.SMTP, url: str) -> None:
    """Switch to TLS where it is offered. Without it, a password stays on this machine."""
    parts = urlsplit(url)
    server.ehlo_or_helo_if_needed()
    if parts.scheme == "smtp" and parse_qs(parts.query).get("tls") != ["off"]:
        if server.has_extn("starttls"):
            server.starttls(context=ssl.create_default_context())
        elif parts.username and not _is_loopback(parts.hostname or ""):
            raise SendError("the mail server offers no TLS, so the password is not sent")
    if parts.username:
        try:
            server.login(unquote(parts.username), unquote(parts.password or ""))
        except UnicodeEncodeError:
            raise SendError("the user and password of the mail server must be ASCII") from None


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _mime(mail: Mail) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"], message["To"] = mail.sender, mail.recipient
    message["Subject"] = " ".join(mail.subject.split())
    message["Date"] = format_datetime(mail.date)
    message["Message-ID"] = f"<{mail.key}@{parseaddr(mail.sender)[1].rpartition('@')[2]}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(mail.text)
    if mail.calendar:
        message.add_attachment(
            mail.calendar,
            maintype="text",
            subtype="calendar",
            filename="rufbus.ics",
            params={"method": "PUBLISH", "charset": "utf-8"},
        )
    return message
