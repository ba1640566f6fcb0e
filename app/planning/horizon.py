"""The rolling horizon: keeps a published plan and its model in step as the day goes by."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from app.domain.booking import Ride
from app.domain.plan import Plan, Visits, set_off_times, split_by_duty
from app.domain.shift import Duty
from app.planning.growing import Growing
from app.planning.model import Model
from app.planning.routes.promises import tree_for
from app.planning.routes.router import Router
from app.planning.routes.tree import RouteLeg
from app.planning.search import upkeep
from app.planning.search.arrays import NEVER, NONE
from app.planning.visits import event_order, read_visits, route_legs


class Horizon:
    """A visit is fixed, and leaves the model, once its vehicle has set off for it."""

    def __init__(self, router: Router, duties: Sequence[Duty]) -> None:
        self.router = router
        self.model = Model(router.network, duties)
        self._tours_of: dict[str, list[int]] = defaultdict(list)
        for tour, duty in enumerate(self.model.duties):
            self._tours_of[duty.vehicle.id].append(tour)
        self._fixed: list[Visits] = [() for _ in duties]
        self._open: list[Visits] = [() for _ in duties]
        self._next_set_off = np.full(len(duties), NEVER)
        self._finished: set[str] = set()
        self._shown = Growing(np.int32)

    def load(self, plan: Plan, rides: Mapping[str, Ride], now: int) -> None:
        """Take over a valid plan. Rides that are over by `now` never enter the model."""
        model = self.model
        for vehicle, tours in self._tours_of.items():
            parts = split_by_duty(plan.get(vehicle, ()), [model.duties[tour] for tour in tours])
            for tour, visits in zip(tours, parts, strict=True):
                self._set_open(tour, visits)
        visits = tuple(chain.from_iterable(self._open))
        going_on = {rider for visit in visits if visit.arrive >= now for rider in visit.alight}
        self._finished = set(rides) - going_on
        numbers = self._stage_rides({id_: rides[id_] for id_ in rides if id_ in going_on})
        for tour, visits in enumerate(self._open):
            model.link(tour, event_order(model, visits, numbers))
        self._roll(now)

    def _stage_rides(self, rides: Mapping[str, Ride]) -> dict[str, int]:
        model = self.model
        legs: dict[str, list[tuple[int, RouteLeg]]] = defaultdict(list)
        for duty, visits in zip(model.duties, self._open, strict=True):
            for rider, depart, leg in route_legs(model.network.lines[duty.vehicle.line], visits):
                legs[rider].append((depart, leg))
        planned, offsets = [], []
        for rider, ride in rides.items():
            journey = tuple(leg for _, leg in sorted(legs[rider]))
            tree = tree_for(self.router, ride)
            if journey not in tree.journeys:  # planned before the network changed
                tree = self.router.tree_of((*tree.journeys, journey), complete=tree.complete)
            planned.append((ride, tree))
            offsets.append(tree.journeys.index(journey))
        numbers = model.add_rides(planned)
        model.state.rides["required"][numbers] = 1
        journeys = model.state.rides["first_journey"][numbers] + np.array(offsets, np.int32)
        model.stage(numbers.tolist(), journeys.tolist())
        return dict(zip(rides, numbers.tolist(), strict=True))

    def advance(self, now: int) -> None:
        """Fix what is under way by `now`, taking every vehicle to follow the published plan."""
        if now > self.model.now:
            self._roll(now)

    def _roll(self, now: int) -> None:
        model = self.model
        model.now = now
        for tour in np.flatnonzero(self._next_set_off < now).tolist():
            line = model.network.lines[model.duties[tour].vehicle.line]
            while self._next_set_off[tour] < now:
                visit = self._open[tour][0]
                count = sum(rider not in self._finished for rider in visit.alight + visit.board)
                place = line.position[visit.stop]
                upkeep.retire_visit(
                    model.problem, model.state, tour, count, place, visit.arrive, visit.depart
                )
                self._fixed[tour] += (visit,)
                self._set_open(tour, self._open[tour][1:])
        if not model.reset_times():
            raise RuntimeError("the plan cannot keep its promises")

    def _set_open(self, tour: int, visits: Visits) -> None:
        vehicle, fixed = self.model.duties[tour].vehicle, self._fixed[tour]
        place = fixed[-1].stop if fixed else vehicle.depot
        self._open[tour] = visits
        line = self.model.network.lines[vehicle.line]
        self._next_set_off[tour] = next(set_off_times(line, place, visits), NEVER)

    def publish(self) -> dict[str, Visits]:
        """Make the model's solution the plan. Returns the visits of each vehicle that changed."""
        model = self.model
        self._shown.extend(np.full(max(0, 3 * len(model.state.events) - self._shown.size), NONE))
        shown, touched = self._shown.array.reshape(-1, 3), np.zeros(len(self._open), np.bool_)
        upkeep.choose_times(model.problem, model.state, model.journal, shown, touched)
        vehicles = {}
        for tour in np.flatnonzero(touched).tolist():
            visits = read_visits(model, tour, shown[model.order(tour), 0].tolist())
            if visits != self._open[tour]:
                self._set_open(tour, visits)
                vehicles[model.duties[tour].vehicle.id] = True
        return {vehicle: self._visits_of(vehicle) for vehicle in vehicles}

    def pickup(self, ride: int) -> int:
        """When the ride's boarding starts in the published plan."""
        row = self.model.state.rides[ride]
        depart = self._shown.array[3 * row["first_event"]]
        return int(depart - self.model.network.rules.dwell_seconds - row["extra"])

    def plan(self) -> dict[str, Visits]:
        return {vehicle: self._visits_of(vehicle) for vehicle in self._tours_of}

    def _visits_of(self, vehicle: str) -> Visits:
        return sum((self._fixed[tour] + self._open[tour] for tour in self._tours_of[vehicle]), ())
