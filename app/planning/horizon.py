"""The rolling horizon: keeps a published plan and its model in step as the day goes by."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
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
    vehicles_carrying,
    without_riders,
)
from app.domain.shift import Duty
from app.planning import outdated
from app.planning.anticipation import Demand, waiting_moves
from app.planning.growing_array import GrowingArray
from app.planning.model import Model
from app.planning.outdated import TourPlan
from app.planning.routes.printed_promises import with_windows
from app.planning.routes.promises import tree_for
from app.planning.routes.router import Router
from app.planning.routes.tree import Journey, RouteTree
from app.planning.search import upkeep
from app.planning.search.arrays import NEVER, NONE
from app.planning.visits import event_order, planned_journeys, read_visits

MAX_IDLE_ROWS = 200  # of withdrawn rides, beyond one for each ride that the model holds

Waiting = Mapping[str, tuple[Ride, RouteTree]]


def _pins(conditions: Conditions) -> set[str]:
    return {state.pinned for state in conditions.rides.values() if state.pinned}


def _start(conditions: Conditions, vehicle: str) -> tuple[int, int | None]:
    """What, beside its visits and the clock, says where a vehicle's open tour begins."""
    state = conditions.of_vehicle(vehicle)
    return state.fixed, state.free_from


def _going_on(tours: Mapping[int, TourPlan]) -> set[str]:
    return {rider for own in tours.values() for visit in own.open for rider in visit.alight}


