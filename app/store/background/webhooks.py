"""The operators' webhooks, and the outbox of what is to be sent to them."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from app.store.db.tables import INSTANT, Row, metadata, required

webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("url", sa.Text),
    required("secret", sa.Text),
    required("created_at", INSTANT),
    # Set while a worker sends to it, and after a failure: a dead receiver is not asked per event.
    sa.Column("resting_until", INSTANT),
    sa.Column("disabled_at", INSTANT),  # when the receiver answered 410 Gone
)

# `next_attempt_at` is null once an event is delivered or given up.
deliveries = sa.Table(
    "webhook_deliveries",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    required("webhook_id", sa.Text, sa.ForeignKey("webhooks.id", ondelete="CASCADE")),
    required("type", sa.Text),
    required("data", sa.Text),
    required("created_at", INSTANT),
    required("attempts", sa.Integer, server_default="0"),
    sa.Column("next_attempt_at", INSTANT),
    sa.Column("delivered_at", INSTANT),
    sa.Column("last_error", sa.Text),
    sa.Index("deliveries_by_webhook", "webhook_id", "id"),
    sa.Index("deliveries_by_age", "created_at"),
    sa.Index(
        "deliveries_waiting",
        "webhook_id",
        "id",
        postgresql_where=sa.text("next_attempt_at IS NOT NULL"),
    ),
)


def add(connection: sa.Connection, **values: Any) -> Row:
    return connection.execute(webhooks.insert().values(**values).returning(webhooks)).one()


def of_network(connection: sa.Connection, network_id: str, *, hold: bool = False) -> Sequence[Row]:
    """With `hold`, none of them can be deleted until the commit."""
    query = sa.select(webhooks).filter_by(network_id=network_id)
    if hold:
        query = query.with_for_update(read=True, key_share=True)
    return connection.execute(query.order_by(webhooks.c.created_at, webhooks.c.id)).all()


def remove(connection: sa.Connection, webhook_id: str) -> None:
    connection.execute(webhooks.delete().filter_by(id=webhook_id))


def enqueue(connection: sa.Connection, rows: Sequence[Mapping[str, Any]]) -> None:
    connection.execute(deliveries.insert(), rows)


def _is_ready(now: datetime) -> sa.ColumnElement[bool]:
    due = sa.exists().where(
        deliveries.c.webhook_id == webhooks.c.id, deliveries.c.next_attempt_at <= now
    )
    return (
        due
        & webhooks.c.disabled_at.is_(None)
        & (sa.func.coalesce(webhooks.c.resting_until, now) <= now)
    )


def with_due_events(connection: sa.Connection, now: datetime) -> Sequence[str]:
    return connection.scalars(sa.select(webhooks.c.id).where(_is_ready(now))).all()


def claim(connection: sa.Connection, webhook_id: str, now: datetime, until: datetime) -> Row | None:
    """The webhook, if it has events due and no other worker is sending them."""
    statement = webhooks.update().filter_by(id=webhook_id).where(_is_ready(now))
    return connection.execute(statement.values(resting_until=until).returning(webhooks)).first()


def rest(connection: sa.Connection, webhook_id: str, until: datetime | None) -> None:
    connection.execute(webhooks.update().filter_by(id=webhook_id).values(resting_until=until))


def set_disabled(connection: sa.Connection, webhook_id: str, since: datetime | None) -> None:
    connection.execute(webhooks.update().filter_by(id=webhook_id).values(disabled_at=since))


def oldest_due(connection: sa.Connection, webhook_id: str, now: datetime) -> Row | None:
    query = sa.select(deliveries).filter_by(webhook_id=webhook_id)
    query = query.where(deliveries.c.next_attempt_at <= now).order_by(deliveries.c.id)
    return connection.execute(query.limit(1)).first()


def update_delivery(connection: sa.Connection, delivery_id: int, **values: Any) -> None:
    connection.execute(deliveries.update().filter_by(id=delivery_id).values(**values))


def page(connection: sa.Connection, webhook_id: str, before: int, limit: int) -> Sequence[Row]:
    query = sa.select(deliveries).filter_by(webhook_id=webhook_id)
    if before:
        query = query.where(deliveries.c.id < before)
    return connection.execute(query.order_by(deliveries.c.id.desc()).limit(limit)).all()


def forget_before(connection: sa.Connection, moment: datetime) -> None:
    connection.execute(deliveries.delete().where(deliveries.c.created_at < moment))


def skip_used_ids(connection: sa.Connection, now: datetime) -> None:
    """Go on above every id that was given out since a backup, though none of them is known.

    Ids grow more slowly than the microseconds since 1970, and those still fit a JSON number.
    """
    sequence = sa.func.pg_get_serial_sequence(deliveries.name, "id")
    floor = sa.literal(int(now.timestamp() * 1e6), sa.BigInteger)
    highest = sa.func.greatest(sa.func.nextval(sequence), floor)
    connection.execute(sa.select(sa.func.setval(sequence, highest)))
