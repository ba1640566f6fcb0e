"""Writes and reads the audit trail."""

from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa
from pydantic import BaseModel, Field
from pydantic_core import to_jsonable_python

from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.store.auth import audit


class Actor(BaseModel):
    role: str
    id: str = Field(description="The token's id, or that of the passenger's booking or order.")
    label: str


class AuditEntry(BaseModel):
    id: int
    at: datetime
    actor: Actor
    action: str = Field(examples=["booking.cancelled"])
    subject: str
    details: dict[str, Any]


class AuditPage(BaseModel):
    entries: list[AuditEntry]
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


def record(
    context: Context,
    connection: sa.Connection,
    caller: Caller,
    network_id: str | None,
    action: str,
    subject: str,
    /,
    **details: object,
) -> None:
    """Add an entry to the audit trail.

    Call it in the transaction that makes the change. Keep contacts and secrets out of it.
    """
    audit.add(
        connection,
        network_id=network_id,
        at=context.now(),
        role=caller.role.value,
        actor_id=caller.id,
        action=action,
        subject=subject,
        details=to_jsonable_python(details),
    )


def read_trail(
    context: Context, network_id: str | None, cursor: int, limit: int, **filters: str | None
) -> AuditPage:
    equal = {name: value for name, value in filters.items() if value}
    with context.engine.connect() as connection:
        zone = context.catalogue.current(connection, network_id).zone if network_id else UTC
        rows = audit.page(connection, network_id, cursor, limit + 1, **equal)
    entries = [
        AuditEntry(
            **row._asdict() | {"at": row.at.astimezone(zone)},
            actor=Actor(role=row.role, id=row.actor_id, label=row.label or ""),
        )
        for row in rows[:limit]
    ]
    return AuditPage(entries=entries, next_cursor=entries[-1].id if len(rows) > limit else None)
