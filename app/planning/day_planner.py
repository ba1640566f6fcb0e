"""Decides bookings one by one and improves the plan between them. Workers and `replay` run this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from app.domain.booking import Booking, Rejection, Ride
from app.domain.check import InvalidPlanError, PlanCheck
from app.domain.conditions import UNDISTURBED, Conditions
from app.domain.plan import Leg, Plan, Visits, count_transfers
from app.domain.shift import Duty
from app.domain.standing import pickup_time
from app.planning.anticipation import learn_demand
from app.planning.budget import Deadline, Effort, Stage
from app.planning.horizon import Horizon
from app.planning.live import make_room, polish
from app.planning.routes.promises import admit, narrow, tree_for
from app.planning.routes.router import Router
from app.planning.search.arrays import NEVER

MAX_AHEAD_SECONDS = 5  # a horizon that is further ahead than asked for fixes too much


@dataclass(frozen=True)
class Replanning:
    """What one step did. `visits` holds the whole day of each vehicle that changed."""

    stage: Stage
    visits: dict[str, Visits] = field(default_factory=dict)
    gap: float | None = None


@dataclass(frozen=True)
class Decision:
    result: Ride | Rejection
    replanning: Replanning


class Offer(NamedTuple):
    ride: Ride
    legs: list[Leg]


class Saved(NamedTuple):
    plan: Plan
    rides: Mapping[str, Ride]
    conditions: Conditions
    now: int


def _same(ride: Ride, other: Ride | None) -> bool:
    return ride is other or ride == other


def _differing_states(one: Conditions, other: Conditions) -> set[str]:
    return {id_ for id_, _ in one.rides.items() ^ other.rides.items()}


class DayPlanner:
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
        conditions: Conditions = UNDISTURBED,
    ) -> None:
        self._router, self._duties = router, duties
        self._steps = 0
        self.restore(Saved(plan or {}, rides or {}, conditions, now))

    def save(self) -> Saved:
        return Saved(self.plan(), dict(self.rides), self.conditions, self._model.now)

    def restore(self, saved: Saved) -> None:
        """Go back to a saved day. It costs as much as making a new planner."""
        self.rides, self.conditions = dict(saved.rides), saved.conditions
        self._check = PlanCheck(self._router.network, self._duties, saved.conditions)
        self._confirm(saved.plan, saved.rides)
        self._load(saved)

    def _load(self, saved: Saved) -> None:
        self._horizon = Horizon(self._router, self._duties, saved.conditions)
        self._horizon.load(saved.plan, saved.rides, saved.now)
        self._model = self._horizon.model

    @property
    def duties(self) -> Sequence[Duty]:
        return self._duties

    def is_for(self, router: Router, duties: Sequence[Duty]) -> bool:
        return router is self._router and duties == self._duties

    def follow(self, saved: Saved) -> None:
        """Like `restore`, at the cost of what differs. What it has fixed may stay fixed."""
        old, new, before = self.rides, saved.rides, self.conditions
        if saved.conditions.closures != before.closures:
            return self.restore(saved)
        changed = {id_: ride for id_, ride in new.items() if not _same(ride, old.get(id_))}
        if saved.conditions != before:
            changed |= {
                id_: new[id_] for id_ in _differing_states(before, saved.conditions) & new.keys()
            }
        for booking in old.keys() - new.keys():
            self._check.withdraw(booking)
        self._check.conditions = self.conditions = saved.conditions
        vehicles = self._horizon.differing(saved.plan)
        self._confirm({vehicle: saved.plan.get(vehicle, ()) for vehicle in vehicles}, changed)
        self.rides = dict(new)
        is_ahead = self._model.now > saved.now + MAX_AHEAD_SECONDS
        if is_ahead or not self._horizon.catch_up(saved.plan, new, saved.conditions, saved.now):
            self._load(saved)
        return self.advance(saved.now)

    @property
    def horizon(self) -> Horizon:
        """For a rescue in a forked process, where no change to it reaches this planner."""
        return self._horizon

    def advance(self, now: int) -> None:
        """Start each vehicle from where it will be at `now`: the end of the computing budget."""
        self._horizon.advance(now)

    def plan(self) -> dict[str, Visits]:
        return self._horizon.plan()

    def cost(self) -> float:
        """The objective of all that is still open."""
        return self._model.score().cost

    def decide(self, booking: Booking, deadline: Deadline, effort: Effort) -> Decision:
        ride = self._admit(booking)
        if isinstance(ride, Rejection):
            return Decision(ride, Replanning(Stage.RULES))
        return self.place(ride, deadline, effort)

    def attempt(self, booking: Booking, deadline: Deadline, effort: Effort) -> Offer | Rejection:
        """What `decide` would give, with nothing reserved."""
        ride, model = self._admit(booking), self._model
        if isinstance(ride, Rejection):
            return ride
        index = self._add(ride)
        before = model.state.copy()
        make_room(model, index, deadline, self._vary(effort))
        legs = self._horizon.peek(index) if model.state.rides["served"][index] else None
        model.state.restore(before)
        model.drop_last_ride()
        if not legs:
            return Rejection.NO_VEHICLE_FREE
        rules = model.network.rules
        pickup = pickup_time(rules, ride, legs[0])
        promise = narrow(ride.promise, pickup, rules, count_transfers(legs))
        return Offer(Ride(booking, promise), legs)

    def remove(self, booking_id: str) -> Replanning:
        """Take a ride out of the plan, with the open visits that only it needed."""
        visits = self._horizon.withdraw(booking_id)
        del self.rides[booking_id]
        self.conditions = self.conditions.without(booking_id)
        self._check.withdraw(booking_id)
        self._confirm(visits, {})
        return Replanning(Stage.RULES, visits)

    def _admit(self, booking: Booking) -> Ride | Rejection:
        return admit(self._router, self._model.duties_by_line, booking, self.conditions.closures)

    def _add(self, ride: Ride) -> int:
        self.advance(self._model.now)  # the last step may have brought a pickup near
        duties = self._model.duties_by_line
        pinned = self.conditions.of_ride(ride.booking.id).pinned
        tree = tree_for(self._router, ride, self.conditions.closures, pinned, duties_by_line=duties)
        return int(self._model.add_rides([(ride, tree)])[0])

    def place(self, ride: Ride, deadline: Deadline, effort: Effort) -> Decision:
        """Fit a ride in by insertion, then search, then SCIP. No promised ride ever gives way."""
        model = self._model
        index = self._add(ride)
        stage, gap = make_room(model, index, deadline, self._vary(effort))
        if not model.state.rides["served"][index]:
            model.drop_last_ride()
            return Decision(Rejection.NO_VEHICLE_FREE, Replanning(stage, gap=gap))
        model.state.rides["required"][index] = 1
        visits = self._horizon.publish()
        pickup, transfers = self._horizon.pickup(index), int(model.transfers()[index])
        promise = narrow(ride.promise, pickup, model.network.rules, transfers)
        if promise != ride.promise:
            model.tighten(index, promise)
        self._horizon.numbers[ride.booking.id] = index
        self.rides[ride.booking.id] = model.rides[index]
        self._confirm(visits, {ride.booking.id: model.rides[index]})
        return Decision(model.rides[index], Replanning(stage, visits, gap))

    def improve(
        self, deadline: Deadline, effort: Effort, *, near_latest: bool = False
    ) -> Replanning:
        """Lower the objective: of the whole day, or near the ride that was accepted last."""
        model, effort = self._model, self._vary(effort)
        if not model.rides or not deadline.left():
            return Replanning(Stage.RULES)
        self.advance(model.now)
        cost, around = self.cost(), len(model.rides) - 1 if near_latest else None
        stage, gap = polish(model, around, deadline, effort)
        visits = self._horizon.publish() if self.cost() < cost else {}
        self._confirm(visits, {})
        return Replanning(stage, visits, gap)

    def anticipate(self) -> Replanning:
        """Send free vehicles to where they are likely to be needed, if the rules allow it."""
        demand = learn_demand(self._router, reversed(self.rides.values()), self._model.now)
        visits = self._horizon.move_free_vehicles(demand) if demand else {}
        self._confirm(visits, {})
        return Replanning(Stage.ANTICIPATION, visits)

    def _vary(self, effort: Effort) -> Effort:
        self._steps += 1
        return replace(effort, seed=effort.seed * 1_000_003 + self._steps)

    def _confirm(self, visits: Plan, rides: Mapping[str, Ride]) -> None:
        if faults := self._check.update(visits, rides):
            raise InvalidPlanError(faults)
