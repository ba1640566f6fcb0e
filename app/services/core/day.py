"""A stored service day of a network, as a process holds it in memory."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple, Protocol

from app.domain.booking import Ride
from app.domain.conditions import Conditions
from app.domain.network import Network
from app.domain.plan import Visits
from app.domain.shift import Duty
from app.domain.times import to_instant, to_seconds
from app.domain.visit_ids import VisitId
from app.planning.day_planner import DayPlanner, Saved
from app.planning.recovery.draft import Situation
from app.planning.routes.router import Router
from app.store.day.plans import DayKey

COMMIT_SECONDS = 2  # allowed for loading and storing, on top of the computing budget
EMPTY_DAY_SIZE = 200  # in rides

router_for = lru_cache(maxsize=64)(Router)


class HasClock(Protocol):
    @property
    def now(self) -> Callable[[], datetime]: ...


@dataclass
class Day:
    """A network-day as it was stored at `version`."""

    key: DayKey
    version: int
    network: Network
    duties: tuple[Duty, ...]  # as they are worked
    plan: dict[str, Visits]
    rides: dict[str, Ride]
    conditions: Conditions
    visit_ids: dict[str, list[VisitId]]

    def instant(self, seconds: int) -> datetime:
        return to_instant(seconds, self.key.service_date, self.network.zone)

    def now(self, context: HasClock) -> int:
        return to_seconds(context.now(), self.key.service_date, self.network.zone)

    def horizon(self, context: HasClock, budget: float) -> int:
        """The moment by which a plan that takes `budget` seconds to compute will be stored."""
        return self.now(context) + math.ceil(budget) + COMMIT_SECONDS

    def situation(self) -> Situation:
        """The day as a recovery reads it."""
        return Situation(self.network, self.duties, self.plan, self.rides, self.conditions)

    def planner(self, now: int, used: DayPlanner | None = None) -> DayPlanner:
        """Make a planner for this day. A `used` one is brought up to date if it can be."""
        router = router_for(self.network)
        if used and used.is_for(router, self.duties):
            used.follow(Saved(self.plan, self.rides, self.conditions, now))
            return used
        return DayPlanner(router, self.duties, self.plan, self.rides, now, self.conditions)


class CachedDay(NamedTuple):
    """A day as it was stored, and its planner, which may hold changes that never were."""

    day: Day | None = None
    planner: DayPlanner | None = None

    @property
    def size(self) -> int:
        return EMPTY_DAY_SIZE + (len(self.planner.rides) if self.planner else 0)
