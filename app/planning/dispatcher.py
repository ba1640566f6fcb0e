"""Decides bookings one by one and improves the plan between them. Workers and `replay` run this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Booking, Rejection, Ride
from app.domain.check import InvalidPlanError, PlanCheck
from app.domain.plan import Plan, Visits
from app.domain.shift import Duty
from app.planning.budget import Deadline, Effort, Method, Stage
from app.planning.horizon import Horizon
from app.planning.improve import solve_around, solve_windows
from app.planning.routes.promises import admit, narrow, tree_for
from app.planning.routes.router import Router
from app.planning.search.arrays import NEVER
from app.planning.search.runner import MAKE_ROOM, POLISH, search

NEARBY_SECONDS = 1800
MILP_SHARE = 0.25
LEAST_MILP_SECONDS = 0.1  # below this, building the model uses up the time


@dataclass(frozen=True)
class Replanning:
    """What one step did. `visits` holds the whole day of each vehicle that changed."""

    stage: Stage
    visits: dict[str, Visits] = field(default_factory=dict)
    gap: float | None = None


@dataclass(frozen=True)
class Decision:
    verdict: Ride | Rejection
    replanning: Replanning


class Dispatcher:
    """Holds one network-day. Every plan that it hands out has passed the plan check.

    After an exception, make a new one from the last good plan.
    """

    def __init__(
        self,
        router: Router,
        duties: Sequence[Duty],
        plan: Plan | None = None,
        rides: Mapping[str, Ride] | None = None,
        now: int = -NEVER,
    ) -> None:
        self._router = router
        self._check = PlanCheck(router.network, duties)
        self._confirm(plan or {}, rides or {})
        self._horizon = Horizon(router, duties)
        self._horizon.load(plan or {}, rides or {}, now)
        self._model = self._horizon.model
        self._steps = 0

    def advance(self, now: int) -> None:
        """Start each vehicle from where it will be at `now`: the end of the computing budget."""
        self._horizon.advance(now)

    def plan(self) -> dict[str, Visits]:
        return self._horizon.plan()

    def cost(self) -> float:
        """The objective of all that is still open."""
        return self._model.score().cost

    def decide(self, booking: Booking, deadline: Deadline, effort: Effort) -> Decision:
        ride = admit(self._router, self._model.duties_by_line, booking)
        if isinstance(ride, Rejection):
            return Decision(ride, Replanning(Stage.RULES))
        return self.place(ride, deadline, effort)

    def place(self, ride: Ride, deadline: Deadline, effort: Effort) -> Decision:
        """Fit a ride in by insertion, then search, then SCIP. No promised ride ever gives way."""
        model = self._model
        numbers = model.add_rides([(ride, tree_for(self._router, ride))])
        index = int(numbers[0])
        stage, gap = self._make_room(numbers, deadline, self._vary(effort))
        if not model.state.rides["served"][index]:
            model.drop_last_ride()
            return Decision(Rejection.NO_VEHICLE_FREE, Replanning(stage, gap=gap))
        model.state.rides["required"][index] = 1
        visits = self._horizon.publish()
        promise = narrow(ride.promise, self._horizon.pickup(index), model.network.rules)
        if promise != ride.promise:
            model.tighten(index, promise)
        self._confirm(visits, {ride.booking.id: model.rides[index]})
        return Decision(model.rides[index], Replanning(stage, visits, gap))

    def _make_room(
        self, numbers: NDArray[np.int32], deadline: Deadline, effort: Effort
    ) -> tuple[Stage, float | None]:
        model, index = self._model, int(numbers[0])
        served = model.state.rides["served"]
        stage, gap = Stage.INSERTION, None
        if effort.method is not Method.MILP:
            model.insert(numbers)
        if served[index] or not deadline.left():
            return stage, gap
        before = model.state.copy()
        search_deadline = _search_deadline(deadline, effort)
        if effort.method is not Method.MILP:
            stage = Stage.SEARCH
            search(model, self._near(index), search_deadline, effort, MAKE_ROOM)
        if not served[index] and search_deadline != deadline:
            stage, gap = Stage.MILP, solve_around(model, index, deadline, effort.seed).gap
        if not served[index]:
            model.state.restore(before)
        return stage, gap

    def improve(
        self, deadline: Deadline, effort: Effort, *, near_latest: bool = False
    ) -> Replanning:
        """Lower the objective: of the whole day, or near the ride that was accepted last."""
        model, effort = self._model, self._vary(effort)
        if not model.rides or not deadline.left():
            return Replanning(Stage.RULES)
        pool = self._near(len(model.rides) - 1) if near_latest else model.pool()
        stage, gap, cost = Stage.SEARCH, None, self.cost()
        search_deadline = _search_deadline(deadline, effort)
        if effort.method is not Method.MILP:
            search(model, pool, search_deadline, effort, POLISH)
        if search_deadline != deadline:
            result = solve_windows(model, pool, deadline, effort.seed)
            stage, gap = Stage.MILP if result.improved else stage, result.gap
        visits = self._horizon.publish() if self.cost() < cost else {}
        self._confirm(visits, {})
        return Replanning(stage, visits, gap)

    def _near(self, index: int) -> NDArray[np.int32]:
        promise = self._model.rides[index].promise
        opens, closes = promise.earliest_pickup, promise.latest_arrival
        lines = self._model.lines_of(index)
        return self._model.pool(opens - NEARBY_SECONDS, closes + NEARBY_SECONDS, lines)

    def _vary(self, effort: Effort) -> Effort:
        self._steps += 1
        return replace(effort, seed=effort.seed * 1_000_003 + self._steps)

    def _confirm(self, visits: Plan, rides: Mapping[str, Ride]) -> None:
        if faults := self._check.update(visits, rides):
            raise InvalidPlanError(faults)


def _search_deadline(deadline: Deadline, effort: Effort) -> Deadline:
    """When search hands over to SCIP. It is `deadline` itself when SCIP gets no share."""
    if effort.method is Method.MILP:
        return deadline.share(0)
    if effort.method is Method.SEARCH or deadline.left() * MILP_SHARE < LEAST_MILP_SECONDS:
        return deadline
    return deadline.share(1 - MILP_SHARE)
