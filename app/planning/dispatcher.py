"""Decides bookings one by one and improves the plan between them. Workers and `replay` run this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from app.domain.booking import Booking, Rejection, Ride
from app.domain.check import InvalidPlanError, PlanCheck
from app.domain.plan import Plan, Visits
from app.domain.shift import Duty
from app.planning.budget import Deadline, Effort, Stage
from app.planning.horizon import Horizon
from app.planning.live import make_room, polish
from app.planning.routes.promises import admit, narrow, tree_for
from app.planning.routes.router import Router
from app.planning.search.arrays import NEVER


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
        index = int(model.add_rides([(ride, tree_for(self._router, ride))])[0])
        stage, gap = make_room(model, index, deadline, self._vary(effort))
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

    def improve(
        self, deadline: Deadline, effort: Effort, *, near_latest: bool = False
    ) -> Replanning:
        """Lower the objective: of the whole day, or near the ride that was accepted last."""
        model, effort = self._model, self._vary(effort)
        if not model.rides or not deadline.left():
            return Replanning(Stage.RULES)
        cost, around = self.cost(), len(model.rides) - 1 if near_latest else None
        stage, gap = polish(model, around, deadline, effort)
        visits = self._horizon.publish() if self.cost() < cost else {}
        self._confirm(visits, {})
        return Replanning(stage, visits, gap)

    def _vary(self, effort: Effort) -> Effort:
        self._steps += 1
        return replace(effort, seed=effort.seed * 1_000_003 + self._steps)

    def _confirm(self, visits: Plan, rides: Mapping[str, Ride]) -> None:
        if faults := self._check.update(visits, rides):
            raise InvalidPlanError(faults)
