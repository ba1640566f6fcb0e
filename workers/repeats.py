"""Keeps a message out of its queue while the same one is waiting there.

Each message about a busy day costs a whole turn. One for each booking would starve all other days.
"""

from collections.abc import Sequence
from contextlib import suppress

from celery import Celery
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

TASKS = frozenset({"apply_reports", "decide", "improve"})
MARK_SECONDS = 5  # so long, a message that was lost can hold back the next


class Repeats:
    """Marks in the broker which messages are waiting. When it cannot tell, a message is sent."""

    def __init__(self, celery: Celery) -> None:
        url = celery.conf.broker_url.replace("redis+socket://", "unix://", 1)
        url = url.replace("virtual_host=", "db=")  # Celery's name for a socket's database
        self._redis: Redis | None = None
        with suppress(ValueError):  # a kind of URL that only Celery knows
            self._redis = Redis.from_url(
                url, socket_connect_timeout=1, socket_timeout=1, retry=Retry(NoBackoff(), 0)
            )

    def is_repeat(self, task: str, arguments: Sequence[str], delay: float) -> bool:
        """Whether the same message is waiting.

        If it is not, the message counts as waiting from now on.
        """
        if self._redis and task in TASKS:
            with suppress(RedisError):
                life = round(1000 * (delay + MARK_SECONDS))
                return not self._redis.set(_mark(task, arguments), "", px=life, nx=True)
        return False

    def taken(self, task: str, *arguments: str) -> None:
        """Remove a message's mark.

        Call it before the task reads anything: what is committed later gets a new message.
        """
        if self._redis and task in TASKS:
            with suppress(RedisError):
                self._redis.delete(_mark(task, arguments))


def _mark(task: str, arguments: Sequence[str]) -> str:
    return " ".join(("rufbus waiting", task, *arguments))
