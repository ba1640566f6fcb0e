"""The audit trail: who changed what, and when. Only an erasure ever edits an entry."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from app.store.db.tables import INSTANT, Row, metadata, required, tokens

entries = sa.Table(
    "audit_entries",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    sa.Column("network_id", sa.Text),  # null for what concerns all networks
    required("at", INSTANT),
    required("role", sa.Text),
    required("actor_id", sa.Text),
    required("action", sa.Text),
    required("subject", sa.Text),
    required("details", JSONB),
    sa.Index("audit_by_network", "network_id", "id"),
    sa.Index("audit_by_subject", "subject", "id"),
)


def add(connection: sa.Connection, **values: Any) -> None:
    connection.execute(entries.insert(), values)


def page(
    connection: sa.Connection, network_id: str | None, before: int, limit: int, **equal: str
) -> Sequence[Row]:
    """Read a page of entries. They come newest first, each with the label of the actor's token."""
    label = sa.select(tokens.c.label).where(tokens.c.id == entries.c.actor_id).scalar_subquery()
    query = sa.select(entries).filter_by(network_id=network_id, **equal)
    query = query.add_columns(label.label("label"))
    if before:
        query = query.where(entries.c.id < before)
    return connection.execute(query.order_by(entries.c.id.desc()).limit(limit)).all()
