"""Queries on networks and their revisions."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.auth.audit import entries
from app.store.db.tables import find_row, network_revisions, networks, tokens


def current_revision(connection: sa.Connection, network_id: str) -> int | None:
    row = find_row(connection, networks, id=network_id)
    return row.revision if row else None


def current_revisions(connection: sa.Connection) -> dict[str, int]:
    return dict(connection.execute(sa.select(networks).order_by(networks.c.id)).all())


def lock(connection: sa.Connection, network_id: str) -> int:
    """Hold the network until the commit. Returns its revision, which is 0 for a new one."""
    connection.execute(insert(networks).values(id=network_id, revision=0).on_conflict_do_nothing())
    # Not FOR UPDATE: a writer that holds a day must still be able to refer to the network.
    query = sa.select(networks.c.revision).filter_by(id=network_id).with_for_update(key_share=True)
    return int(connection.execute(query).scalar_one())


def document(connection: sa.Connection, network_id: str, revision: int) -> dict[str, Any]:
    query = sa.select(network_revisions.c.document).filter_by(
        network_id=network_id, revision=revision
    )
    return dict(connection.execute(query).scalar_one())


def revisions(
    connection: sa.Connection, network_id: str, oldest: int, newest: int
) -> Sequence[Any]:
    """Newest first, each with its size, and with who made it as the audit trail says."""
    own = network_revisions.c
    sizes = (
        sa.func.jsonb_array_length(own.document[name]).label(name)
        for name in ("stops", "lines", "vehicles")
    )
    made_it = sa.and_(
        entries.c.network_id == own.network_id,
        entries.c.details["revision"].astext == sa.cast(own.revision, sa.Text),
    )
    author = (entries.c.action, entries.c.role, entries.c.actor_id, tokens.c.label)
    query = (
        sa.select(own.revision, own.created_at, *sizes, *author)
        .select_from(network_revisions)
        .outerjoin(entries, made_it)
        .outerjoin(tokens, tokens.c.id == entries.c.actor_id)
        .where(own.network_id == network_id, own.revision.between(oldest, newest))
    )
    return connection.execute(query.order_by(own.revision.desc())).all()


def add_revision(
    connection: sa.Connection, network_id: str, revision: int, content: object, now: datetime
) -> None:
    connection.execute(
        network_revisions.insert().values(
            network_id=network_id, revision=revision, document=content, created_at=now
        )
    )
    connection.execute(networks.update().filter_by(id=network_id).values(revision=revision))
