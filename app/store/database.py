"""Connects to Postgres and brings its schema up to date."""

from pathlib import Path
from typing import TYPE_CHECKING

import sqlalchemy as sa

from app.domain.errors import InvalidInputError, StartupError

if TYPE_CHECKING:
    from alembic.config import Config

MIGRATION_LOCK = 0x52554642


def connect(url: str) -> sa.Engine:
    try:
        parsed = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or not parsed.drivername.startswith("postgres"):
        raise InvalidInputError("RUFBUS_DATABASE_URL", "must look like postgresql://user@host/name")
    return sa.create_engine(
        parsed.set(drivername="postgresql+psycopg"),
        pool_size=8,
        max_overflow=4,
        pool_timeout=10,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": 3},
    )


def snapshot(engine: sa.Engine) -> sa.Connection:
    """A connection whose reads all see one moment."""
    return engine.connect().execution_options(isolation_level="REPEATABLE READ")


def alembic_config(connection: sa.Connection) -> "Config":
    from alembic.config import Config  # slow to import, and only needed at the start

    packaged = Path(__file__).with_name("migrations")
    folder = packaged if packaged.is_dir() else Path(__file__).parents[2] / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


def migrate(engine: sa.Engine) -> None:
    from alembic import command, util

    try:
        with engine.begin() as connection:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
            command.upgrade(alembic_config(connection), "head")
    except sa.exc.OperationalError as error:
        raise StartupError(f"cannot reach Postgres: {error.orig}") from error
    except util.CommandError as error:
        raise StartupError(f"the database is from a newer release of Rufbus: {error}") from error
