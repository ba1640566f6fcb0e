"""Checks the database, and the age of its last backup."""

import asyncio
from collections.abc import Iterator
from datetime import timedelta

import sqlalchemy as sa

from app.services.admin.doctor.findings import Finding, Level, in_words
from app.services.core.context import system_time
from app.store.db import heartbeats, pooling, server_state, table_copy

BACKUP_DUE, BACKUP_OVERDUE = timedelta(hours=26), timedelta(days=7)


def check_database(engine: sa.Engine) -> Finding:
    with engine.connect() as connection:
        found, known = table_copy.migration(connection), server_state.known_migrations(connection)
        state = server_state.read(connection)
    if state.is_read_only:
        advice = "Point RUFBUS_DATABASE_URL at the primary server, not at a standby."
        return Finding(Level.FAILED, "database", "Postgres allows only reading.", advice)
    if found is not None and found not in known:
        text = "The data is from a newer release of Rufbus."
        advice = "Install that release again, or restore a backup that this one made."
        return Finding(Level.FAILED, "database", text, advice)
    if found != known[0]:
        text = "The data is from an older release." if found else "It holds no data of Rufbus."
        advice = "Start `rufbus serve`, or with separate processes run `rufbus migrate`."
        return Finding(Level.FAILED, "database", text, advice)
    if not state.is_durable:
        text = "Postgres confirms bookings before they are on its disk."
        advice = "Switch fsync and synchronous_commit on, or a power cut may lose bookings."
        return Finding(Level.WARNING, "database", text, advice)
    text = f"Postgres {state.version} answers, and holds {state.size / 1e6:,.0f} MB."
    return Finding(Level.OK, "database", text)


def check_pooler(engine: sa.Engine) -> Iterator[Finding]:
    if asyncio.run(pooling.loses_notifications(pooling.plain_url(engine))):
        text = "A pooler in transaction mode drops notifications, so the API polls for changes."
        advice = "This works. For less load, connect directly or use pool_mode = session."
        yield Finding(Level.WARNING, "pooler", text, advice)


def check_backup(engine: sa.Engine) -> Finding:
    with engine.connect() as connection:
        made_at = heartbeats.times(connection).get(heartbeats.BACKUP)
    advice = "Run `rufbus backup FILE` now and every night, and copy the file to another machine."
    if made_at is None:
        return Finding(Level.WARNING, "backup", "No backup of this database is known.", advice)
    age = system_time() - made_at
    text = f"The last backup was made {in_words(age)} ago."
    if age <= BACKUP_DUE:
        return Finding(Level.OK, "backup", text)
    return Finding(Level.FAILED if age > BACKUP_OVERDUE else Level.WARNING, "backup", text, advice)
