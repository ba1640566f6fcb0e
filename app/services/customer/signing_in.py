"""A passenger confirms an address by a code, and then sees the rides that were booked with it."""

import hmac
from datetime import datetime, timedelta
from uuid import uuid4

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import InvalidInputError, TooManyRequestsError
from app.formats.message.addresses import mail_address, phone_number
from app.services.auth.access import digest, new_token
from app.services.auth.caller import Caller, Role
from app.services.auth.keyed_hashes import keyed_digest
from app.services.booking_view.booking_models import BookingView
from app.services.booking_view.booking_views import views
from app.services.core.context import Context
from app.services.customer.customer_models import CustomerDetails
from app.services.customer.records import store_new
from app.services.message import limits
from app.services.message.content import Kind, Language
from app.services.message.posting import new_content, queue_message
from app.services.message.sending import code_hash
from app.services.message.wording import CODE_LIFE
from app.settings import Settings
from app.store.customer import customers, sign_ins
from app.store.db.database import snapshot
from app.store.db.tables import Row
from app.store.message import notices

MAX_ATTEMPTS = 5
SESSION_LIFE = timedelta(days=180)
_OBSTACLES = {
    "no_mail": "this service sends no mail",
    "no_sms": "this service sends no SMS",
    "not_mobile": "is not a mobile number",
    "country": "is in a country to which this service sends no SMS",
}


class CodeRequest(BaseModel):
    id: str = Field(description="Send it back together with the code.")
    address: str
    expires_at: datetime


class Session(BaseModel):
    token: str = Field(description="Books, and lists the address's rides. It is not shown again.")
    address: str
    expires_at: datetime


class Account(BaseModel):
    address: str
    bookings: list[BookingView]


def request_code(
    context: Context, caller: Caller, network_id: str, text: str, language: Language | None
) -> CodeRequest:
    """Queue a code for an address. The answer does not tell whether the address is known."""
    address, now, code_id = _checked(context.settings, text), context.now(), str(uuid4())
    with context.engine.begin() as connection:
        content = new_content(context, connection, network_id, Kind.CODE, language)
        source = keyed_digest(context, connection, f"{network_id} {caller.source}").hex()
        if not limits.count_message(context, connection, address, limits.Trust.CODE, source):
            raise TooManyRequestsError("no more codes can be sent today; please phone the operator")
        own = {"network_id": network_id, "expires_at": now + CODE_LIFE}
        sign_ins.add_code(connection, id=code_id, address=address, language=content.language, **own)
        if _has_use_for_code(context, connection, network_id, address):
            notice_id = notices.add(
                connection,
                booking_ids=[],
                code_id=code_id,
                kind=content.kind.value,
                content=content.model_dump(mode="json"),
                created_at=now,
                needs_call=False,
                **own,
            )
            queue_message(connection, notice_id, address, status="waiting", next_attempt_at=now)
    return CodeRequest(id=code_id, address=address, expires_at=now + CODE_LIFE)


def confirm_code(context: Context, network_id: str, code_id: str, code: str) -> Session:
    """Open a session for the right code, once. A wrong code uses up an attempt."""
    now, given = context.now(), code_hash(code_id, "".join(code.split()))
    with context.engine.begin() as connection:
        row = sign_ins.count_attempt(connection, network_id, code_id, now, MAX_ATTEMPTS)
        if row and hmac.compare_digest(row.code_hash or b"", given):
            sign_ins.expire_code(connection, code_id, now)
            return _open_session(context, connection, row)
    # Raised after the commit, which keeps the count.
    if row and row.attempts < MAX_ATTEMPTS:
        raise InvalidInputError("code", "is not the code that was sent")
    raise InvalidInputError("id", "this code is no longer valid; ask for a new one")


def read_account(context: Context, customer: Caller, network_id: str) -> Account:
    with snapshot(context.engine) as connection:
        rows = customers.bookings_to(connection, network_id, customer.address)
        return Account(address=customer.address, bookings=views(context, connection, rows))


def sign_out(context: Context, customer: Caller) -> None:
    with context.engine.begin() as connection:
        sign_ins.end_session(connection, customer.id)


def _checked(settings: Settings, text: str) -> str:
    try:
        address = mail_address(text) if "@" in text else phone_number(text, settings.countries)
    except ValueError as error:
        raise InvalidInputError("address", str(error)) from None
    if address is None:
        raise InvalidInputError("address", "is neither a mail address nor a phone number")
    if obstacle := limits.obstacle(settings, address):
        raise InvalidInputError("address", _OBSTACLES[obstacle])
    return address


def _has_use_for_code(
    context: Context, connection: sa.Connection, network_id: str, address: str
) -> bool:
    """Without public booking, only those whom the operator knows get a code."""
    return bool(
        context.catalogue.current(connection, network_id).rules.public_booking
        or customers.with_address(connection, network_id, [address])
        or customers.bookings_to(connection, network_id, address)
    )


def _open_session(context: Context, connection: sa.Connection, code: Row) -> Session:
    network_id, address, now = code.network_id, code.address, context.now()
    caller, token = Caller(Role.CUSTOMER, str(uuid4()), network_id, address=address), new_token()
    sign_ins.add_session(
        connection,
        id=caller.id,
        token_hash=digest(token),
        network_id=network_id,
        address=address,
        expires_at=now + SESSION_LIFE,
    )
    records = customers.with_address(connection, network_id, [address])
    if not records:  # so that the operator can count and block
        given = {"email" if "@" in address else "phone": address, "language": code.language}
        details = CustomerDetails.model_validate(given)
        records = [store_new(context, connection, caller, network_id, details)]
    for record in records:
        customers.update(connection, record.id, confirmed=address, used_on=now.date())
    return Session(token=token, address=address, expires_at=now + SESSION_LIFE)
