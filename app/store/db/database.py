"""Connects to Postgres and brings its schema up to date."""

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa
from pydantic_core import from_json

from app import store
from app.domain.errors import InvalidInputError, StartupError
from app.store.db.liveness import Pulse, patiently
from app.store.db.tables import metadata

if TYPE_CHECKING:
    from alembic.config import Config

MIGRATION_LOCK = 0x52554642
APPLICATION = "rufbus"
# What a caller gets while Postgres is down, restarting or out of connections.
OUTAGE = (sa.exc.OperationalError, sa.exc.TimeoutError)
# A host that vanishes closes no connection. With these, its silence is noticed in 20 seconds.
CONNECTION_OPTIONS: dict[str, Any] = {
    "application_name": APPLICATION,
    "connect_timeout": 3,
    "keepalives_idle": 5,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 20_000,
}


def connect(url: str) -> sa.Engine:
    try:
        parsed = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        parsed = None
    if parsed is None or not parsed.drivername.startswith("postgres"):
        raise InvalidInputError("RUFBUS_DATABASE_URL", "must look like postgresql://user@host/name")
    engine = sa.create_engine(
        parsed.set(drivername="postgresql+psycopg"),
        pool_size=8,
        max_overflow=4,
        pool_timeout=10,
        pool_pre_ping=True,
        hide_parameters=True,
        json_deserializer=from_json,  # a day's schedules are read several times a second
        connect_args=CONNECTION_OPTIONS,
    )
    pulse = Pulse()

    @sa.event.listens_for(engine, "do_connect")
    def watched(_dialect: object, _record: object, _args: object, options: dict[str, Any]) -> Any:
        return pulse.connect(**options)

    sa.event.listen(engine, "handle_error", _as_outage)
    return engine


def _as_outage(failure: sa.engine.ExceptionContext) -> Exception | None:
    """A lost connection comes under several names, such as InternalError after a time-out."""
    error = failure.sqlalchemy_exception
    if (
        failure.is_disconnect
        and not failure.is_pre_ping
        and error
        and not isinstance(error, OUTAGE)
    ):
        return sa.exc.OperationalError(
            None, None, failure.original_exception, connection_invalidated=True
        )
    return None


def snapshot(engine: sa.Engine) -> sa.Connection:
    """A connection whose reads all see one moment."""
    return engine.connect().execution_options(isolation_level="REPEATABLE READ")


def declared_schema() -> sa.MetaData:
    for module in pkgutil.walk_packages(store.__path__, "app.store."):
        if not module.name.startswith("app.store.migrations"):
            importlib.import_module(module.name)  # each may declare tables
    return metadata


def alembic_config(connection: sa.Connection) -> "Config":
    from alembic.config import Config  # slow to import, and only needed at the start

    packaged = Path(__file__).parents[1] / "migrations"
    folder = packaged if packaged.is_dir() else Path(__file__).parents[3] / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


@contextmanager
def explaining_outage() -> Iterator[None]:
    """For a command, which has no one to try again for it."""
    try:
        with patiently():
            yield
    except sa.exc.OperationalError as error:
        raise StartupError(f"cannot reach Postgres: {error.orig}") from error


def upgrade(connection: sa.Connection, migration: str = "head") -> None:
    from alembic import command, util

    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
    try:
        command.upgrade(alembic_config(connection), migration)
    except util.CommandError as error:
        raise StartupError(f"the data is from a newer release of Rufbus: {error}") from error


def migrate(engine: sa.Engine) -> None:
    with explaining_outage(), engine.begin() as connection:
        upgrade(connection)
