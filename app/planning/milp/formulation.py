"""The location-augmented event-based MILP (Barth et al., section 2.4; Körner, chapter 4)."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from enum import Enum, auto
from typing import Any, TypeAlias

import pyscipopt
from pyscipopt import quicksum

from app.planning.milp.graph import Arc, Graph
from app.planning.milp.seating import Seating
from app.planning.milp.window import Action, Job, Route, Rule, Window
from app.planning.search.arrays import BOARD

Variable: TypeAlias = Any


class Served(Enum):
    """How many rides a solution serves, beside the present one."""

    NO_FEWER = auto()
    MORE = auto()
    AS_MANY = auto()


class Formulation:
    """Times are in minutes from the window's start, which keeps the coefficients near one."""

    def __init__(self, window: Window, graph: Graph, served: Served = Served.NO_FEWER) -> None:
        self.window, self.graph = window, graph
        self.scip = scip = pyscipopt.Model()
        scip.hideOutput()
        self.vehicles = Counter((*graph.sources.values(), *graph.sinks.values()))
        self.driven: dict[Arc, Variable] = {arc: self._arc_variable(arc) for arc in graph.arcs}
        self.arcs_into: dict[Action, list[Arc]] = defaultdict(list)
        self.arcs_from: dict[Action, list[Arc]] = defaultdict(list)
        for node in graph.nodes:
            self.arcs_into[node.action] += node.incoming
            self.arcs_from[node.action] += node.outgoing
        self.origin = min((action.opens for action in self.arcs_into), default=0)
        self.time: dict[Action, Variable] = {
            action: scip.addVar(lb=self.minutes(action.opens), ub=self.minutes(action.closes))
            for action in self.arcs_into
        }
        self.taken: dict[Route, Variable] = {}
        self.penalty = self._most_cost() + 1
        self._choose_routes(served)
        self.seatings: list[Seating] = []
        for job in window.jobs:
            self._count_transfers(job)
        self._conserve_flow()
        self._order_in_vehicles()
        self._order_in_rides()
        self._lift_bounds()

    def _arc_variable(self, arc: Arc) -> Variable:
        most = min(self.vehicles[arc.tail], self.vehicles[arc.head])  # several may stay idle
        return self.scip.addVar(vtype="I" if most > 1 else "B", ub=max(1, most), obj=arc.cost)

    def minutes(self, time: int) -> float:
        return (time - self.origin) / 60

    def flow(self, arcs: Iterable[Arc]) -> Variable:
        return quicksum(self.driven[arc] for arc in arcs)

    def _most_cost(self) -> float:
        """More than any solution costs, so that one more ride outweighs any saving."""
        dearest = {action: max(a.cost for a in arcs) for action, arcs in self.arcs_into.items()}
        routes = (
            [
                sum(dearest.get(step.action, 0) for step in route.steps)
                + job.transfer_cost * route.transfers
                for route in job.routes
            ]
            for job in self.window.jobs
        )
        homeward = (max(a.cost for a in sink.incoming) for sink in self.graph.sinks.values())
        return sum(max(costs, default=0) for costs in routes) + sum(homeward)

    def _choose_routes(self, served: Served) -> None:
        """(4.1j) and (4.1c), the latter as an equality so that no phantom leg is driven."""
        jobs = self.window.jobs
        # With every ride served already, the penalty would only blur the gap.
        all_served = all(job.current or job.required for job in jobs)
        users = defaultdict(list)
        for job in jobs:
            required = job.required or all_served
            penalty = 0 if required or served is Served.AS_MANY else self.penalty
            routes = [r for r in job.routes if all(step.action in self.time for step in r.steps)]
            for route in routes:
                cost = job.transfer_cost * route.transfers - penalty
                self.taken[route] = self.scip.addVar(vtype="B", obj=cost)
                for step in route.steps:
                    users[step.action].append(self.taken[route])
            accepted = quicksum(self.taken[route] for route in routes)
            self.scip.addCons(accepted == 1 if required else accepted <= 1)
            self.scip.addObjoffset(penalty)
        for action, arcs in self.arcs_into.items():
            self.scip.addCons(self.flow(arcs) == quicksum(users[action]))
        count, present = quicksum(self.taken.values()), sum(bool(job.current) for job in jobs)
        if served is Served.MORE:
            self.scip.addCons(count >= present + 1)
        elif not all_served:
            self.scip.addCons(count == present if served is Served.AS_MANY else count >= present)

    def _count_transfers(self, job: Job) -> None:
        """A change takes its time, and counts towards the limit, unless the rider stays seated."""
        routes = [route for route in job.routes if route in self.taken]
        users = defaultdict(list)
        for route in routes:
            for change in route.changes:
                users[change].append(self.taken[route])
        spared = []
        for change, taken in users.items():
            seating = Seating(self.scip, change, job.transfer_cost, self.driven, self.arcs_from)
            self.seatings.append(seating)
            spared.append(seating.seated)
            self.scip.addCons(seating.seated <= quicksum(taken))
            if change.lag > 0:
                self._require(change, [*taken, -seating.seated])
        if any(route.transfers > job.max_transfers for route in routes):
            transfers = quicksum(route.transfers * self.taken[route] for route in routes)
            self.scip.addCons(transfers - quicksum(spared) <= job.max_transfers)

    def _conserve_flow(self) -> None:
        """(4.1b) and (4.1d)"""
        for node in self.graph.nodes:
            self.scip.addCons(self.flow(node.incoming) == self.flow(node.outgoing))
        for end, vehicles in self.vehicles.items():
            self.scip.addCons(self.flow(end.outgoing + end.incoming) == vehicles)

    def _require(self, rule: Rule, switches: list[Variable]) -> None:
        """A rule that binds when one of the switches is on, with the smallest valid big-M."""
        slack = (rule.first.closes + rule.lag - rule.second.opens) / 60
        if slack > 0:
            gap = self.time[rule.second] - self.time[rule.first]
            row = gap - slack * quicksum(switches) >= rule.lag / 60 - slack
            # Few of these ever bind, so each enters the LP only once it is broken.
            self.scip.addCons(row, initial=False, removable=True)

    def _order_in_vehicles(self) -> None:
        """(4.1e) and (4.1f), and one time for all who board at a visit."""
        switches = defaultdict(list)
        for second, arcs in self.arcs_into.items():
            for arc in arcs:
                first = arc.tail.action
                if first in self.time:
                    switches[Rule(first, second, arc.lead)].append(self.driven[arc])
                    if first.kind == second.kind == BOARD and first.place == second.place:
                        switches[Rule(second, first, 0)].append(self.driven[arc])
        for rule, own in switches.items():
            self._require(rule, own)

    def _order_in_rides(self) -> None:
        """(4.1h) and (4.1i): ride limit and transfers bind the chosen route only."""
        switches = defaultdict(list)
        for route, taken in self.taken.items():
            for rule in route.rules:
                switches[rule].append(taken)
        for rule, own in switches.items():
            self._require(rule, own)

    def _lift_bounds(self) -> None:
        """(4.1g), tightened by the arc and by the route on which an action is reached."""
        steps = defaultdict(list)
        for route, taken in self.taken.items():
            for step in route.steps:
                steps[step.action].append((step, taken))
        for action, time in self.time.items():
            opens, closes, driven = action.opens, action.closes, self.driven
            for later in (
                [(a.tail.earliest + a.lead - opens, driven[a]) for a in self.arcs_into[action]],
                [(step.opens - opens, taken) for step, taken in steps[action]],
            ):
                if terms := [seconds / 60 * switch for seconds, switch in later if seconds > 0]:
                    self.scip.addCons(time - quicksum(terms) >= self.minutes(opens))
            for sooner in (
                [(closes - a.head.latest + a.lead, driven[a]) for a in self.arcs_from[action]],
                [(closes - step.closes, taken) for step, taken in steps[action]],
            ):
                if terms := [seconds / 60 * switch for seconds, switch in sooner if seconds > 0]:
                    self.scip.addCons(time + quicksum(terms) <= self.minutes(closes))
