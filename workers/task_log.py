"""Carries a call's id to the tasks that it causes, and logs them in the service's own form."""

import logging
import sys
from typing import Any

from celery import Task, signals

from app.logs import request_id

HEADER = "rufbus_request_id"

log = logging.getLogger(__name__)


def connect_signals() -> None:
    signals.setup_logging.connect(_keep_own_logging)
    signals.before_task_publish.connect(_attach_id)
    signals.task_prerun.connect(_adopt_id)
    signals.task_failure.connect(_log_failure)
    signals.task_postrun.connect(_log_end)


def _keep_own_logging(**_: Any) -> None:
    """With a receiver, Celery leaves the handlers alone. Its report of a failure quotes values."""
    logging.getLogger("celery.app.trace").setLevel(logging.CRITICAL)


def _attach_id(headers: dict[str, Any], **_: Any) -> None:
    headers[HEADER] = request_id.get()


def _adopt_id(task: Task, **_: Any) -> None:
    request_id.set(task.request.get(HEADER))


def _log_failure(sender: Task, exception: BaseException, **_: Any) -> None:
    error = sys.exception() or exception  # Celery passes a wrapper for one that it cannot pickle
    log.error("task failed", exc_info=error, extra={"fields": _fields(sender)})


def _log_end(task: Task, state: str, **_: Any) -> None:
    if state == "SUCCESS":  # sweeps run every second, and no call causes them
        level = logging.INFO if request_id.get() else logging.DEBUG
        log.log(level, "task done", extra={"fields": _fields(task)})
    request_id.set(None)


def _fields(task: Task) -> dict[str, str | None]:
    """Arguments are ids and dates: all else is read from Postgres."""
    return {"task": task.name, "subject": " ".join(map(str, task.request.args or ())) or None}
