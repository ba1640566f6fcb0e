"""Backup and restore.

pg_dump is not used: the bundled one speaks no TLS, and its files restore by running their SQL.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import sqlalchemy as sa

from app.domain.errors import ConflictError, InvalidInputError, NotFoundError, UpstreamError
from app.formats import backup_file
from app.formats.backup_file import Backup, Manifest, TableEntry
from app.services.core.context import system_time
from app.store.background import webhooks
from app.store.db import heartbeats, installation, table_copy
from app.store.db.database import explaining_outage, snapshot, upgrade


def back_up(engine: sa.Engine, path: Path) -> Manifest:
    """Write one moment of the whole database to a file. The service goes on meanwhile."""
    with _explaining("no backup was written"), snapshot(engine) as connection:
        if not table_copy.keep_schema(connection):
            raise ConflictError("the database is being migrated or restored; try again after that")
        table_copy.use_portable_formats(connection)
        made_at, migration = system_time(), table_copy.migration(connection)
        if migration is None:
            raise NotFoundError("this database holds no data of Rufbus")
        tables, entries = table_copy.own_tables(connection), {}
        with backup_file.writing(path) as writer:
            for table in tables:
                columns = [column.name for column in table.c if column.computed is None]
                rows = table_copy.read_rows(connection, table.name, columns)
                count = writer.add_table(table.name, rows)
                entries[table.name] = TableEntry(columns=columns, rows=count)
            sequences = table_copy.read_sequences(connection, tables)
            manifest = Manifest(
                made_at=made_at, migration=migration, tables=entries, sequences=sequences
            )
            writer.add_manifest(manifest)
    # The file is whole, even if this is a standby that cannot note it for `rufbus doctor`.
    with suppress(sa.exc.SQLAlchemyError), engine.begin() as connection:
        heartbeats.beat(connection, heartbeats.BACKUP)
    return manifest


def restore(engine: sa.Engine, backup: Backup, *, replace: bool = False) -> None:
    """Build the backup's schema, fill it and migrate it, all in one transaction."""
    manifest = backup.manifest
    with _explaining("nothing was restored"), engine.begin() as connection:
        table_copy.use_portable_formats(connection)
        _clear(connection, replace)
        upgrade(connection, manifest.migration)
        names = [table.name for table in table_copy.own_tables(connection)]
        if odd := sorted(manifest.tables.keys() ^ set(names)):
            raise InvalidInputError(str(backup.path), f"the table {odd[0]} is missing or unknown")
        for name in names:
            table_copy.write_rows(
                connection, name, manifest.tables[name].columns, backup.chunks(name)
            )
        table_copy.write_sequences(connection, manifest.sequences)
        upgrade(connection)
        webhooks.skip_used_ids(connection, system_time())
        installation.reset_retention(connection)
        for name in names:
            connection.exec_driver_sql(f'ANALYZE "{name}"')


def _clear(connection: sa.Connection, replace: bool) -> None:
    # A running process keeps networks and days in memory, under numbers that would be used again.
    if table_copy.is_in_use(connection):
        raise ConflictError("Rufbus is running on this database; stop it first")
    tables = table_copy.own_tables(connection)
    if not replace and any(table_copy.has_rows(connection, table) for table in tables):
        raise ConflictError("the database holds data; --replace discards that for the backup")
    table_copy.drop(connection, tables)


@contextmanager
def _explaining(outcome: str) -> Iterator[None]:
    try:
        with explaining_outage():
            yield
    except (psycopg.Error, sa.exc.DBAPIError) as error:
        cause = str(getattr(error, "orig", error)).partition("\n")[0]  # the rest quotes rows
        raise UpstreamError(f"{outcome}, because Postgres says: {cause}") from error
