"""The codes that confirm an address, and the sessions that they open. Both are kept as hashes."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from app.store.db.tables import INSTANT, Row, find_row, metadata, required

codes = sa.Table(
    "sign_in_codes",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("address", sa.Text),
    required("language", sa.Text),
    sa.Column("code_hash", sa.LargeBinary),  # null until the code is sent
    required("attempts", sa.Integer, server_default="0"),
    required("expires_at", INSTANT),
)

sessions = sa.Table(
    "customer_sessions",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("token_hash", sa.LargeBinary, unique=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("address", sa.Text),
    required("expires_at", INSTANT),
)


def add_code(connection: sa.Connection, **values: Any) -> None:
    connection.execute(codes.insert(), values)


def set_code(connection: sa.Connection, code_id: str, code_hash: bytes) -> None:
    connection.execute(codes.update().filter_by(id=code_id).values(code_hash=code_hash))


def count_attempt(
    connection: sa.Connection, network_id: str, code_id: str, now: datetime, limit: int
) -> Row | None:
    """Count an attempt at a code, and lock it. None if it has expired or used up its attempts."""
    statement = codes.update().filter_by(id=code_id, network_id=network_id)
    statement = statement.where(codes.c.expires_at > now, codes.c.attempts < limit)
    counted = statement.values(attempts=codes.c.attempts + 1)
    return connection.execute(counted.returning(codes)).first()


def expire_code(connection: sa.Connection, code_id: str, now: datetime) -> None:
    connection.execute(codes.update().filter_by(id=code_id).values(expires_at=now, code_hash=None))


def add_session(connection: sa.Connection, **values: Any) -> None:
    connection.execute(sessions.insert(), values)


def find_session(connection: sa.Connection, token_hash: bytes, now: datetime) -> Row | None:
    row = find_row(connection, sessions, token_hash=token_hash)
    return row if row and row.expires_at > now else None


def end_session(connection: sa.Connection, session_id: str) -> None:
    connection.execute(sessions.delete().filter_by(id=session_id))


def forget_addresses(
    connection: sa.Connection, network_id: str, addresses: Collection[str]
) -> None:
    for table in (codes, sessions):
        own = table.c.network_id == network_id, table.c.address.in_(addresses)
        connection.execute(table.delete().where(*own))


def forget_expired(connection: sa.Connection, before: datetime) -> None:
    for table in (codes, sessions):
        connection.execute(table.delete().where(table.c.expires_at < before))
