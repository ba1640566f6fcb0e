"""A service day in the flat arrays that search and SCIP work on."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Promise, Ride
from app.domain.network import Network
from app.domain.rules import Objective
from app.domain.shift import Duty
from app.planning.encoding import NEAR_VEHICLES, Encoding
from app.planning.growing_array import GrowingArray
from app.planning.routes.tree import Journey, RouteTree
from app.planning.search import arrays, upkeep
from app.planning.search.arrays import BOARD, NEVER, NONE, Records, State


class Score(NamedTuple):
    """Lower is better, field by field."""

    missing: int  # promised rides that are not served
    unserved: int
    cost: float


def _max_transfers(promise: Promise) -> int:
    return NEVER if promise.transfer_limit is None else promise.transfer_limit


class Model:
    """Holds one solution, and the names behind its numbers."""

    def __init__(
        self, network: Network, duties: Sequence[Duty], pinned: Collection[str] = ()
    ) -> None:
        """`pinned` are the vehicles to which some ride is pinned."""
        self.network, self.pinned = network, frozenset(pinned)
        self._encoding = encoding = Encoding(network, duties, pinned)
        self.line_index, self.real_line = encoding.line_index, encoding.real_line
        self.duties, self.duties_by_line = encoding.duties, encoding.duties_by_line
        self.rides: list[Ride] = []
        self.trees: list[RouteTree] = []
        self.now = -NEVER
        self._tree_rows: dict[RouteTree, tuple[int, int, float]] = {}
        self._direct_costs = GrowingArray(np.float64)
        self._legs, self._journeys = GrowingArray(arrays.LEG), GrowingArray(arrays.JOURNEY)
        self._steps = GrowingArray(np.int32)
        self._events, self._rides = GrowingArray(arrays.EVENT), GrowingArray(arrays.RIDE)
        self._fleet = encoding.problem()
        self._tour_ends = encoding.tour_ends()
        self._events.extend(self._tour_ends)
        self.journal = arrays.new_journal(self._events.size)
        self.scratch = arrays.new_scratch(len(self.duties))
        self._take_views()
        for tour in range(len(self.duties)):
            self.link(tour, [])
        self.reset_times()

    def _take_views(self) -> None:
        self.problem = self._fleet._replace(
            legs=self._legs.array, journeys=self._journeys.array, steps=self._steps.array
        )
        self.state = State(self._events.array, self._rides.array)
        if len(self.journal.stamps) < self._events.size:
            self.journal = arrays.new_journal(2 * self._events.size)

    def _encode_tree(self, tree: RouteTree) -> tuple[int, int, float]:
        """Returns the tree's first journey, its first leg, and the cost of its fastest journey."""
        first_leg = self._legs.extend(self._encoding.leg_rows(tree))
        number = {leg: first_leg + index for index, leg in enumerate(tree.slack)}
        journeys = [
            (self._steps.extend([number[leg] for leg in journey]), len(journey))
            for journey in tree.journeys
        ]
        cost = self._encoding.direct_cost(tree.journeys[0])
        return self._journeys.extend(journeys), first_leg, cost

    def add_rides(self, rides: Sequence[tuple[Ride, RouteTree]]) -> NDArray[np.int32]:
        """Add rides, unserved and not required. Returns their numbers."""
        rows, event_count, rules = [], 0, self.network.rules
        per_transfer = rules.prices.transfer if rules.objective is Objective.PRICE else 0
        for ride, tree in rides:
            if tree not in self._tree_rows:
                self._tree_rows[tree] = self._encode_tree(tree)
            first_journey, first_leg, _ = self._tree_rows[tree]
            extra = ride.booking.extra_dwell(rules)
            routes = (first_journey, len(tree.journeys), first_leg, len(tree.slack))
            progress = (first_journey, 0, 0, 0)
            rows.append((
                0.0, per_transfer * ride.booking.party.people,
                self._events.size + event_count, *routes, *progress,
                *self._bounds(ride.promise, extra), *ride.booking.load, extra,
                _max_transfers(ride.promise),
            ))  # fmt: skip
            event_count += 2 * max(map(len, tree.journeys))
            self.rides.append(ride)
            self.trees.append(tree)
        events = np.zeros(event_count, arrays.EVENT)
        events["tour"] = NONE
        self._events.extend(events)
        self._direct_costs.extend([self._tree_rows[tree][2] for _, tree in rides])
        first = self._rides.extend(rows)
        self._take_views()
        return np.arange(first, first + len(rides), dtype=np.int32)

    def _bounds(self, promise: Promise, extra: int) -> tuple[int, int, int, int]:
        dwell = self.network.rules.dwell_seconds
        return (
            promise.earliest_pickup + dwell + extra,
            promise.latest_pickup + dwell + extra,
            promise.latest_arrival + dwell,
            promise.longest_ride - extra,
        )

    def drop_last_ride(self) -> None:
        """Forget the ride that was added last. It must be unserved."""
        self._events.size = int(self.state.rides["first_event"][-1])
        self._rides.size -= 1
        self._direct_costs.size -= 1
        del self.rides[-1], self.trees[-1]
        self.scratch.cursors[:] = np.arange(0, 2 * len(self.duties), 2)
        self._take_views()

    def set_promise(self, index: int, promise: Promise) -> None:
        """Change the bounds within which a ride is inserted from now on."""
        self.rides[index] = Ride(self.rides[index].booking, promise)
        ride = self.state.rides[index]
        bounds = self._bounds(promise, int(ride["extra"]))
        ride["opens"], ride["closes"], ride["deadline"], ride["limit"] = bounds
        ride["max_transfers"] = _max_transfers(promise)

    def events_of(self, index: int) -> Records:
        """A view of the events of a ride's present journey."""
        ride = self.state.rides[index]
        first, size = ride["first_event"], self.problem.journeys["size"][ride["journey"]]
        return self.state.events[first : first + 2 * size]

    def journey_of(self, index: int) -> Journey:
        rides = self.state.rides
        return self.trees[index].journeys[rides["journey"][index] - rides["first_journey"][index]]

    def restart(self, tour: int) -> None:
        """Put a tour's vehicle back at its depot, before its duty. The tour must then be linked."""
        self.state.events[2 * tour] = self._tour_ends[2 * tour]

    def withdraw(self, index: int) -> None:
        """Take a ride out, even from a vehicle. Its row stays, like that of a past ride."""
        ride, own, events = self.state.rides[index], self.events_of(index), self.state.events
        for board, alight in own["tour"].reshape(-1, 2).tolist():
            if board == NONE and alight != NONE:
                for places in ("seats", "wheelchairs"):
                    events[places][2 * alight] -= ride[places]
        for tour in set(own["tour"].tolist()) - {NONE}:
            order = self.order(tour)
            self.link(tour, order[events["ride"][order] != index].tolist())
        own["tour"] = own["next"] = own["prev"] = own["link"] = NONE
        own["latest"], ride["locked"] = own["earliest"], len(own) // 2
        ride["served"] = 1  # or a search would try to serve it
        feasible = self.reset_times()
        assert feasible

    def tighten(self, index: int, promise: Promise) -> None:
        """Give a served ride that has not begun a narrower promise, which its plan meets."""
        self.set_promise(index, promise)
        ride = self.state.rides[index]
        events = self.events_of(index)
        events["opens"] = np.maximum(events["opens"], ride["opens"])
        events["closes"] = np.minimum(events["closes"], ride["deadline"])
        events["closes"][0] = min(events["closes"][0], ride["closes"])
        feasible = self.reset_times()
        assert feasible

    def insert(self, rides: NDArray[np.int32]) -> None:
        upkeep.insert_each(self.problem, self.state, self.journal, self.scratch, rides)

    def stage(self, rides: Sequence[int], journeys: Sequence[int]) -> None:
        """Count rides as served on these journeys. Their open events must then be linked."""
        numbers = np.array(rides, np.int32)
        self.state.rides["journey"][numbers] = journeys
        self.state.rides["served"][numbers] = 1
        upkeep.stage_each(self.problem, self.state, self.journal, numbers)

    def link(self, tour: int, order: Sequence[int]) -> None:
        upkeep.link_tour(self.problem, self.state, tour, np.array(order, np.int32))

    def order(self, tour: int) -> NDArray[np.int32]:
        """The open events of a tour."""
        buffer = self.journal.queue
        return buffer[: upkeep.read_tour(self.state.events, tour, buffer)].copy()

    def reset_times(self) -> bool:
        """False when the linked tours cannot keep every rule."""
        return upkeep.reset_times(self.problem, self.state.events, self.journal, self.now)

    def transfers(self) -> NDArray[np.int32]:
        """The transfers of each ride. Staying seated is none."""
        transfers = np.empty(len(self.rides), np.int32)
        upkeep.read_transfers(self.problem, self.state, transfers)
        return transfers

    def settle_transfers(self) -> None:
        """Prepare the solution to be published: a rider stays seated wherever that is possible.

        Under the rule of no new transfers, a served ride may from now on have only those it has.
        """
        if self.network.shared and upkeep.seat_riders(self.problem, self.state):
            self.reset_times()
        rides = self.state.rides
        if self.network.rules.no_new_transfers:
            np.copyto(rides["max_transfers"], self.transfers(), where=rides["served"] == 1)

    def tours_on(self, line: int) -> list[int]:
        """The tours that may serve a line."""
        first, count = self.problem.lines[["first_tour", "tour_count"]][line].tolist()
        tours: list[int] = self.problem.line_tours[first : first + count].tolist()
        return tours

    def score(self) -> Score:
        out = self.state.rides["served"] == 0
        missing = np.count_nonzero(self.state.rides["required"][out])
        cost = upkeep.total_cost(self.problem, self.state.events)
        if self.network.rules.objective is Objective.PRICE:
            cost += self._open_transfer_cost()
        return Score(int(missing), int(np.count_nonzero(out)), cost)

    def _open_transfer_cost(self) -> float:
        events, rides = self.state
        changing = (events["kind"] == BOARD) & (events["tour"] != NONE) & (events["seated"] == 0)
        changing[rides["first_event"]] = False
        return float(rides["transfer_cost"][events["ride"][changing]].sum())

    def typical_cost(self, rides: NDArray[np.int32]) -> float:
        return max(1e-3, float(self._direct_costs.array[rides].mean()))

    def pool(
        self, opens: int = -NEVER, closes: int = NEVER, lines: Collection[int] | None = None
    ) -> NDArray[np.int32]:
        """Rides with an open leg that overlap a period, and every unserved one, in order of time.

        With `lines`, only rides whose journey starts or ends on one of them.
        """
        rides, problem = self.state.rides, self.problem
        journeys = problem.journeys[rides["journey"]]
        chosen = (rides["locked"] < journeys["size"]) & (rides["opens"] <= closes)
        chosen &= rides["deadline"] >= opens
        if lines is not None:
            wanted = np.zeros(len(problem.lines), np.bool_)
            wanted[list(lines)] = True
            ends = np.stack([journeys["first_step"], journeys["first_step"] + journeys["size"] - 1])
            chosen &= wanted[problem.legs["line"][problem.steps[ends]]].any(axis=0)
        numbers = np.flatnonzero(chosen | (rides["served"] == 0))
        return numbers[np.argsort(rides["opens"][numbers], kind="stable")].astype(np.int32)

    def related_lines(self, ride: int) -> set[int]:
        """The lines whose rides compete with this one for vehicles.

        Those are the lines that it could use, and all others of a small shared fleet.
        """
        lines = self.lines_of(ride)
        if self.network.shared:
            tours = {tour for line in lines for tour in self.tours_on(line)}
            vehicles = {self.duties[tour].vehicle.id: self.duties[tour].vehicle for tour in tours}
            if len(vehicles) <= NEAR_VEHICLES:
                return {self.line_index[line] for v in vehicles.values() for line in v.served_lines}
        return lines

    def lines_of(self, ride: int) -> set[int]:
        """Every line that the ride could use."""
        return {self.line_index[leg.line] for leg in self.trees[ride].slack}
