"""Connections that tell a Postgres that is busy from one that is frozen or cut off.

A frozen server's kernel still acknowledges packets, so keepalives notice nothing, and a limit on
statements would cut off honest work. Instead, a connection that hears nothing asks on a second
one whether the server answers at all, and goes on waiting for as long as it does.
"""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import Any

import psycopg

SILENCE_SECONDS = 1.0  # after these, the server is asked
ANSWER_SECONDS = 3.0
PATIENT_SECONDS = 60.0
SILENT = "the server does not answer"

_silence_seconds = ContextVar("silence_seconds", default=SILENCE_SECONDS)

Steps = Generator[Any, Any, Any]  # psycopg's: they yield what to wait for, and are sent what came


@contextmanager
def patiently() -> Iterator[None]:
    """Sit out a short freeze, for work that has no one to try it again."""
    token = _silence_seconds.set(PATIENT_SECONDS)
    try:
        yield
    finally:
        _silence_seconds.reset(token)


def _until_silent(
    steps: Steps, connection: psycopg.BaseConnection[Any], gives_up: Callable[[float], bool]
) -> Steps:
    """Pass the steps through. `gives_up` is asked with the seconds since the last sign of life."""
    heard = time.monotonic()
    try:
        wanted = next(steps)
        while True:
            if ready := (yield wanted):
                heard = time.monotonic()
            elif gives_up(time.monotonic() - heard):
                connection.pgconn.finish()
                raise psycopg.OperationalError(SILENT)
            wanted = steps.send(ready)
    except StopIteration as end:
        return end.value


class BriefConnection(psycopg.AsyncConnection[Any]):
    """For queries that never take long."""

    async def wait(self, gen: Steps, *args: Any, **kwargs: Any) -> Any:
        steps = _until_silent(gen, self, lambda seconds: seconds > ANSWER_SECONDS)
        return await super().wait(steps, *args, **kwargs)


class WatchedConnection(psycopg.Connection[Any]):
    """Without a `pulse`, it waits no longer than a trivial query may take."""

    pulse: "Pulse | None" = None

    def wait(self, gen: Steps, *args: Any, **kwargs: Any) -> Any:
        result = super().wait(_until_silent(gen, self, self._gives_up), *args, **kwargs)
        if self.pulse:
            self.pulse.note_answer()
        return result

    def _gives_up(self, seconds: float) -> bool:
        if self.pulse is None:
            return seconds > ANSWER_SECONDS
        return seconds > _silence_seconds.get() and not self.pulse.is_beating()


class Pulse:
    """Opens an engine's connections, and knows whether their server has answered lately."""

    def __init__(self) -> None:
        self._parameters: dict[str, Any] = {}
        self._heard, self._is_down, self._asking = 0.0, False, Lock()

    def note_answer(self) -> None:
        self._heard, self._is_down = time.monotonic(), False

    def connect(self, **parameters: Any) -> WatchedConnection:
        """While the server is silent, one caller at a time waits for it. The rest fail at once."""
        self._parameters = parameters | {"autocommit": True}
        if self._is_down and not self.is_beating():
            raise psycopg.OperationalError(SILENT)
        connection = self._open()
        connection.pulse = self
        return connection

    def is_beating(self) -> bool:
        """Ask the server, unless it has just answered or another thread is asking."""
        is_stale = self._is_down or time.monotonic() > self._heard + SILENCE_SECONDS
        if is_stale and self._asking.acquire(blocking=False):
            try:
                self._open().close()
            except psycopg.OperationalError:
                pass  # `_open` has noted whether that was an answer
            finally:
                self._asking.release()
        return not self._is_down

    def _open(self) -> WatchedConnection:
        started = time.monotonic()
        try:
            connection = WatchedConnection.connect(**self._parameters)
            # A pooler accepts clients by itself, under made-up process ids.
            backend = connection.execute("SELECT pg_backend_pid()").fetchone()
        except psycopg.OperationalError as error:
            if not _is_silence(error):  # such as "too many clients"
                self.note_answer()
            elif self._heard < started:
                self._is_down = True
            raise
        self.note_answer()
        connection.autocommit = False
        if backend != (connection.info.backend_pid,):
            # The next transaction may run in another session, which has not prepared them.
            connection.prepare_threshold = None
        return connection


def _is_silence(error: psycopg.OperationalError) -> bool:
    """libpq gives no code for a failed connection, but adds this question if nothing answered."""
    no_answer = SILENT in str(error) or "Is the server running" in str(error)
    return no_answer or isinstance(error, psycopg.errors.ConnectionTimeout)
