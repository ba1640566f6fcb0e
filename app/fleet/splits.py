"""Plans a demand with a chosen number of vehicles on each line."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import zip_longest

from app.domain.booking import Booking
from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.domain.plan import driven_km
from app.domain.shift import Vehicle
from app.planning.budget import Deadline, Effort, Method
from app.planning.offline import Solution, solve
from app.planning.routes.router import Router

Split = tuple[int, ...]  # vehicles on each of the judge's lines
Demand = Mapping[date, Sequence[Booking]]

ALL_LINES = ("all",)  # the one entry in the split of a shared fleet


@dataclass(frozen=True)
class Trial:
    split: Split
    accepted: int
    km: float  # per day

    @property
    def vehicles(self) -> int:
        return sum(self.split)


class SplitJudge:
    """A line's vehicles are copies of its own, those with the longest hours first.

    A line that has none gets copies of the network's busiest vehicle, based at its first stop.
    Shared vehicles are tied to their home lines, and each line then starts with at least one.
    """

    def __init__(self, network: Network, demand: Demand, seed: int = 0) -> None:
        self.demand, self.seed = demand, seed
        self.bookings = sum(map(len, demand.values()))
        self.iterations = 0  # spent so far
        self._network = network
        working = _by_hours(network, demand)
        if not working:
            raise InvalidInputError("date", f"no vehicle has a shift on {min(demand)}")
        working = [replace(vehicle, lines=()) for vehicle in working]
        staffed = {vehicle.line for vehicle in network.vehicles.values() if not vehicle.shared}
        own = {line: [v for v in working if v.line == line] for line in network.lines}
        self._models = {
            line.id: own[line.id] or [replace(working[0], line=line.id, depot=line.stops[0])]
            for line in network.lines.values()
            if own[line.id] or line.id not in staffed
        }
        self.lines = tuple(self._models)
        self.present = tuple(max(len(own[line]), network.shared) for line in self.lines)

    def network_with(self, split: Split) -> Network:
        vehicles = [
            replace(models[number % len(models)], id=f"{line}/{number + 1}")
            for (line, models), count in zip(self._models.items(), split, strict=True)
            for number in range(count)
        ]
        return replace(self._network, vehicles={vehicle.id: vehicle for vehicle in vehicles})

    def solve_day(
        self,
        split: Split,
        day: date,
        iterations: int,
        deadline: Deadline,
        tell: Callable[[], None] = lambda: None,
    ) -> Solution:
        tell()
        # The router sees every line, or dropping one would loosen the ride limits of its riders.
        router = Router(self.network_with(tuple(max(1, count) for count in split)))
        duties = self.network_with(split).duties(day)
        effort = Effort(Method.SEARCH, self.seed, iterations=iterations)
        solution = solve(router, duties, self.demand[day], deadline, effort, lambda _: tell())
        self.iterations += solution.iterations
        return solution

    def plan(
        self, split: Split, iterations: int, deadline: Deadline, tell: Callable[[], None]
    ) -> Trial:
        network, accepted, km = self.network_with(split), 0, 0.0
        for day in self.demand:
            if duties := network.duties(day):
                solution = self.solve_day(split, day, iterations, deadline, tell)
                accepted += len(solution.rides)
                km += driven_km(network, duties, solution.plan)
        return Trial(split, accepted, km / len(self.demand))


class SharedJudge(SplitJudge):
    """Its split is one number: so many vehicles that serve all lines.

    They are copies of the network's own, taken from its home lines in turn, longest hours first.
    """

    def __init__(
        self, network: Network, demand: Demand, seed: int = 0, *, keep_lines: bool = False
    ) -> None:
        """With `keep_lines`, each serves only the lines that it serves today."""
        super().__init__(network, demand, seed)
        by_home: dict[str, list[Vehicle]] = defaultdict(list)
        for vehicle in _by_hours(network, demand):
            every = vehicle.lines if keep_lines else tuple(network.lines)
            by_home[vehicle.line].append(replace(vehicle, lines=every))
        in_turn = [one for turn in zip_longest(*by_home.values()) for one in turn if one]
        self._models = dict.fromkeys(ALL_LINES, in_turn)
        self.lines, self.present = ALL_LINES, (len(in_turn),)


def _by_hours(network: Network, demand: Demand) -> list[Vehicle]:
    seconds: dict[str, int] = {}
    for day in demand:
        for vehicle, start, end in network.duties(day):
            seconds[vehicle.id] = seconds.get(vehicle.id, 0) + end - start
    return [network.vehicles[name] for name in sorted(seconds, key=lambda name: -seconds[name])]
