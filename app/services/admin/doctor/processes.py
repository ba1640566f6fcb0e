"""Checks the broker, the scheduler and the workers."""

import time
from collections.abc import Callable, Collection, Iterator

from app.services.admin.doctor.findings import Finding, Level
from app.services.admin.health import why_not_ready
from app.services.core.context import Context
from app.store.db import heartbeats, server_state

WITHOUT_WORKER = {
    "decide": "no booking is decided",
    "notify": "no mail, SMS or webhook goes out",
    "improve": "plans are not improved, trains not followed and old contacts not erased",
    "jobs": "no fleet planning job runs",
}
RESTART = "Read the log and restart the service. With separate processes, start `rufbus {}`."


def check_broker(context: Context) -> Finding:
    if context.queue.is_reachable():
        return Finding(Level.OK, "broker", "The broker answers.")
    text = "The broker does not answer. Bookings are stored, but not decided."
    advice = "Restart the service. If you run your own Redis, start it and check RUFBUS_REDIS_URL."
    return Finding(Level.FAILED, "broker", text, advice)


def answer_roll_call(context: Context, queue: str) -> None:
    with context.engine.begin() as connection:
        heartbeats.beat(connection, _answer_of(queue))


def _answer_of(queue: str) -> str:
    return f"roll call of {queue}"


def check_workers(
    context: Context, queues: Collection[str], call: Callable[[str], None], seconds: float
) -> Iterator[Finding]:
    """`call` sends a message to a queue, whose worker then has `seconds` to answer."""
    with context.engine.connect() as connection:
        before = heartbeats.times(connection)
    deadline = time.monotonic() + seconds
    for queue in queues:
        call(queue)
    while True:
        with context.engine.connect() as connection:
            times = heartbeats.times(connection)
            busy = {"jobs"} if server_state.has_running_job(connection) else set()
        fresh = {name for name, at in times.items() if at != before.get(name)}
        silent = {queue for queue in queues if _answer_of(queue) not in fresh} - busy
        is_swept = why_not_ready(context) is None
        if (is_swept and not silent) or time.monotonic() > deadline:
            break
        time.sleep(0.2)
    for queue in queues:
        if queue in silent:
            text = f"No {queue} worker answered in {seconds:g} s, so {WITHOUT_WORKER[queue]}."
            advice = RESTART.format(f"worker --queue {queue}")
            yield Finding(Level.FAILED, "workers", text, advice)
        else:
            state = "is at work" if queue in busy else "answers"
            yield Finding(Level.OK, "workers", f"The {queue} worker {state}.")
    if is_swept:
        yield Finding(Level.OK, "scheduler", "Its periodic tasks arrive.")
    elif "decide" in silent:
        text = "It cannot be checked without the decide worker."
        yield Finding(Level.WARNING, "scheduler", text, "Run this again once that is back.")
    else:
        text = "Its periodic tasks do not arrive, so no message to a passenger goes out."
        yield Finding(Level.FAILED, "scheduler", text, RESTART.format("scheduler"))
