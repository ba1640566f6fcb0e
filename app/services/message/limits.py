"""Daily limits, so that public booking can neither pester a stranger nor run up the SMS bill."""

from datetime import UTC, timedelta
from enum import StrEnum

import sqlalchemy as sa

from app.formats.message.addresses import country_of, is_mobile, mailbox_of
from app.services.auth.keyed_hashes import keyed_digest
from app.services.core.context import Context
from app.services.message.content import Channel
from app.settings import Settings
from app.store.message import notices

MAX_CODES_PER_RECIPIENT = 5
# Of the limit per recipient. A care home has many passengers behind one address.
KNOWN_FACTOR = SOURCE_FACTOR = 10
COUNTS_KEPT = timedelta(days=2)


class Trust(StrEnum):
    """Who gave an address. Each kind is counted apart, so no stranger uses up a regular's share."""

    STAFF = "staff"  # the operator or a partner app
    OWNER = "owner"  # someone who has confirmed it
    PUBLIC = "public"
    CODE = "code"  # someone who asks to confirm it


def channel_of(address: str) -> Channel:
    return "mail" if "@" in address else "sms"


def open_channels(settings: Settings) -> list[Channel]:
    channels: dict[Channel, object] = {
        "mail": settings.smtp_url and settings.mail_from,
        "sms": settings.sms_url,
    }
    return [channel for channel, is_set in channels.items() if is_set]


def obstacle(settings: Settings, address: str) -> str | None:
    """Name what keeps every message from this address, if anything does."""
    channel = channel_of(address)
    if channel not in open_channels(settings):
        return f"no_{channel}"
    if channel == "sms" and not is_mobile(address):
        return "not_mobile"
    if channel == "sms" and country_of(address) not in settings.countries:
        return "country"
    return None


def count_message(
    context: Context, connection: sa.Connection, address: str, trust: Trust, source: str | None
) -> bool:
    """Count a message against all its limits. False, with nothing counted, if one is reached."""
    day = context.now().astimezone(UTC).date()
    with connection.begin_nested() as savepoint:
        for key, limit in _limits(context.settings, address, trust, source).items():
            if not notices.count_one(
                connection, day, keyed_digest(context, connection, key), limit
            ):
                savepoint.rollback()
                return False
    return True


def _limits(settings: Settings, address: str, trust: Trust, source: str | None) -> dict[str, int]:
    is_sms, each = channel_of(address) == "sms", settings.messages_per_recipient
    own = {Trust.PUBLIC: each, Trust.CODE: MAX_CODES_PER_RECIPIENT}.get(trust, KNOWN_FACTOR * each)
    limits = {"sms": settings.sms_per_day} if is_sms else {}
    if trust is not Trust.STAFF:
        if is_sms:  # the other half is kept for those who phone
            limits["public sms"] = (settings.sms_per_day + 1) // 2
        else:
            limits["public mail"] = settings.public_mails_per_day
        if source:
            limits[f"source {source}"] = SOURCE_FACTOR * each
    return limits | {f"{trust} {address if is_sms else mailbox_of(address)}": own}


def forget_old_counts(context: Context) -> None:
    with context.engine.begin() as connection:
        notices.forget_counts_before(connection, context.now().date() - COUNTS_KEPT)
