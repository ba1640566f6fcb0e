"""Queries on the tokens of operators, drivers and partner apps."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from app.store.db.tables import Row, find_row, tokens


def add(connection: sa.Connection, **values: Any) -> Row:
    return connection.execute(tokens.insert().values(**values).returning(tokens)).one()


def find_valid(connection: sa.Connection, **equal: object) -> Row | None:
    return find_row(connection, tokens, revoked_at=None, **equal)


def every(connection: sa.Connection, **equal: object) -> Sequence[Row]:
    query = sa.select(tokens).filter_by(**equal).order_by(tokens.c.created_at, tokens.c.id)
    return connection.execute(query).all()


def revoke(connection: sa.Connection, now: datetime, **equal: object) -> bool:
    revoked_at = sa.func.coalesce(tokens.c.revoked_at, now)
    statement = tokens.update().filter_by(**equal).values(revoked_at=revoked_at)
    return connection.execute(statement).rowcount > 0
