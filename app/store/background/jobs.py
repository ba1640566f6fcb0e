"""Operator jobs: their table and queries. Leases run on the database's clock."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSON, JSONB

from app.store.db.tables import INSTANT, Row, metadata, required


class JobStatus(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("sequence", sa.BigInteger, sa.Identity()),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("kind", sa.Text),
    required("options", JSONB),
    sa.Column("upload", sa.LargeBinary),
    required("status", sa.Text),
    required("attempt", sa.SmallInteger, server_default="0"),
    # When the sweep steps in: it sends a queued job again, and takes a running one from its worker.
    required("due_at", INSTANT),
    required("progress", sa.Float, server_default="0"),
    required("message", sa.Text, server_default=""),
    sa.Column("error", sa.Text),
    sa.Column("result", JSON),  # not JSONB, which would lose the order of the lines
    sa.Column("file", sa.LargeBinary),
    required("created_at", INSTANT),
    sa.Column("started_at", INSTANT),
    sa.Column("finished_at", INSTANT),
    sa.CheckConstraint("status IN ('queued', 'running', 'done', 'failed', 'cancelled')", "status"),
    sa.CheckConstraint("(status = 'done') = (result IS NOT NULL)", "done_has_result"),
    sa.CheckConstraint("(status = 'failed') = (error IS NOT NULL)", "failed_has_error"),
    sa.CheckConstraint("(status IN ('queued', 'running')) = (finished_at IS NULL)", "open"),
    sa.Index("jobs_by_network", "network_id", "sequence"),
    sa.Index("jobs_due", "due_at", postgresql_where=sa.text("finished_at IS NULL")),
)

_IS_OPEN = jobs.c.finished_at.is_(None)
_SUMMARY: Sequence[sa.ColumnElement[Any]] = (
    *(column for column in jobs.c if column.name not in ("upload", "result", "file")),
    jobs.c.file.is_not(None).label("has_file"),
)


def _after(seconds: float) -> sa.ColumnElement[datetime]:
    return sa.func.now() + timedelta(seconds=seconds)


def add(connection: sa.Connection, due_seconds: float, **values: Any) -> None:
    connection.execute(jobs.insert().values(status="queued", due_at=_after(due_seconds), **values))


def find(connection: sa.Connection, **equal: str) -> Row | None:
    columns = (*_SUMMARY, jobs.c.result)
    return connection.execute(sa.select(*columns).filter_by(**equal)).first()


def file(connection: sa.Connection, **equal: str) -> bytes | None:
    content: bytes | None = connection.scalar(sa.select(jobs.c.file).filter_by(**equal))
    return content


def page(connection: sa.Connection, network_id: str, before: int, limit: int) -> Sequence[Row]:
    query = sa.select(*_SUMMARY).filter_by(network_id=network_id)
    if before:
        query = query.where(jobs.c.sequence < before)
    return connection.execute(query.order_by(jobs.c.sequence.desc()).limit(limit)).all()


def count_open(connection: sa.Connection, network_id: str) -> int:
    query = sa.select(sa.func.count()).where(jobs.c.network_id == network_id, _IS_OPEN)
    return connection.scalar(query) or 0


def claim(connection: sa.Connection, job_id: str, now: datetime, seconds: float) -> Row | None:
    """The job with its upload, or None if it is not waiting any more."""
    statement = jobs.update().filter_by(id=job_id, status="queued")
    statement = statement.values(
        status="running", attempt=jobs.c.attempt + 1, started_at=now, due_at=_after(seconds)
    )
    return connection.execute(statement.returning(jobs)).first()


def update(connection: sa.Connection, job: Row, due_seconds: float, **values: Any) -> bool:
    """Update a job, and set when it is next due.

    Returns False if the job's status or attempt has changed since `job` was read.
    """
    statement = jobs.update().filter_by(id=job.id, status=job.status, attempt=job.attempt)
    return connection.execute(statement.values(due_at=_after(due_seconds), **values)).rowcount == 1


def finish(
    connection: sa.Connection, job: Row, status: JobStatus, now: datetime, **values: Any
) -> bool:
    closing = {"status": status.value, "finished_at": now, "upload": None, "message": ""}
    return update(connection, job, 0, **closing, **values)


def lock(connection: sa.Connection, **equal: str) -> Row | None:
    return connection.execute(sa.select(*_SUMMARY).filter_by(**equal).with_for_update()).first()


def lock_overdue(connection: sa.Connection) -> Sequence[Row]:
    query = sa.select(*_SUMMARY).where(_IS_OPEN, jobs.c.due_at < sa.func.now())
    return connection.execute(query.with_for_update(skip_locked=True)).all()


def remove(connection: sa.Connection, **equal: str) -> bool:
    return connection.execute(jobs.delete().filter_by(**equal)).rowcount == 1
