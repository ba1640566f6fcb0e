"""The Celery app and its queues."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from threading import Lock

from celery import Celery
from kombu.exceptions import KombuError
from redis import RedisError

from app.planning.budget import TICK_SECONDS
from app.services.admin.sweep import SWEEP_SECONDS
from app.services.core.context import Context
from app.services.journey.connection_protection import FOLLOW_SECONDS
from app.services.journey.realtime_source import POLL_SECONDS
from app.services.webhook.delivering import OUTBOX_SECONDS
from app.settings import Settings, required
from app.store.db.database import connect
from workers.repeats import Repeats
from workers.task_log import connect_signals

# Each queue has workers of its own, at this niceness, so that nothing delays a decision.
# At 10 a worker gets a tenth of a busy core. At 19 it would starve.
QUEUES = {"decide": 0, "notify": 0, "improve": 10, "jobs": 10}
QUEUE_OF_TASK = {
    "run_job": "jobs",
    "sweep_jobs": "decide",
    "sweep_outbox": "notify",
    "deliver": "notify",
    "send_messages": "notify",
    "apply_reports": "decide",
    "decide": "decide",
    "sweep": "decide",
    "improve": "improve",
    "anticipate": "improve",
    "sweep_connections": "improve",
    "fetch_realtime": "improve",
    "fill_demo": "improve",
    "tidy": "improve",
}
PERIODIC_SECONDS = {
    "sweep_connections": FOLLOW_SECONDS,
    "fetch_realtime": POLL_SECONDS,
    "sweep_outbox": OUTBOX_SECONDS,
    "send_messages": OUTBOX_SECONDS,
    "sweep": SWEEP_SECONDS,
    "anticipate": TICK_SECONDS,
    "sweep_jobs": 10,
    "tidy": 600,
}
# In Redis, 0 is the highest priority and the default.
LAST_PRIORITY = 9

log = logging.getLogger(__name__)


def create_celery(settings: Settings) -> Celery:
    url = required(settings.redis_url, "RUFBUS_REDIS_URL")
    connect_signals()
    celery = Celery("rufbus", broker=url.replace("unix://", "redis+socket://", 1))
    celery.conf.update(
        task_routes={task: {"queue": queue} for task, queue in QUEUE_OF_TASK.items()},
        task_ignore_result=True,
        task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": 1,
            "socket_timeout": 5,
            "max_retries": 0,  # a sender does not wait for the broker to come back
            # Else a worker whose acknowledgement fails never takes another message.
            "ack_emulation": False,
        },
        worker_prefetch_multiplier=1,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        beat_scheduler="celery.beat:Scheduler",  # keeps no file
        beat_schedule={
            task: {"task": task, "schedule": seconds, "options": {"expires": 5 * seconds}}
            for task, seconds in PERIODIC_SECONDS.items()
        },
    )
    return celery


@dataclass
class CeleryQueue:
    applies_reports = True
    celery: Celery
    _is_down: bool = False
    _probing: Lock = field(default_factory=Lock)

    def __post_init__(self) -> None:
        self._repeats = Repeats(self.celery)

    def send(self, task: str, *arguments: str, delay: float = 0) -> None:
        """Send a message, and never raise.

        A silent broker takes seconds to fail. While it is down, one caller at a time tries.
        """
        is_probe = self._is_down
        if is_probe and not self._probing.acquire(blocking=False):
            return
        try:
            if not self._repeats.is_repeat(task, arguments, delay):
                priority = LAST_PRIORITY if _can_wait(task, arguments) else None
                self.celery.send_task(task, arguments, countdown=delay or None, priority=priority)
            self._is_down = False
        except (KombuError, RedisError, OSError) as error:
            self._is_down = True
            log.warning("%s was not sent, and is left to the sweep: %s", task, error)
        finally:
            if is_probe:
                self._probing.release()

    def is_reachable(self) -> bool:
        try:
            with self.celery.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
        except (KombuError, RedisError, OSError):
            return False
        return True


def _can_wait(task: str, arguments: Sequence[str]) -> bool:
    """Whether a message goes behind all others.

    Improving the days of a long series must not hold up today's, nor the following of trains.
    """
    today = datetime.now(UTC).date()
    return task == "improve" and (date.fromisoformat(arguments[1]) - today).days > 1


def create_context(settings: Settings, celery: Celery | None = None) -> Context:
    engine = connect(required(settings.database_url, "RUFBUS_DATABASE_URL"))
    return Context(engine, CeleryQueue(celery or create_celery(settings)), settings)
