"""The rolling horizon: keeps a published plan and its model in step as the day goes by."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence, Set
from itertools import pairwise, takewhile

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Ride
from app.domain.conditions import UNDISTURBED, Conditions
from app.domain.pickup import firm_window
from app.domain.plan import (
    Leg,
    Plan,
    Visit,
    Visits,
    legs_by_booking,
    legs_of,
    set_off_times,
    split_by_duty,
    without_riders,
)
from app.domain.shift import Duty
from app.planning.anticipation import Demand, waiting_moves
from app.planning.growing_array import GrowingArray
from app.planning.model import Model
from app.planning.routes.promises import tree_for
from app.planning.routes.router import Router
from app.planning.routes.tree import Journey, RouteLeg, RouteTree
from app.planning.search import upkeep
from app.planning.search.arrays import NEVER, NONE
from app.planning.visits import chain_legs, event_order, planned_journeys, read_visits, route_legs


class Horizon:
    """A visit is fixed, and leaves the model, once its vehicle has set off for it."""

    def __init__(
        self, router: Router, duties: Sequence[Duty], conditions: Conditions = UNDISTURBED
    ) -> None:
        self.router = router
        pinned = {state.pinned for state in conditions.rides.values() if state.pinned}
        self.model = Model(router.network, duties, pinned)
        self.numbers: dict[str, int] = {}  # of the served rides in the model
        self._conditions = conditions
        self._tours_of: dict[str, list[int]] = defaultdict(list)
        for tour, duty in enumerate(self.model.duties):
            self._tours_of[duty.vehicle.id].append(tour)
        self._fixed: list[Visits] = [() for _ in duties]
        self._open: list[Visits] = [() for _ in duties]
        self._next_set_off = np.full(len(duties), NEVER)
        self._finished: set[str] = set()
        self._shown = GrowingArray(np.int32)

    def load(
        self,
        plan: Plan,
        rides: Mapping[str, Ride],
        now: int,
        waiting: Mapping[str, tuple[Ride, RouteTree]] | None = None,
    ) -> None:
        """Take over a valid plan. Rides that are over by `now` never enter the model.

        `waiting` rides enter it unserved, with the legs that the plan has for them locked. Every
        journey of their trees must start with those legs.
        """
        model, waiting = self.model, waiting or {}
        under_way = self._take_visits(plan, now)
        going_on = {
            rider
            for visits, count in zip(self._open, under_way, strict=True)
            for visit in visits[count:]
            for rider in visit.alight
        }
        self._finished = set(rides) - going_on - set(waiting)
        journeys = planned_journeys(model.network, model.duties, self._open)
        legs = legs_by_booking(plan) if waiting or self._buffer else {}
        planned = {
            id_: self._with_tree(self._conditions.working(ride), journeys[id_], legs.get(id_, []))
            for id_, ride in rides.items()
            if id_ in going_on and id_ not in waiting
        }
        offsets = [tree.journeys.index(journeys[id_]) for id_, (_, tree) in planned.items()]
        self._stage(planned | dict(waiting), offsets + [0] * len(waiting))
        for id_ in waiting:
            self._leave_waiting(self.numbers[id_], legs.get(id_, []))
        for tour, visits in enumerate(self._open):
            model.link(tour, event_order(model, visits, self.numbers))
            for _ in range(under_way[tour]):
                self._retire(tour)
            free_from = self._conditions.of_vehicle(model.duties[tour].vehicle.id).free_from
            if free_from is not None:
                start = model.state.events[2 * tour]
                start["opens"] = max(start["opens"], free_from)
        self._keep_transfers()
        self._roll(now)

    def _keep_transfers(self) -> None:
        """Limit the transfers of rides that were taken over, to no fewer than the plan has."""
        rides, transfers = self.model.state.rides, self.model.transfers()
        if self.model.network.rules.no_new_transfers:
            rides["max_transfers"][rides["served"] == 1] = 0
        rides["max_transfers"] = np.maximum(rides["max_transfers"], transfers)

    @property
    def _buffer(self) -> int:
        return self.model.network.rules.transfer_buffer_seconds

    def _take_visits(self, plan: Plan, now: int) -> list[int]:
        """Returns how many visits of each tour are under way."""
        network, under_way = self.model.network, [0] * len(self._open)
        for vehicle, tours in self._tours_of.items():
            roads, depot = network.roads_of(vehicle), network.vehicles[vehicle].depot
            held = self._conditions.of_vehicle(vehicle).fixed
            duties = [self.model.duties[tour] for tour in tours]
            for tour, visits in zip(
                tours, split_by_duty(plan.get(vehicle, ()), duties), strict=True
            ):
                self._set_open(tour, visits)
                own = min(held, len(visits))
                later = list(set_off_times(roads, depot, visits))[own:]
                under_way[tour] = own + len(list(takewhile(lambda time: time < now, later)))
                held -= own
        return under_way

    def _with_tree(self, ride: Ride, journey: Journey, legs: list[Leg]) -> tuple[Ride, RouteTree]:
        """A tree that allows what is planned, though delays or edits would now rule it out."""
        network, conditions = self.model.network, self._conditions
        pinned = conditions.of_ride(ride.booking.id).pinned
        duties = self.model.duties_by_line
        tree = tree_for(self.router, ride, conditions.closures, pinned, duties_by_line=duties)
        extra, buffer = ride.booking.extra_dwell(network.rules), self._buffer
        for one, other in pairwise(legs):
            needed = network.stops[other.origin].transfer_seconds + extra
            if not other.seated:
                buffer = max(0, min(buffer, other.depart - one.arrive - needed))
        if journey in tree.journeys and buffer == tree.buffer:
            return ride, tree
        journeys = tuple(dict.fromkeys((*tree.journeys, journey)))
        return ride, self.router.tree_of(
            journeys, complete=tree.complete, buffer=buffer, pinned=pinned
        )

    def _stage(self, rides: Mapping[str, tuple[Ride, RouteTree]], offsets: list[int]) -> None:
        model = self.model
        numbers = model.add_rides(list(rides.values()))
        model.state.rides["required"][numbers] = 1
        journeys = model.state.rides["first_journey"][numbers] + np.array(offsets, np.int32)
        model.stage(numbers.tolist(), journeys.tolist())
        self.numbers.update(zip(rides, numbers.tolist(), strict=True))

    def _leave_waiting(self, index: int, legs: list[Leg]) -> None:
        ride, events = self.model.state.rides[index], self.model.events_of(index)
        ride["served"], ride["required"], ride["locked"] = 0, 0, len(legs)
        if legs:
            dwell = self.model.network.rules.dwell_seconds
            events["link"][[0, 2 * len(legs) - 1]] = NONE
            times = [time for leg in legs for time in (leg.depart, leg.arrive + dwell)]
            events["opens"][: len(times)], events["closes"][: len(times)] = times[0], times

    @property
    def vehicles(self) -> Collection[str]:
        return self._tours_of.keys()

    def differing(self, plan: Plan) -> list[str]:
        return [vehicle for vehicle in self._tours_of if plan[vehicle] != self._visits_of(vehicle)]

    def follow(self, plan: Plan, gone: Set[str], added: Mapping[str, Ride], now: int) -> bool:
        """Take over a valid plan by relinking only the tours that differ.

        False, as when a fixed visit differs, leaves this horizon unusable.
        """
        model, tours = self.model, set()
        self._forget(gone)
        for vehicle in self.differing(plan):
            own = self._tours_of[vehicle]
            parts = split_by_duty(plan[vehicle], [model.duties[tour] for tour in own])
            for tour, visits in zip(own, parts, strict=True):
                fixed = self._fixed[tour]
                if visits[: len(fixed)] != fixed:
                    return False
                self._set_open(tour, visits[len(fixed) :])
                tours.add(tour)
        legs = legs_by_booking(plan) if added and self._buffer else {}
        riders = {rider for tour in tours for visit in self._open[tour] for rider in visit.alight}
        if any(self._conditions.of_ride(rider).waivers for rider in riders):
            return False  # such a journey may pass a stop twice
        for id_, journey in self._journeys_on(tours, riders).items():
            if id_ in added:
                ride = self._conditions.working(added[id_])
                planned = self._with_tree(ride, journey, legs.get(id_, []))
                self._stage({id_: planned}, [planned[1].journeys.index(journey)])
            elif (loose := model.reroute(self.numbers[id_], journey)) is None:
                return False
            else:
                tours |= loose
        for tour in tours:
            model.link(tour, event_order(model, self._open[tour], self.numbers))
            self._shown_rows()[2 * tour] = NONE  # so that the next `publish` reads it
        self._keep_transfers()
        return self._try_roll(max(now, model.now))

    def _journeys_on(self, tours: Set[int], riders: Set[str]) -> dict[str, Journey]:
        """Their legs in other tours are as in the model."""
        model = self.model
        found: dict[str, list[RouteLeg]] = defaultdict(list)
        for tour in sorted(tours):
            lines, visits = model.network.lines, self._fixed[tour] + self._open[tour]
            for rider, _, leg in route_legs(lines[model.duties[tour].vehicle.line], visits, lines):
                found[rider].append(leg)
        return {
            rider: chain_legs(
                model.journey_of(self.numbers[rider]) if rider in self.numbers else (), legs
            )
            for rider, legs in found.items()
            if rider in riders
        }

    def _forget(self, bookings: Set[str]) -> None:
        if not bookings:
            return
        for booking in sorted(bookings):
            if (index := self.numbers.pop(booking, None)) is not None:
                self.model.withdraw(index)
        self._finished -= bookings
        for tours in (self._fixed, self._open):
            tours[:] = [
                tuple(
                    visit
                    if bookings.isdisjoint(visit.board + visit.alight)
                    else without_riders(visit, bookings)
                    for visit in visits
                )
                for visits in tours
            ]

    def advance(self, now: int) -> None:
        """Fix what is under way by `now`, taking every vehicle to follow the published plan."""
        if now > self.model.now or self._firm_up():
            self._roll(max(now, self.model.now))

    def _roll(self, now: int) -> None:
        if not self._try_roll(now):
            raise RuntimeError("the plan cannot keep its limits")

    def _try_roll(self, now: int) -> bool:
        self.model.now = now
        for tour in np.flatnonzero(self._next_set_off < now).tolist():
            while self._next_set_off[tour] < now:
                self._retire(tour)
        self._firm_up()
        return self.model.reset_times()

    def _retire(self, tour: int) -> None:
        model, visit = self.model, self._open[tour][0]
        count = sum(rider not in self._finished for rider in visit.alight + visit.board)
        place = model.network.roads_of(model.duties[tour].vehicle.id).position[visit.stop]
        upkeep.retire_visit(
            model.problem, model.state, tour, count, place, visit.arrive, visit.depart
        )
        start = model.state.events[2 * tour]
        if start["seats"] + start["wheelchairs"]:
            line = list(model.network.lines.values())[start["line"]]
            start["position"] = line.position[visit.stop]
        self._fixed[tour] += (visit,)
        self._set_open(tour, self._open[tour][1:])

    def _firm_up(self) -> bool:
        """Hold the pickups that are near within their firm windows. True if there were new ones."""
        model, rules, found = self.model, self.model.network.rules, False
        if not rules.firm_pickup_minutes:
            return False
        near = model.now + 60 * rules.firm_pickup_minutes + rules.firm_window_seconds
        for tour in np.flatnonzero(self._next_set_off <= near).tolist():
            for visit in takewhile(lambda visit: visit.arrive <= near, self._open[tour]):
                for index in (self.numbers[rider] for rider in visit.board):
                    if visit.stop == model.rides[index].booking.origin:
                        found |= self._hold_pickup(index, visit.depart)
        return found

    def _hold_pickup(self, index: int, depart: int) -> bool:
        """Narrow a ride's pickup to its firm window, if it has one. True if that is news."""
        model, rules = self.model, self.model.network.rules
        ride = model.state.rides[index]
        boarding = rules.dwell_seconds + int(ride["extra"])
        if (window := firm_window(rules, depart - boarding, model.now)) is None:
            return False
        first, last = window
        opens = max(ride["opens"], first + boarding)
        closes = ride["closes"] if last is None else min(ride["closes"], last + boarding)
        if (opens, closes) == (ride["opens"], ride["closes"]):
            return False
        events = model.events_of(index)
        ride["opens"] = events["opens"][0] = opens
        ride["closes"] = events["closes"][0] = closes
        return True

    def move_free_vehicles(self, demand: Demand) -> dict[str, Visits]:
        """Start the empty moves that anticipate demand. Returns the changed vehicles."""
        model, moved = self.model, []
        for tour, place in waiting_moves(
            model, demand, self._next_set_off, self._conditions.closures
        ):
            vehicle = model.duties[tour].vehicle
            roads = model.network.roads_of(vehicle.id)
            arrive = model.now + int(roads.seconds[model.state.events["place"][2 * tour], place])
            self._open[tour] = (Visit(roads.places[place], arrive, arrive), *self._open[tour])
            self._retire(tour)
            moved.append(vehicle.id)
        if not moved:
            return {}
        self._roll(model.now)
        return {vehicle: self._visits_of(vehicle) for vehicle in (*moved, *self.publish())}

    def withdraw(self, booking: str) -> dict[str, Visits]:
        """Take a ride out. A fixed visit loses only its name. Returns the changed vehicles."""
        if (index := self.numbers.pop(booking, None)) is not None:
            self.model.withdraw(index)
        self._finished.discard(booking)
        vehicles = list(self.publish())
        for tour, visits in enumerate(self._fixed):
            if any(booking in visit.board for visit in visits):
                self._fixed[tour] = tuple(without_riders(visit, {booking}) for visit in visits)
                vehicles.append(self.model.duties[tour].vehicle.id)
        return {vehicle: self._visits_of(vehicle) for vehicle in vehicles}

    def _set_open(self, tour: int, visits: Visits) -> None:
        vehicle, fixed = self.model.duties[tour].vehicle, self._fixed[tour]
        place = fixed[-1].stop if fixed else vehicle.depot
        self._open[tour] = visits
        roads = self.model.network.roads_of(vehicle.id)
        self._next_set_off[tour] = next(set_off_times(roads, place, visits), NEVER)

    def publish(self) -> dict[str, Visits]:
        """Make the model's solution the plan. Returns the visits of each vehicle that changed."""
        model = self.model
        model.settle_transfers()
        shown, touched = self._shown_rows(), np.zeros(len(self._open), np.bool_)
        upkeep.choose_times(model.problem, model.state, model.journal, shown, touched)
        vehicles = {}
        for tour in np.flatnonzero(touched).tolist():
            visits = read_visits(model, tour, shown[model.order(tour), 0].tolist())
            if visits != self._open[tour]:
                self._set_open(tour, visits)
                vehicles[model.duties[tour].vehicle.id] = True
        return {vehicle: self._visits_of(vehicle) for vehicle in vehicles}

    def _shown_rows(self) -> NDArray[np.int32]:
        missing = 3 * len(self.model.state.events) - self._shown.size
        self._shown.extend(np.full(max(0, missing), NONE))
        return self._shown.array.reshape(-1, 3)

    def peek(self, ride: int) -> list[Leg]:
        """The legs that a new ride would get if the solution were published."""
        model = self.model
        model.settle_transfers()
        shown, touched = self._shown_rows().copy(), np.zeros(len(self._open), np.bool_)
        upkeep.choose_times(model.problem, model.state, model.journal, shown, touched)
        plan: dict[str, Visits] = defaultdict(tuple)
        for tour in sorted(set(model.events_of(ride)["tour"].tolist())):
            times = shown[model.order(tour), 0].tolist()
            plan[model.duties[tour].vehicle.id] += read_visits(model, tour, times)
        return legs_of(plan, model.rides[ride].booking.id)

    def pickup(self, ride: int) -> int:
        """When the ride's boarding starts in the published plan."""
        row = self.model.state.rides[ride]
        depart = self._shown.array[3 * row["first_event"]]
        return int(depart - self.model.network.rules.dwell_seconds - row["extra"])

    def plan(self) -> dict[str, Visits]:
        return {vehicle: self._visits_of(vehicle) for vehicle in self._tours_of}

    def _visits_of(self, vehicle: str) -> Visits:
        return sum((self._fixed[tour] + self._open[tour] for tour in self._tours_of[vehicle]), ())
