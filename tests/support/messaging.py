"""A real SMTP server and a stand-in SMS gateway on loopback, and ways to sign a passenger in."""

import asyncio
import email
import email.policy
import json
import re
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import Event

from aiosmtpd.controller import Controller

from app.services.auth.caller import ANONYMOUS
from app.services.customer import signing_in
from app.services.message.composing import compose
from app.services.message.sending import code_hash, send_due
from app.settings import Settings
from app.store.customer import sign_ins
from tests.support.processes import free_port
from tests.support.receiver import receiving

PUBLIC_URL = "https://rufbus.example"


class Mailboxes:
    """Refuses `unknown@`, and keeps `slow@` waiting until `release` is set."""

    def __init__(self):
        self.mails, self.is_down, self.release = [], False, Event()
        self._held = None

    @contextmanager
    def holding(self):
        """Keep every mail waiting. The event is set once there is one."""
        self._held = Event()
        try:
            yield self._held
        finally:
            self._held = None

    async def handle_RCPT(self, _server, _session, envelope, address, _options):  # noqa: N802
        if self.is_down:
            return "451 try again later"
        if address.startswith("unknown@"):
            return "550 no such mailbox"
        while address.startswith("slow@") and not self.release.is_set():
            await asyncio.sleep(0.01)
        while held := self._held:
            held.set()
            await asyncio.sleep(0.01)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert envelope.rcpt_tos == [mail["To"]]
        self.mails.append(mail)
        return "250 OK"


@contextmanager
def mail_server(**options):
    server = Controller(Mailboxes(), "127.0.0.1", free_port(), ready_timeout=60, **options)
    server.start()
    try:
        yield server
    finally:
        server.handler.release.set()
        server.stop()


@dataclass
class Gateways:
    smtp: Controller
    sms: object

    @property
    def settings(self):
        return {
            "smtp_url": f"smtp://127.0.0.1:{self.smtp.port}",
            "mail_from": "Rufbus <rufbus@example.org>",
            "sms_url": f"json://127.0.0.1:{self.sms.server_port}/send?:to={{to}}",
            "public_url": PUBLIC_URL,
        }

    @property
    def variables(self):
        return {f"RUFBUS_{name.upper()}": value for name, value in self.settings.items()}

    def mails(self, to=None):
        return [mail for mail in self.smtp.handler.mails if to in (None, mail["To"])]

    def headlines(self, to=None):
        return [mail["Subject"].partition(":")[0] for mail in self.mails(to)]

    def received(self):
        """Each mail and SMS as its recipient and its text."""
        calls = [json.loads(body) for _, _, body in self.sms.calls]
        texts = [(f"+{call['to']}", call["message"]) for call in calls]
        return texts + [(str(mail["To"]), text_of(mail)) for mail in self.mails()]

    def texts(self, to=""):
        """The SMS that were handed over. `to` is a number's digits with its country code."""
        return [text for number, text in self.received() if number.startswith(f"+{to}")]


@contextmanager
def running_gateways():
    with mail_server() as smtp, receiving() as sms:
        sms.status = 200
        yield Gateways(smtp, sms)


def text_of(mail):
    return mail.get_body().get_content().replace("\r\n", "\n")


def link_in(text):
    """The id and the token of the first link."""
    return re.search(r"/#ride=([\w-]+)&token=(rb_[\w-]+)", text).groups()


def deliver(harness):
    """Do what the worker of messages does each second."""
    compose(harness.context)
    for channel in ("mail", "sms"):
        send_due(harness.context, channel)


def with_gateways(context):
    """A context that queues messages without limit, for tests that send none."""
    unused = {"smtp_url": "smtp://127.0.0.1:9", "sms_url": "json://127.0.0.1:9/{to}"}
    ample = {"mail_from": "rufbus@example.org", "messages_per_recipient": 1000}
    return replace(context, settings=Settings(**dict(context.settings) | unused | ample))


def known_code(harness, address, network="cross"):
    """The body that confirms a new code, as if that had been sent."""
    context = with_gateways(harness.context)
    with context.engine.begin() as connection:
        connection.exec_driver_sql("DELETE FROM message_counts")
    asked = signing_in.request_code(context, ANONYMOUS, network, address, None)
    with context.engine.begin() as connection:
        sign_ins.set_code(connection, asked.id, code_hash(asked.id, "123456"))
    return {"id": asked.id, "code": "123456"}


def sign_in(harness, address, network="cross"):
    code = known_code(harness, address, network)
    return signing_in.confirm_code(harness.context, network, code["id"], code["code"]).token
