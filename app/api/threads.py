"""Runs frequent short reads on few threads.

Python runs one thread at a time. Dozens that want their turn leave none for the event loop, and
the calls that then pile up keep it that way.
"""

from collections.abc import Callable
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from anyio.lowlevel import RunVar

T = TypeVar("T")


class Lane:
    def __init__(self, name: str, threads: int) -> None:
        self._threads, self._limiter = threads, RunVar[CapacityLimiter](name)

    async def run(self, work: Callable[[], T]) -> T:
        if (limiter := self._limiter.get(None)) is None:
            self._limiter.set(limiter := CapacityLimiter(self._threads))
        return await to_thread.run_sync(work, limiter=limiter)


SCHEDULES, DECISIONS = Lane("schedules", 3), Lane("decisions", 3)
