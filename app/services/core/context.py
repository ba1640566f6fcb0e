"""What every use case works with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Protocol

import sqlalchemy as sa

from app.services.core.catalogue import Catalogue
from app.services.core.shelf import Shelf
from app.settings import Settings
from app.store.day.day_cache import DayCache
from app.store.day.plans import DayKey

if TYPE_CHECKING:
    from app.services.day.trials import Kept

MOST_KEPT_RIDES = 20_000


class Queue(Protocol):
    """Messages are hints, sent after the commit. Postgres holds what is to be done."""

    def send(self, task: str, *arguments: str, delay: float = 0) -> None:
        """Never raises: a message that cannot be sent is left to the sweep."""

    def is_reachable(self) -> bool: ...


def system_time() -> datetime:
    return datetime.now(UTC)


def _new_shelf() -> "Shelf[Kept]":
    return Shelf(MOST_KEPT_RIDES, lambda kept: kept.size)


@dataclass(frozen=True, eq=False)
class Context:
    engine: sa.Engine
    queue: Queue
    settings: Settings
    now: Callable[[], datetime] = system_time
    catalogue: Catalogue = field(default_factory=Catalogue)
    day_cache: DayCache = field(default_factory=DayCache)
    shelf: "Shelf[Kept]" = field(default_factory=_new_shelf)

    def send_for_day(self, task: str, day: DayKey, delay: float = 0) -> None:
        self.queue.send(task, day.network_id, day.service_date.isoformat(), delay=delay)
