"""Thin tasks that call services. Each may run twice, late, or not at all."""

import logging
from datetime import date
from functools import cache, partial

from celery import Task

from app.services.admin import metrics, retention
from app.services.admin import sweep as sweeping
from app.services.admin.doctor import processes
from app.services.booking import erasing
from app.services.core.context import Context
from app.services.customer import personal_data
from app.services.decision import anticipating, improving
from app.services.decision.deciding import Decider
from app.services.demo import rides as demo_rides
from app.services.fleet import jobs
from app.services.journey import connection_protection, realtime_source
from app.services.message import composing, limits, sending
from app.services.webhook import delivering
from app.settings import read_settings
from app.store.day.plans import DayKey
from app.store.db.database import OUTAGE
from workers.broker import create_celery, create_context
from workers.errands import Errands
from workers.repeats import Repeats

SENDERS_PER_CHANNEL = 4

log = logging.getLogger(__name__)


class _Hint(Task):  # type: ignore[misc]
    def __call__(self, *arguments: str) -> None:
        repeats.taken(self.name, *arguments)
        try:
            self.run(*arguments)
        except OUTAGE as error:  # no traceback for each message
            log.warning("%s is left undone, as the database is unavailable: %s", self.name, error)


celery = create_celery(read_settings())
celery.task_cls = _Hint
repeats = Repeats(celery)
errands = Errands()


@cache
def context() -> Context:
    """Made on first use, which is after the fork: connections must not be shared."""
    return create_context(read_settings(), celery)


@cache
def _decider() -> Decider:
    return Decider(context())


@celery.task(name="apply_reports")
def apply_reports(network_id: str, day: str) -> None:
    _decider().apply_reports_in_turn(DayKey(network_id, date.fromisoformat(day)))


@celery.task(name="decide")
def decide(network_id: str, day: str) -> None:
    apply_reports.run(network_id, day)  # a booking does not overtake a report whose message is late
    _decider().decide_bookings(DayKey(network_id, date.fromisoformat(day)))


@celery.task(name="improve")
def improve(network_id: str, day: str) -> None:
    improving.improve_day(context(), DayKey(network_id, date.fromisoformat(day)))


@celery.task(name="anticipate")
def anticipate() -> None:
    anticipating.anticipate(context())


@celery.task(name="fill_demo")
def fill_demo() -> None:
    demo_rides.fill_demo(context())


@celery.task(name="sweep")
def sweep() -> None:
    sweeping.sweep(context())


@celery.task(name="answer_roll_call")
def answer_roll_call(queue: str) -> None:
    processes.answer_roll_call(context(), queue)


@celery.task(name="tidy")
def tidy() -> None:
    personal_data.erase_unused(context())
    erasing.erase_expired(context())
    limits.forget_old_counts(context())
    metrics.tally_past_days(context())
    retention.delete_expired(context())


@celery.task(name="sweep_outbox")
def sweep_outbox() -> None:
    delivering.sweep_outbox(context())


@celery.task(name="deliver")
def deliver(webhook_id: str) -> None:
    errands.add(webhook_id, partial(delivering.deliver, context(), webhook_id))


@celery.task(name="send_messages")
def send_messages() -> None:
    composing.compose(context())
    for channel, due in sending.count_due(context()).items():
        send = partial(sending.send_due, context(), channel)
        errands.add(channel, send, count=due, limit=SENDERS_PER_CHANNEL)


@celery.task(name="sweep_jobs")
def sweep_jobs() -> None:
    jobs.sweep_jobs(context())


@celery.task(name="run_job")
def run_job(job_id: str) -> None:
    from app.services.fleet import running  # the other queues do without its solvers

    running.run_job(context(), job_id)


@celery.task(name="sweep_connections")
def sweep_connections() -> None:
    connection_protection.sweep_connections(context())


@celery.task(name="fetch_realtime")
def fetch_realtime() -> None:
    for network_id in realtime_source.due_networks(context()):
        fetch = partial(realtime_source.fetch_if_due, context(), network_id)
        errands.add(f"realtime {network_id}", fetch)
