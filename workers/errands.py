"""Runs work that waits for other servers in threads, so that a slow receiver holds up no other."""

import logging
from collections.abc import Callable
from threading import Thread

from app.store.db.database import OUTAGE

log = logging.getLogger(__name__)


class Errands:
    """Starts and counts the threads.

    Use it from the worker's own thread. Postgres holds the work, so a lost thread only delays it.
    """

    def __init__(self) -> None:
        self._threads: list[Thread] = []

    def add(self, name: str, work: Callable[[], None], *, count: int = 1, limit: int = 1) -> None:
        """Start `count` more threads on the work, as far as no more than `limit` have this name."""
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        running = sum(thread.name == name for thread in self._threads)
        for _ in range(min(count, limit - running)):
            self._threads.append(Thread(target=_run, args=[work], name=name, daemon=True))
            self._threads[-1].start()


def _run(work: Callable[[], None]) -> None:
    try:
        work()
    except OUTAGE as error:
        log.warning("sending is left undone, as the database is unavailable: %s", error)
    except Exception:
        log.exception("sending failed")
