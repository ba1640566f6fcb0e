"""Further tokens of bookings and orders, for links that were given out after the first."""

from collections.abc import Collection
from datetime import datetime

import sqlalchemy as sa

from app.store.db.tables import INSTANT, Row, find_row, metadata, required

links = sa.Table(
    "booking_links",
    metadata,
    sa.Column("token_hash", sa.LargeBinary, primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("subject_id", sa.Text),  # a booking or an order
    required("created_at", INSTANT),
    sa.Column("recipient_hash", sa.LargeBinary),  # of the address that it was given to
    sa.Index("booking_links_by_subject", "subject_id"),
)


def add(
    connection: sa.Connection,
    token_hash: bytes,
    network_id: str,
    subject_id: str,
    now: datetime,
    recipient_hash: bytes | None = None,
) -> None:
    values = {"network_id": network_id, "subject_id": subject_id, "created_at": now}
    connection.execute(
        links.insert(), {"token_hash": token_hash, "recipient_hash": recipient_hash, **values}
    )


def remove(
    connection: sa.Connection, subject_id: str, recipients: Collection[bytes], but: bytes | None
) -> None:
    """Delete a subject's links to these recipients, but for the one with that token's hash."""
    own = links.c.subject_id == subject_id, links.c.recipient_hash.in_(recipients)
    connection.execute(links.delete().where(*own, links.c.token_hash.is_distinct_from(but)))


def find(connection: sa.Connection, token_hash: bytes) -> Row | None:
    return find_row(connection, links, token_hash=token_hash)
