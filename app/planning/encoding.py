"""Numbers a network's lines, places and duties, and writes them as the rows that search reads."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from app.domain.network import Network, Roads
from app.domain.rates import Rates
from app.domain.rules import Objective
from app.domain.shift import Duty, Vehicle
from app.domain.times import HOUR
from app.planning.routes.router import roads_along
from app.planning.routes.tree import Journey, RouteTree
from app.planning.search import arrays
from app.planning.search.arrays import END, NEVER, NONE, START, Problem, Records

NEAR_VEHICLES = 12  # of a larger shared fleet, search mostly offers a leg to about so many
VEHICLES_PER_SAMPLE = 3


class Encoding:
    """A tour's number is its place in `duties`. `pinned` are the vehicles with a pinned ride."""

    def __init__(self, network: Network, duties: Sequence[Duty], pinned: Collection[str]) -> None:
        self._network, self._pinned = network, pinned
        self.line_index = {line: index for index, line in enumerate(network.lines)}
        self.duties = sorted(duties, key=lambda duty: self.line_index[duty.vehicle.line])
        self._vehicle_index = {vehicle: index for index, vehicle in enumerate(network.vehicles)}
        self._tours_by_line: dict[str, list[int]] = defaultdict(list)
        for tour, duty in enumerate(self.duties):
            for line in duty.vehicle.served_lines:
                self._tours_by_line[line].append(tour)
        self.duties_by_line: dict[str, list[Duty]] = defaultdict(list)
        self._vehicles_by_line: dict[str, int] = {}
        for line in network.lines:
            own = self.duties_by_line[line] = [self.duties[t] for t in self._tours_by_line[line]]
            self._vehicles_by_line[line] = len({d.vehicle.id for d in own if d.vehicle.shared})
        self._priced = network.rules.objective is Objective.PRICE
        # With prices, each line has a copy of its row for each of its vehicles' rates.
        tariffs = dict.fromkeys(self._tariff(d.vehicle) for d in self.duties if self._priced)
        self._tariffs = {tariff: row for row, tariff in enumerate(tariffs, len(network.lines))}
        copied = [self.line_index[line] for line, _ in self._tariffs]
        self.real_line = np.array([*self.line_index.values(), *copied])
        self._reach: dict[tuple[str, int], int] = {}

    def _tariff(self, vehicle: Vehicle) -> tuple[str, Rates]:
        return vehicle.line, self._network.rates_of(vehicle.id)

    def _roads(self, line: str) -> Roads:
        return roads_along(self._network, line)

    def problem(self) -> Problem:
        """The problem without any legs or journeys."""
        network = self._network
        tables = [network.roads] if network.shared else list(network.lines.values())
        seconds, costs = _flat([t.seconds for t in tables]), _flat([t.km for t in tables])
        line_tours = [tour for line in network.lines for tour in self._tours_by_line[line]]
        return Problem(
            lines=self._line_rows(),
            tours=self._tour_rows(),
            legs=np.zeros(0, arrays.LEG),
            journeys=np.zeros(0, arrays.JOURNEY),
            steps=np.zeros(0, np.int32),
            seconds=seconds,
            costs=seconds / 60 if network.rules.objective is Objective.LOAD_TIME else costs,
            line_tours=np.array(line_tours, np.int32),
        )

    def _line_rows(self) -> Records:
        network, rules = self._network, self._network.rules
        lines = network.lines.values()
        rows = np.zeros(len(lines), arrays.LINE)
        rows["size"] = [len(self._roads(line.id).places) for line in lines]
        rows["ring"] = [len(line.stops) * (1 if line.circular else 2) for line in lines]
        rows["tour_count"] = [len(self._tours_by_line[line.id]) for line in lines]
        rows["first_tour"] = rows["tour_count"].cumsum() - rows["tour_count"]
        if not network.shared:
            rows["matrix"] = (rows["size"] ** 2).cumsum() - rows["size"] ** 2
        shared = np.array(list(self._vehicles_by_line.values()))
        rows["samples"] = np.maximum(1, shared // VEHICLES_PER_SAMPLE)
        rows["dwell"] = rules.dwell_seconds
        rows["load_weight"] = rules.objective is Objective.LOAD_TIME
        rows = rows[self.real_line]
        for (_, rates), number in self._tariffs.items():
            row = rows[number]
            row["priced"], row["per_run"] = 1, rates.per_run
            row["per_empty_km"], row["per_loaded_km"] = rates.per_empty_km, rates.per_loaded_km
            row["per_second"] = rates.per_hour / HOUR
            row["per_rider_second"] = rules.prices.passenger_minute / 60
        return rows

    def _tour_rows(self) -> Records:
        fleets: dict[object, int] = {}
        groups: dict[object, int] = {}
        rows = []
        for vehicle, _, end in self.duties:
            tariff = self._tariff(vehicle) if self._priced else None
            pin = vehicle.id if vehicle.id in self._pinned else None
            alike = frozenset(vehicle.served_lines), vehicle.capacity, tariff and tariff[1], pin
            fleet = fleets.setdefault(alike, len(fleets))
            group = groups.setdefault((fleet, vehicle.depot, end), len(groups))
            line = self._tariffs[tariff] if tariff else self.line_index[vehicle.line]
            number = self._vehicle_index[vehicle.id]
            rows.append((line, *vehicle.capacity, group, fleet, number, vehicle.shared))
        return np.array(rows, arrays.TOUR)

    def tour_ends(self) -> Records:
        """The start event and the end event of each tour."""
        ends = np.zeros(2 * len(self.duties), arrays.EVENT)
        for name in ("next", "prev", "link", "ride"):
            ends[name] = NONE
        for tour, (vehicle, start, end) in enumerate(self.duties):
            pair = ends[2 * tour : 2 * tour + 2]
            pair["kind"], pair["tour"] = (START, END), tour
            pair["opens"], pair["closes"] = start, end
            pair["place"] = self._roads(vehicle.line).position[vehicle.depot]
        return ends

    def leg_rows(self, tree: RouteTree) -> Sequence[tuple[int, ...]]:
        network, rows = self._network, []
        pinned = network.vehicles[tree.pinned] if tree.pinned else None
        for leg, slack in tree.slack.items():
            position, place = network.lines[leg.line].position, self._roads(leg.line).position
            change = network.stops[leg.destination].transfer_seconds - network.rules.dwell_seconds
            vehicle, reach = NONE, self._reach_from(leg.line, place[leg.origin])
            if pinned and pinned.serves(leg.line):
                vehicle, reach = self._vehicle_index[pinned.id], NEVER
            rows.append((
                self.line_index[leg.line], position[leg.origin], position[leg.destination],
                leg.direction, *slack, change + tree.buffer,
                place[leg.origin], place[leg.destination], *leg.window, vehicle, reach,
            ))  # fmt: skip
        return rows

    def _reach_from(self, line: str, place: int) -> int:
        """The seconds within which `NEAR_VEHICLES` would be, if the fleet were spread evenly."""
        if (vehicles := self._vehicles_by_line[line]) <= NEAR_VEHICLES:
            return NEVER
        if (line, place) not in self._reach:
            seconds = np.sort(self._network.roads.seconds[:, place])
            self._reach[line, place] = int(seconds[len(seconds) * NEAR_VEHICLES // vehicles])
        return self._reach[line, place]

    def direct_cost(self, journey: Journey) -> float:
        """What it costs to carry one person on a journey, with no empty drives."""
        rules, cost = self._network.rules, 0.0
        for leg in journey:
            roads = self._roads(leg.line)
            km = roads.drive_km(leg.origin, leg.destination)
            seconds = roads.drive_seconds(leg.origin, leg.destination)
            if self._priced:
                cost += self._least_price(km, seconds + rules.dwell_seconds)
            else:
                cost += seconds / 30 if rules.objective is Objective.LOAD_TIME else km
        return cost

    def _least_price(self, km: float, seconds: int) -> float:
        prices = (
            rates.per_run + km * rates.per_loaded_km + seconds * rates.per_hour / HOUR
            for rates in {rates for _, rates in self._tariffs}
        )
        return min(prices, default=0) + seconds * self._network.rules.prices.passenger_minute / 60


def _flat(tables: Sequence[Records]) -> Records:
    """One table is not copied, as that of a whole network is large."""
    return tables[0].ravel() if len(tables) == 1 else np.concatenate([t.ravel() for t in tables])
