"""Further tokens of bookings and orders, for links that were given out after the first."""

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
)


def add(
    connection: sa.Connection, token_hash: bytes, network_id: str, subject_id: str, now: datetime
) -> None:
    values = {"network_id": network_id, "subject_id": subject_id, "created_at": now}
    connection.execute(links.insert(), {"token_hash": token_hash, **values})


def find(connection: sa.Connection, token_hash: bytes) -> Row | None:
    return find_row(connection, links, token_hash=token_hash)
