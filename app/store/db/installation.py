"""The one row that belongs to this database and not to its data. No backup holds it."""

from datetime import datetime

import sqlalchemy as sa

from app.store.db.tables import INSTANT, metadata, required

installation = sa.Table(
    "installation",
    metadata,
    sa.Column("id", sa.SmallInteger, primary_key=True, autoincrement=False),
    required("secret_key", sa.LargeBinary),
    sa.Column("retention_since", INSTANT),  # the first tidying since the upgrade or last restore
)


def secret_key(connection: sa.Connection) -> bytes:
    return bytes(connection.execute(sa.select(installation.c.secret_key)).scalar_one())


def start_retention(connection: sa.Connection, now: datetime) -> datetime:
    """Returns when it started, which is now unless it had before."""
    since = installation.c.retention_since
    connection.execute(installation.update().where(since.is_(None)).values(retention_since=now))
    started: datetime = connection.execute(sa.select(since)).scalar_one()
    return started


def reset_retention(connection: sa.Connection) -> None:
    connection.execute(installation.update().values(retention_since=None))
