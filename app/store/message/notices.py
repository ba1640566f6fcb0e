"""Queries on notices, on the messages that carry them, and on the daily counts."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.db.tables import Row, find_row
from app.store.message.message_tables import counts, messages, notices

_IS_WAITING = messages.c.next_attempt_at.is_not(None)


def add(connection: sa.Connection, **values: Any) -> int:
    return int(connection.execute(notices.insert().returning(notices.c.id), values).scalar_one())


def find(connection: sa.Connection, **equal: object) -> Row | None:
    return find_row(connection, notices, **equal)


def update(connection: sa.Connection, notice_id: int, **values: Any) -> None:
    connection.execute(notices.update().filter_by(id=notice_id).values(**values))


def add_message(connection: sa.Connection, **values: Any) -> None:
    connection.execute(messages.insert(), values)


def update_message(connection: sa.Connection, message_id: int, **values: Any) -> None:
    """Update a message that waits. One that was outdated meanwhile can still become sent."""
    own = messages.update().filter_by(id=message_id)
    connection.execute((own if values.get("sent_at") else own.where(_IS_WAITING)).values(**values))


def outdate(connection: sa.Connection, booking_ids: Collection[str], keep: Iterable[str]) -> None:
    """Withdraw the calls and the waiting messages about these rides.

    Messages of the kinds in `keep` are still sent.
    """
    about = notices.c.booking_ids.contained_by(list(booking_ids))
    earlier = sa.select(notices.c.id).where(notices.c.booking_id.in_(booking_ids), about)
    replaced = messages.c.notice_id.in_(earlier.where(notices.c.kind.not_in(list(keep))))
    outdated = {"status": "outdated", "next_attempt_at": None}
    connection.execute(messages.update().where(replaced, _IS_WAITING).values(outdated))
    calls = notices.update().where(notices.c.id.in_(earlier), notices.c.needs_call)
    connection.execute(calls.values(needs_call=False))


def outdate_messages_to_others(
    connection: sa.Connection, booking_id: str, recipients: Collection[str]
) -> None:
    """Withdraw a booking's waiting messages to addresses that its contact no longer holds."""
    own = messages.c.notice_id.in_(sa.select(notices.c.id).filter_by(booking_id=booking_id))
    stray = messages.update().where(own, _IS_WAITING, messages.c.recipient.not_in(recipients))
    connection.execute(stray.values(status="outdated", next_attempt_at=None))


def _due(now: datetime) -> sa.Select[Any]:
    """Messages whose turn it is. Each recipient gets those about one booking in their order."""
    earlier, its_notice = messages.alias(), notices.alias()
    is_behind = sa.exists().where(
        earlier.c.recipient == messages.c.recipient,
        earlier.c.id < messages.c.id,
        earlier.c.next_attempt_at.is_not(None),
        its_notice.c.id == earlier.c.notice_id,
        its_notice.c.booking_ids.overlap(notices.c.booking_ids),
    )
    query = sa.select(messages.c.id).join_from(messages, notices)
    return query.where(messages.c.next_attempt_at <= now, ~is_behind)


def count_due(connection: sa.Connection, now: datetime) -> dict[str, int]:
    """Count the messages that can be sent now, by channel."""
    query = _due(now).with_only_columns(messages.c.channel, sa.func.count())
    return dict(connection.execute(query.group_by(messages.c.channel)).all())


def claim(connection: sa.Connection, channel: str, now: datetime, until: datetime) -> Row | None:
    """Take the next message that is due: the most urgent of those with the fewest attempts."""
    due = _due(now).where(messages.c.channel == channel)
    first = due.order_by(messages.c.attempts, notices.c.expires_at, messages.c.id).limit(1)
    message_id = connection.scalar(first.with_for_update(of=messages, skip_locked=True))
    if message_id is None:
        return None
    claimed = messages.update().filter_by(id=message_id).returning(messages)
    attempts = messages.c.attempts + 1
    return connection.execute(claimed.values(next_attempt_at=until, attempts=attempts)).one()


def page(
    connection: sa.Connection, network_id: str, booking_id: str | None, before: int, limit: int
) -> Sequence[Row]:
    """A network's notices, newest first."""
    query = sa.select(notices).filter_by(network_id=network_id)
    if booking_id:
        query = query.where(notices.c.booking_ids.contains([booking_id]))
    if before:
        query = query.where(notices.c.id < before)
    return connection.execute(query.order_by(notices.c.id.desc()).limit(limit)).all()


def about(connection: sa.Connection, booking_ids: Collection[str]) -> Sequence[Row]:
    query = sa.select(notices).where(notices.c.booking_id.in_(booking_ids))
    return connection.execute(query.order_by(notices.c.id)).all()


def unreached(
    connection: sa.Connection, network_id: str, now: datetime, stuck_before: datetime
) -> Sequence[Row]:
    """Notices that need a call: none of their messages is sent, or has only just set out."""
    is_fresh = _IS_WAITING & (notices.c.created_at > stuck_before)
    has_chance = sa.exists().where(
        messages.c.notice_id == notices.c.id, (messages.c.status == "sent") | is_fresh
    )
    query = sa.select(notices).filter_by(network_id=network_id)
    query = query.where(notices.c.needs_call, notices.c.expires_at > now, ~has_chance)
    return connection.execute(query).all()


def messages_of(connection: sa.Connection, notice_ids: Collection[int]) -> Sequence[Row]:
    query = sa.select(messages).where(messages.c.notice_id.in_(notice_ids))
    return connection.execute(query.order_by(messages.c.id)).all()


def count_one(connection: sa.Connection, day: date, key: bytes, limit: int) -> bool:
    """Count a message under a key, unless that has reached its limit for the day."""
    statement = insert(counts).values(day=day, key=key, count=1)
    statement = statement.on_conflict_do_update(
        counts.primary_key, set_={"count": counts.c.count + 1}, where=counts.c.count < limit
    )
    return limit > 0 and connection.scalar(statement.returning(counts.c.count)) is not None


def forget_counts_before(connection: sa.Connection, day: date) -> None:
    connection.execute(counts.delete().where(counts.c.day < day))
