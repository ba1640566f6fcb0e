"""Starting, reading and ending operator jobs, and the sweep that leaves none stranded."""

from datetime import datetime, tzinfo
from enum import StrEnum
from typing import Any
from uuid import uuid4

import sqlalchemy as sa
from pydantic import BaseModel, Field

from app.domain.errors import ConflictError, InvalidInputError, NotFoundError
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.fleet.options import BlocksOptions, SizeJobOptions
from app.services.fleet.reports import BlocksReport, Scheduled, SizesReport
from app.store.background import jobs
from app.store.background.jobs import JobStatus
from app.store.db.tables import Row

MAX_OPEN_JOBS = 10
MAX_ATTEMPTS = 2  # a job that kills its worker must not go on doing so
RESEND_SECONDS = 60


class JobKind(StrEnum):
    BLOCKS = "blocks"
    SIZE_FLEET = "size-fleet"


class JobView(BaseModel):
    id: str
    kind: JobKind
    status: JobStatus
    options: dict[str, Any]
    progress: float = Field(description="From 0 to 1: the share of the time limit that is used.")
    message: str
    error: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    has_file: bool
    result: BlocksReport | SizesReport | None = Field(None, description="Left out of lists.")


class JobPage(BaseModel):
    jobs: list[JobView]
    next_cursor: int | None = Field(description="Pass it as `cursor` to get the next page.")


def start_blocks(
    context: Context, caller: Caller, network_id: str, options: BlocksOptions, upload: bytes
) -> JobView:
    if not upload.startswith(b"PK"):
        raise InvalidInputError("body", "must be a zip of a GTFS feed or of a LinTim folder")
    return _start(context, caller, network_id, JobKind.BLOCKS, options, upload)


def start_sizing(
    context: Context, caller: Caller, network_id: str, options: SizeJobOptions, upload: bytes
) -> JobView:
    if not upload and options.date is None:
        raise InvalidInputError("date", "is needed unless the body is a file of bookings")
    scheduled_beside(context, network_id, options)
    return _start(context, caller, network_id, JobKind.SIZE_FLEET, options, upload)


def scheduled_beside(
    context: Context, network_id: str, options: SizeJobOptions
) -> Scheduled | None:
    if options.scheduled_job is None:
        return None
    with context.engine.connect() as connection:
        row = jobs.find(connection, id=options.scheduled_job, network_id=network_id)
    if row is None or (row.kind, row.status) != (JobKind.BLOCKS, JobStatus.DONE):
        raise InvalidInputError("scheduled_job", "is not a finished blocks job of this network")
    return BlocksReport.model_validate(row.result).scheduled()


def _start(
    context: Context,
    caller: Caller,
    network_id: str,
    kind: JobKind,
    options: BaseModel,
    upload: bytes,
) -> JobView:
    job_id = str(uuid4())
    with context.engine.begin() as connection:
        context.catalogue.current(connection, network_id)
        if jobs.count_open(connection, network_id) >= MAX_OPEN_JOBS:
            raise ConflictError(f"{MAX_OPEN_JOBS} jobs are unfinished; wait, or cancel one")
        jobs.add(
            connection,
            RESEND_SECONDS,
            id=job_id,
            network_id=network_id,
            kind=kind.value,
            options=options.model_dump(mode="json", exclude_none=True),
            upload=upload,
            created_at=context.now(),
        )
        audit.record(context, connection, caller, network_id, "job.started", job_id, kind=kind)
    context.queue.send("run_job", job_id)
    return read_job(context, network_id, job_id)


def read_job(context: Context, network_id: str, job_id: str) -> JobView:
    with context.engine.connect() as connection:
        row = jobs.find(connection, id=job_id, network_id=network_id)
        if row is None:
            raise _unknown(job_id)
        return _view(row, _zone(context, connection, network_id))


def list_jobs(context: Context, network_id: str, cursor: int, limit: int) -> JobPage:
    with context.engine.connect() as connection:
        zone = _zone(context, connection, network_id)
        rows = jobs.page(connection, network_id, cursor, limit + 1)
    following = rows[limit - 1].sequence if len(rows) > limit else None
    return JobPage(jobs=[_view(row, zone) for row in rows[:limit]], next_cursor=following)


def read_job_file(context: Context, network_id: str, job_id: str) -> bytes:
    with context.engine.connect() as connection:
        content = jobs.file(connection, id=job_id, network_id=network_id)
    if content is None:
        raise NotFoundError(f"there is no file of a job {job_id!r}")
    return content


def cancel_job(context: Context, caller: Caller, network_id: str, job_id: str) -> JobView:
    """End a job at once. Its worker notices at the next heartbeat, and stores nothing."""
    with context.engine.begin() as connection:
        row = jobs.lock(connection, id=job_id, network_id=network_id)
        if row is None:
            raise _unknown(job_id)
        if row.status in (JobStatus.DONE, JobStatus.FAILED):
            raise ConflictError(f"the job has ended already: its status is {row.status}")
        if row.status != JobStatus.CANCELLED:
            jobs.finish(connection, row, JobStatus.CANCELLED, context.now())
            audit.record(context, connection, caller, network_id, "job.cancelled", job_id)
    return read_job(context, network_id, job_id)


def delete_job(context: Context, caller: Caller, network_id: str, job_id: str) -> None:
    with context.engine.begin() as connection:
        if not jobs.remove(connection, id=job_id, network_id=network_id):
            raise _unknown(job_id)
        audit.record(context, connection, caller, network_id, "job.deleted", job_id)


def sweep_jobs(context: Context) -> None:
    """Make up for lost messages and dead workers. It must not wait behind the jobs themselves."""
    waiting = []
    with context.engine.begin() as connection:
        for row in jobs.lock_overdue(connection):
            if row.status == JobStatus.RUNNING and row.attempt >= MAX_ATTEMPTS:
                error = f"its worker stopped {row.attempt} times; it may need too much memory"
                jobs.finish(connection, row, JobStatus.FAILED, context.now(), error=error)
                continue
            message = "its worker stopped; it will start again" if row.attempt else ""
            jobs.update(
                connection, row, RESEND_SECONDS, status="queued", progress=0, message=message
            )
            waiting.append(row.id)
    for job_id in waiting:
        context.queue.send("run_job", job_id)


def _unknown(job_id: str) -> NotFoundError:
    return NotFoundError(f"there is no job {job_id!r}")


def _zone(context: Context, connection: sa.Connection, network_id: str) -> tzinfo:
    return context.catalogue.current(connection, network_id).zone


def _view(row: Row, zone: tzinfo) -> JobView:
    fields = row._asdict()
    local = {name: at.astimezone(zone) for name, at in fields.items() if isinstance(at, datetime)}
    return JobView.model_validate(fields | local)
