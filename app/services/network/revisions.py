"""Lists the stored revisions of a network, and makes an earlier one the newest again."""

from datetime import datetime

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import NotFoundError
from app.formats.network.network_file import parse_network
from app.services.auth.audit import Actor
from app.services.core.catalogue import current_revision
from app.services.core.context import Context
from app.services.network.network_edits import Content, Edit
from app.store import expiry
from app.store.network import networks


class RevisionView(BaseModel):
    revision: int
    at: datetime
    action: str | None = Field(description="As in the audit trail.", examples=["holiday.added"])
    actor: Actor | None
    stops: int
    lines: int
    vehicles: int


class RevisionPage(BaseModel):
    current: int
    revisions: list[RevisionView] = Field(description="Newest first.")
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


def list_revisions(
    context: Context, network_id: str, cursor: int = 0, limit: int = 100
) -> RevisionPage:
    with context.engine.connect() as connection:
        current = current_revision(connection, network_id)
        zone = context.catalogue.at(connection, network_id, current).zone
        newest = min(cursor - 1, current) if cursor else current
        numbers = [number for number in _stored(connection, network_id) if number <= newest]
        oldest = min(numbers[-limit:], default=1)
        rows = networks.revisions(connection, network_id, oldest, newest)
    shown = [
        RevisionView(
            **row._asdict(),
            at=row.created_at.astimezone(zone),
            actor=row.role and Actor(role=row.role, id=row.actor_id, label=row.label or ""),
        )
        for row in rows
    ]
    return RevisionPage(
        current=current, revisions=shown, next_cursor=oldest if len(numbers) > limit else None
    )


def read_revision(context: Context, network_id: str, revision: int | None) -> tuple[int, Content]:
    """A revision's number and document. None is the current one."""
    with context.engine.connect() as connection:
        current = current_revision(connection, network_id)
        number = current if revision is None else revision
        if revision is not None and number not in _stored(connection, network_id):
            raise NotFoundError(f"there is no revision {number} of this network")
        return number, networks.document(connection, network_id, number)


def _stored(connection: sa.Connection, network_id: str) -> list[int]:
    """The numbers have gaps where old revisions were deleted."""
    return [row.revision for row in expiry.revision_times(connection, network_id)]


def restoring(context: Context, network_id: str, revision: int, *, force: bool = False) -> Edit:
    """The edit that stores a revision again as a new one, so that it can be undone too."""
    document = parse_network(read_revision(context, network_id, revision)[1])
    return Edit(lambda _: document, "network.restored", network_id, {"restored": revision}, force)
