"""The database, queue, settings, clock and caches that each use case is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Protocol

import sqlalchemy as sa

from app.services.core.catalogue import Catalogue
from app.services.core.day import CachedDay
from app.services.core.lending_cache import LendingCache
from app.services.core.turns import Turns
from app.settings import Settings
from app.store.day.plans import DayKey
from app.store.day_cache import DayCache

MAX_CACHED_RIDES = 20_000


class Queue(Protocol):
    """Messages are hints, sent after the commit. Postgres holds what is to be done."""

    def send(self, task: str, *arguments: str, delay: float = 0) -> None:
        """Ask a worker to run a task.

        Never raises: a message that cannot be sent is left to the sweep.
        """

    def is_reachable(self) -> bool: ...


def system_time() -> datetime:
    return datetime.now(UTC)


def _new_cache() -> LendingCache[CachedDay]:
    return LendingCache(MAX_CACHED_RIDES, lambda cached: cached.size)


@dataclass(frozen=True, eq=False)
class Context:
    engine: sa.Engine
    queue: Queue
    settings: Settings
    now: Callable[[], datetime] = system_time
    catalogue: Catalogue = field(default_factory=Catalogue)
    day_cache: DayCache = field(default_factory=DayCache)
    cached_days: LendingCache[CachedDay] = field(default_factory=_new_cache)
    recovery_turns: Turns = field(default_factory=Turns)

    def send_for_day(self, task: str, day: DayKey, delay: float = 0) -> None:
        if task == "apply_reports" and not getattr(self.queue, "applies_reports", False):
            task = "decide"  # a program's own queue may know only the released tasks
        self.queue.send(task, day.network_id, day.service_date.isoformat(), delay=delay)
