"""Limits what a crash or a hang in compiled code can cost. Python can interrupt neither."""

import faulthandler
import gc
import logging
import os
import pickle
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock
from typing import NoReturn, TypeVar

STANDARD_ERROR = 2
FORK_SPARE_SECONDS = 3

T = TypeVar("T")

log = logging.getLogger(__name__)


class Watchdog:
    """Ends the process, with a traceback, when work is long overdue. Its parent starts another."""

    def __init__(self) -> None:
        self._spare: float | None = None
        self._deadlines: list[float] = []
        self._lock = Lock()

    def switch_on(self, spare_seconds: float) -> None:
        """Start watching. It suits a process that gets restarted, once its kernels are compiled."""
        faulthandler.enable(STANDARD_ERROR)  # a crash leaves a traceback too
        self._spare = spare_seconds

    @contextmanager
    def expecting(self, seconds: float) -> Iterator[None]:
        if self._spare is None:
            yield
            return
        deadline = time.monotonic() + seconds + self._spare
        self._change(self._deadlines.append, deadline)
        try:
            yield
        finally:
            self._change(self._deadlines.remove, deadline)

    def _change(self, change: Callable[[float], None], deadline: float) -> None:
        """There is one timer for all threads. It needs no GIL, which hung code may hold."""
        with self._lock:
            before = min(self._deadlines, default=None)
            change(deadline)
            if not self._deadlines:
                faulthandler.cancel_dump_traceback_later()
            elif (first := min(self._deadlines)) != before:
                left = max(first - time.monotonic(), 0.001)
                faulthandler.dump_traceback_later(left, file=STANDARD_ERROR, exit=True)


watchdog = Watchdog()


def in_a_fork(work: Callable[[], T], seconds: float) -> T | None:
    """What `work` returns in a copy of this process, or None if it fails, crashes or hangs.

    For a search that the caller can do without. It must use no connection, and change nothing.
    """
    source, sink = os.pipe()
    with os.fdopen(source, "rb") as answer:
        try:
            with warnings.catch_warnings():
                # A lock that another thread holds stays held in the copy. That is one more hang.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
            if pid == 0:
                _answer(work, seconds + FORK_SPARE_SECONDS, sink)
        except OSError as error:
            log.error("a search was left out, as no process could be started: %s", error)
            return None
        finally:
            os.close(sink)
        content = answer.read()
    if status := os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]):
        cause = signal.strsignal(-status) if status < 0 else "an error"
        log.error("a search ended with %s, and its result is done without", cause)
        return None
    result: T = pickle.loads(content)
    return result


def _answer(work: Callable[[], object], seconds: float, sink: int) -> NoReturn:
    status = 1
    try:
        gc.disable()  # it would finalise the parent's connections
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds)
        with os.fdopen(sink, "wb") as answer:
            pickle.dump(work(), answer)
        status = 0
    except Exception:
        log.exception("a search failed")
    finally:
        os._exit(status)
