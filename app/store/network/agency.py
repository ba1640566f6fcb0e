"""Reads who runs a network, without the rest of its document."""

from typing import Any

import sqlalchemy as sa

from app.store.db.tables import network_revisions, networks

_REVISION = network_revisions.c
_AGENCY = (
    sa.select(_REVISION.document["agency"])
    .join_from(network_revisions, networks)
    .where(networks.c.id == sa.bindparam("network_id"), _REVISION.revision == networks.c.revision)
)


def read_agency(connection: sa.Connection, network_id: str) -> dict[str, Any]:
    return connection.scalar(_AGENCY, {"network_id": network_id}) or {}
