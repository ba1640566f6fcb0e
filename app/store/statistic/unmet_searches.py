"""Searches that found no ride. They hold nothing about the person who searched."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.db.tables import metadata, required

# One row for a way and a local hour, so that someone who tries again and again counts once.
unmet_searches = sa.Table(
    "unmet_searches",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("service_date", sa.Date, primary_key=True),
    sa.Column("hour", sa.SmallInteger, primary_key=True),
    sa.Column("origin", sa.Text, primary_key=True),
    sa.Column("destination", sa.Text, primary_key=True),
    required("reason", sa.Text),
)


def add(connection: sa.Connection, **values: Any) -> None:
    connection.execute(insert(unmet_searches).on_conflict_do_nothing(), values)


def remove(connection: sa.Connection, **values: Any) -> None:
    connection.execute(sa.delete(unmet_searches).filter_by(**values))


def counts(
    connection: sa.Connection, network_id: str, first: date, last: date, *by: str
) -> Sequence[Any]:
    """The columns `by` and their number of `searches`, most first."""
    columns, searches = [unmet_searches.c[name] for name in by], sa.func.count().label("searches")
    query = sa.select(*columns, searches).where(
        unmet_searches.c.network_id == network_id,
        unmet_searches.c.service_date.between(first, last),
    )
    return connection.execute(query.group_by(*columns).order_by(searches.desc(), *columns)).all()
