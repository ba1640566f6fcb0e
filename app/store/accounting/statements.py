"""The statements of closed months. A row is written once, and never changed."""

from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from app.store.db.tables import INSTANT, Row, find_row, metadata, network_revisions, required

statements = sa.Table(
    "statements",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("company_id", sa.Text, primary_key=True),
    sa.Column("month", sa.Date, primary_key=True),  # its first day
    required("closed_at", INSTANT),
    required("document", JSONB),
)


def find(connection: sa.Connection, network_id: str, company_id: str, day: date) -> Row | None:
    """The statement of the month that `day` is in, if that is closed."""
    month = day.replace(day=1)
    return find_row(
        connection, statements, network_id=network_id, company_id=company_id, month=month
    )


def add(
    connection: sa.Connection,
    network_id: str,
    company_id: str,
    month: date,
    now: datetime,
    document: Any,
) -> None:
    key = {"network_id": network_id, "company_id": company_id, "month": month}
    connection.execute(statements.insert().values(**key, closed_at=now, document=document))


def revision_before(connection: sa.Connection, network_id: str, instant: datetime) -> int | None:
    own = network_revisions.c
    query = sa.select(sa.func.max(own.revision))
    query = query.where(own.network_id == network_id, own.created_at < instant)
    revision: int | None = connection.scalar(query)
    return revision
