"""Runs an operator job in a worker."""

import logging
from threading import Event, Thread
from typing import Any

import sqlalchemy as sa

from app.domain.errors import RufbusError
from app.fleet.problem import Progress
from app.services.core.context import Context
from app.services.core.isolation import watchdog
from app.services.fleet.blocks import load_timetable, plan_blocks
from app.services.fleet.jobs import JobKind, scheduled_beside
from app.services.fleet.options import BlocksOptions, SizeJobOptions
from app.services.fleet.sizes import demand_in_file, history, plan_sizes
from app.services.network.networks import read_network
from app.store.background import jobs
from app.store.background.jobs import JobStatus
from app.store.db.tables import Row

BEAT_SECONDS = 0.5
LEASE_SECONDS = 60
UNTIMED_SECONDS = 1800  # for the steps of a job that its time limit does not cover

log = logging.getLogger(__name__)


class _JobLostError(Exception):
    """The job was cancelled, deleted, or given to another worker."""


class _Heartbeat(Thread):
    """Renews the lease and stores the progress, also while a solver is silent for long."""

    def __init__(self, context: Context, job: Row) -> None:
        super().__init__(daemon=True)
        self._engine, self._job = context.engine, job
        self._state: dict[str, Any] = {"progress": 0.0, "message": "reading the input"}
        self._lost = False
        self.over = Event()

    def report(self, share: float, message: str) -> None:
        if self._lost:
            raise _JobLostError
        self._state = {"progress": round(share, 3), "message": message}

    def run(self) -> None:
        while not self._lost and not self.over.wait(BEAT_SECONDS):
            try:
                with self._engine.begin() as connection:
                    self._lost = not jobs.update(
                        connection, self._job, LEASE_SECONDS, **self._state
                    )
            except sa.exc.SQLAlchemyError as error:
                log.warning("the progress of job %s was not stored: %s", self._job.id, error)


def run_job(context: Context, job_id: str) -> None:
    with context.engine.begin() as connection:
        job = jobs.claim(connection, job_id, context.now(), LEASE_SECONDS)
    if job is None:
        return
    heartbeat = _Heartbeat(context, job)
    heartbeat.start()
    try:
        with watchdog.expecting(job.options.get("time_limit", 0) + UNTIMED_SECONDS):
            values = _work(context, job, heartbeat.report) | {"progress": 1}
        status = JobStatus.DONE
    except _JobLostError:
        return
    except RufbusError as error:
        status, values = JobStatus.FAILED, {"error": str(error).replace("\0", "")}
    except Exception:
        log.exception("job %s failed", job_id)
        status, values = JobStatus.FAILED, {"error": "the job failed; the service's log says why"}
    finally:
        heartbeat.over.set()
        heartbeat.join()
    with context.engine.begin() as connection:
        jobs.finish(connection, job, status, context.now(), **values)


def _work(context: Context, job: Row, progress: Progress) -> dict[str, Any]:
    if job.kind == JobKind.BLOCKS:
        options = BlocksOptions.model_validate(job.options)
        blocked = plan_blocks(load_timetable(job.upload, "upload", options), options, progress)
        progress(1, "writing the result")
        return {"result": blocked.report.model_dump(mode="json"), "file": blocked.as_zip()}
    sizes = SizeJobOptions.model_validate(job.options)
    if job.upload:
        network = read_network(context, job.network_id)
        demand = demand_in_file(job.upload, "upload", network, sizes)
    else:
        network, demand = history(context, job.network_id, sizes)
    scheduled = scheduled_beside(context, job.network_id, sizes)
    return {
        "result": plan_sizes(network, demand, sizes, scheduled, progress).model_dump(mode="json")
    }
