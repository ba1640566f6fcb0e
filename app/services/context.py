"""What every use case works with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Protocol

import sqlalchemy as sa

from app.services.catalogue import Catalogue
from app.settings import Settings
from app.store.plans import DayKey


class Queue(Protocol):
    """Messages are hints, sent after the commit. Postgres holds what is to be done."""

    def send(self, task: str, *arguments: str, delay: float = 0) -> None:
        """Never raises: a message that cannot be sent is left to the sweep."""

    def is_reachable(self) -> bool: ...


def system_time() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True, eq=False)
class Context:
    engine: sa.Engine
    queue: Queue
    settings: Settings
    now: Callable[[], datetime] = system_time
    catalogue: Catalogue = field(default_factory=Catalogue)

    def send_for_day(self, task: str, day: DayKey, delay: float = 0) -> None:
        self.queue.send(task, day.network_id, day.service_date.isoformat(), delay=delay)
