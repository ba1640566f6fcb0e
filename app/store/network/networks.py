"""Queries on networks and their revisions."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.db.tables import find_row, network_revisions, networks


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


def add_revision(
    connection: sa.Connection, network_id: str, revision: int, content: object, now: datetime
) -> None:
    connection.execute(
        network_revisions.insert().values(
            network_id=network_id, revision=revision, document=content, created_at=now
        )
    )
    connection.execute(networks.update().filter_by(id=network_id).values(revision=revision))