class Horizon:
    """A visit is fixed, and leaves the model, once its vehicle has set off for it."""

    def __init__(
        self, router: Router, duties: Sequence[Duty], conditions: Conditions = UNDISTURBED
    ) -> None:
        self.router = router
        self.model = Model(router.network, duties, _pins(conditions))
        self.numbers: dict[str, int] = {}  # of the served rides in the model
        self.conditions = conditions
        self._tours_of: dict[str, list[int]] = defaultdict(list)
        for tour, duty in enumerate(self.model.duties):
            self._tours_of[duty.vehicle.id].append(tour)
        self._fixed: list[Visits] = [() for _ in duties]
        self._open: list[Visits] = [() for _ in duties]
        self._next_set_off = np.full(len(duties), NEVER)
        self._shown = GrowingArray(np.int32)

    def load(
        self,
        plan: Plan,
        rides: Mapping[str, Ride],
        now: int,
        waiting: Waiting | None = None,
    ) -> None:
        """Take over a valid plan. Rides that are over by `now` never enter the model.

        `waiting` rides enter it unserved, with the legs that the plan has for them locked. Every
        journey of their trees must start with those legs.
        """
        tours = self._split(plan, self._tours_of, now)
        self._take_over(plan, tours, rides, waiting or {})
        self._roll(now)

    def catch_up(
        self,
        plan: Plan,
        rides: Mapping[str, Ride],
        conditions: Conditions,
        now: int,
        waiting: Waiting | None = None,
    ) -> bool:
        """Like `load`, for a horizon that holds an earlier state of the day on the same duties.

        It costs only what differs, and what it has fixed by the clock stays fixed. False leaves
        this horizon unusable, and asks for a new one.
        """
        model, before, waiting = self.model, self.conditions, waiting or {}
        self.conditions, now = conditions, max(now, model.now)
        is_cluttered = len(model.rides) > 2 * len(self.numbers) + MAX_IDLE_ROWS
        is_for_these = conditions.closures == before.closures and _pins(conditions) <= model.pinned
        if is_cluttered or not is_for_these:
            return False
        restarted = {v for v in self._tours_of if _start(before, v) != _start(conditions, v)}
        tours = self._split(plan, restarted.union(self.differing(plan)), now)
        stale = {*waiting, *outdated.by_their_terms(model, self.numbers, rides, conditions)}
        is_disturbed = conditions != before
        for tour, new in tours.items():
            old = TourPlan(self._fixed[tour], self._open[tour])
            stale.update(outdated.by_their_visits(model, self.numbers, tour, old, new))
            if is_disturbed:
                stale.update(outdated.by_a_delay(model, old, new))
        for booking in sorted(stale & self.numbers.keys()):
            model.withdraw(self.numbers.pop(booking))
        # A ride that enters the model needs all its tours linked again.
        stale |= _going_on(tours) - self.numbers.keys()
        if not stale and not tours:
            return self._try_roll(now) if now > model.now else True
        tours |= self._split(plan, vehicles_carrying(plan, stale & rides.keys()), now)
        if not _going_on(tours) <= rides.keys():
            return False
        self._take_over(plan, tours, rides, waiting)
        return self._try_roll(now)

    def _split(self, plan: Plan, vehicles: Iterable[str], now: int) -> dict[int, TourPlan]:
        """Divide the visits of these vehicles by tour, and into those under way and the rest."""
        network, found = self.model.network, {}
        for vehicle in vehicles:
            roads, depot = network.roads_of(vehicle), network.vehicles[vehicle].depot
            held, tours = self.conditions.of_vehicle(vehicle).fixed, self._tours_of[vehicle]
            duties = [self.model.duties[tour] for tour in tours]
            for tour, visits in zip(
                tours, split_by_duty(plan.get(vehicle, ()), duties), strict=True
            ):
                count = min(held, len(visits))
                held -= count
                later = list(set_off_times(roads, depot, visits))[count:]
                count += len(list(takewhile(lambda time: time < now, later)))
                found[tour] = TourPlan(visits[:count], visits[count:])
        return dict(sorted(found.items()))

    def _take_over(
        self, plan: Plan, tours: Mapping[int, TourPlan], rides: Mapping[str, Ride], waiting: Waiting
    ) -> None:
        """Give the model the rides on these tours that it lacks, and link the tours anew."""
        model = self.model
        if (entering := _going_on(tours) - self.numbers.keys() - waiting.keys()) or waiting:
            duties = [model.duties[tour] for tour in tours]
            journeys = planned_journeys(model.network, duties, [t.visits for t in tours.values()])
            involved = {duty.vehicle.id: plan.get(duty.vehicle.id, ()) for duty in duties}
            printed = model.network.printed
            legs = legs_by_booking(involved) if waiting or self._buffer or printed else {}
            for id_ in entering if printed else ():
                journeys[id_] = with_windows(model.network, rides[id_], journeys[id_], legs[id_])
            planned = {
                id_: self._with_tree(
                    self.conditions.working(ride), journeys[id_], legs.get(id_, [])
                )
                for id_, ride in rides.items()
                if id_ in entering
            }
            offsets = [tree.journeys.index(journeys[id_]) for id_, (_, tree) in planned.items()]
            self._stage(planned | dict(waiting), offsets + [0] * len(waiting))
            for id_ in waiting:
                self._leave_waiting(self.numbers[id_], legs.get(id_, []))
        for tour, own in tours.items():
            self._replay(tour, own)
        self._keep_transfers()

    def _replay(self, tour: int, own: TourPlan) -> None:
        """Link a tour from its depot on, and fix the visits that are under way."""
        model = self.model
        model.restart(tour)
        model.link(tour, event_order(model, own.visits, self.numbers))
        for visit in own.fixed:
            self._retire_events(tour, visit)
        self._fixed[tour] = own.fixed
        self._set_open(tour, own.open)
        free_from = self.conditions.of_vehicle(model.duties[tour].vehicle.id).free_from
        if free_from is not None:
            start = model.state.events[2 * tour]
            start["opens"] = max(start["opens"], free_from)
        self._shown_rows()[2 * tour] = NONE  # so that the next `publish` reads it

    def _keep_transfers(self) -> None:
        """Limit the transfers of rides that were taken over, to no fewer than the plan has."""
        rides, transfers = self.model.state.rides, self.model.transfers()
        if self.model.network.rules.no_new_transfers:
            rides["max_transfers"][rides["served"] == 1] = 0
        rides["max_transfers"] = np.maximum(rides["max_transfers"], transfers)

    @property
    def _buffer(self) -> int:
        return self.model.network.rules.transfer_buffer_seconds

    def _with_tree(self, ride: Ride, journey: Journey, legs: list[Leg]) -> tuple[Ride, RouteTree]:
        """A tree that allows what is planned, though delays or edits would now rule it out."""
        network, conditions = self.model.network, self.conditions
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

    def _stage(self, rides: Waiting, offsets: list[int]) -> None:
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
        return [own for own in self._tours_of if plan.get(own, ()) != self._visits_of(own)]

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
        visit = self._open[tour][0]
        self._retire_events(tour, visit)
        self._fixed[tour] += (visit,)
        self._set_open(tour, self._open[tour][1:])

    def _retire_events(self, tour: int, visit: Visit) -> None:
        model = self.model
        count = sum(rider in self.numbers for rider in visit.alight + visit.board)
        place = model.network.roads_of(model.duties[tour].vehicle.id).position[visit.stop]
        upkeep.retire_visit(
            model.problem, model.state, tour, count, place, visit.arrive, visit.depart
        )
        start = model.state.events[2 * tour]
        if start["seats"] + start["wheelchairs"]:
            line = list(model.network.lines.values())[start["line"]]
            start["position"] = line.position[visit.stop]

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
            model, demand, self._next_set_off, self.conditions.closures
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
