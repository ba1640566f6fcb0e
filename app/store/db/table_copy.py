"""Whole tables in and out of the database, whichever migration it is at."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import sql

from app.store.db.database import APPLICATION, MIGRATION_LOCK, declared_schema
from app.store.db.installation import installation

VERSION_TABLE = "alembic_version"
_SEQUENCES = sa.text(
    "SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = current_schema()"
)


def use_portable_formats(connection: sa.Connection) -> None:
    for setting in ("DateStyle = ISO", "TimeZone = UTC", "client_encoding = UTF8"):
        connection.exec_driver_sql(f"SET LOCAL {setting}")


def keep_schema(connection: sa.Connection) -> bool:
    """Hold off migrations and restores for this transaction. False if one is running."""
    lock = sa.func.pg_try_advisory_xact_lock_shared(MIGRATION_LOCK)
    return bool(connection.scalar(sa.select(lock)))


def migration(connection: sa.Connection) -> str | None:
    from alembic.migration import MigrationContext

    return MigrationContext.configure(connection).get_current_revision()


def own_tables(connection: sa.Connection) -> list[sa.Table]:
    """Those of a backup as they are in the database, each after those that it refers to."""
    declared, found = declared_schema().tables.keys() - {installation.name}, sa.MetaData()
    found.reflect(connection, only=lambda name, _: name in declared)
    return [table for table in found.sorted_tables if table.name in declared]


def has_rows(connection: sa.Connection, table: sa.Table) -> bool:
    return bool(connection.scalar(sa.select(sa.exists(table.select()))))


def is_in_use(connection: sa.Connection) -> bool:
    """Whether another process of Rufbus is connected to this database."""
    others = sa.text(
        "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()"
        " AND application_name = :name AND pid <> pg_backend_pid()"
    )
    return bool(connection.scalar(others, {"name": APPLICATION}))


def drop(connection: sa.Connection, tables: Sequence[sa.Table]) -> None:
    for table in reversed(tables):
        table.drop(connection)
    connection.exec_driver_sql(f"DROP TABLE IF EXISTS {VERSION_TABLE}")


def _cursor(connection: sa.Connection) -> psycopg.Cursor[Any]:
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver.cursor()


def _copy(table: str, columns: Sequence[str], direction: sql.SQL) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, direction)


def read_rows(connection: sa.Connection, table: str, columns: Sequence[str]) -> Iterator[bytes]:
    with _cursor(connection).copy(_copy(table, columns, sql.SQL("TO STDOUT"))) as copy:
        yield from map(bytes, copy)


def write_rows(
    connection: sa.Connection, table: str, columns: Sequence[str], chunks: Iterable[bytes]
) -> None:
    with _cursor(connection).copy(_copy(table, columns, sql.SQL("FROM STDIN"))) as copy:
        for chunk in chunks:
            copy.write(chunk)


def read_sequences(connection: sa.Connection, tables: Sequence[sa.Table]) -> dict[str, int]:
    """A counter may be ahead of its table. Callers have seen those numbers, so they stay used."""
    own = {f"{table.name}_{column.name}_seq" for table in tables for column in table.c}
    found = connection.execute(_SEQUENCES)
    return {name: value for name, value in found if name in own and value is not None}


def write_sequences(connection: sa.Connection, values: Mapping[str, int]) -> None:
    for name, value in values.items():
        connection.execute(sa.select(sa.func.setval(name, value)))
