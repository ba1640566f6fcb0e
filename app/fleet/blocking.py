"""Optimal blocks for a fixed timetable: Jäger's VS1 and VS2, as flows."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import maximum_flow

from app.fleet.block_plan import blocks_of
from app.fleet.problem import Blocks, Goal, Ints, Problem
from app.fleet.time_space import TimeSpace, build_network, trace_vehicles


def best_blocks(problem: Problem, times: Ints) -> Blocks:
    """The fewest vehicles and then the shortest empty runs, or the least cost.

    Where the fleet limit cannot be kept, the blocks pass it by as little as they can.
    """
    network = build_network(problem, times)
    terms, places, fewest = problem.terms, problem.places, _fewest_vehicles(network)
    if terms.goal is Goal.VEHICLES:
        flow = _cheapest_flow(problem, network, places.metres, places.depot_metres, 0, fewest)
    else:
        most = max(fewest, terms.fleet_limit or network.trips)
        costs = (problem.empty_cents, problem.depot_cents, problem.vehicle_cents)
        flow = _cheapest_flow(problem, network, *costs, most)
    return blocks_of(network.trips, trace_vehicles(network, flow))


def _fewest_vehicles(network: TimeSpace) -> int:
    """Each arrival that is matched to a departure saves a vehicle."""
    trips = network.trips
    source, sink, each = 2 * trips, 2 * trips + 1, np.arange(trips)
    tails = np.concatenate([network.tails, np.full(trips, source), trips + each])
    heads = np.concatenate([network.heads, each, np.full(trips, sink)])
    capacity = np.ones(len(tails), dtype=np.int32)
    capacity[: len(network.tails)] = trips
    graph = sparse.csr_array((capacity, (tails, heads)), shape=(sink + 1, sink + 1))
    return trips - int(maximum_flow(graph, source, sink).flow_value)


def _cheapest_flow(
    problem: Problem, network: TimeSpace, between: Ints, depot: Ints, vehicle: int, most: int
) -> Ints:
    """A network matrix has whole vertices, so the simplex method needs no branching."""
    trips, runs = network.trips, network.runs
    home, away = 2 * trips, 2 * trips + 1  # the depot's two nodes; the fleet flows between them
    lasts = [chain[-1] for chain in network.arriving.values()]
    firsts = [trips + chain[0] for chain in network.leaving.values()]
    tails = np.concatenate([network.tails, lasts, [away] * len(firsts), [home]])
    heads = np.concatenate([network.heads, [home] * len(lasts), firsts, [away]])
    costs = np.zeros(len(tails))
    costs[:runs] = between[
        problem.destinations[tails[:runs]], problem.origins[heads[:runs] - trips]
    ]
    costs[len(network.tails) :] = [*depot[[*network.arriving, *network.leaving]], vehicle]
    bounds = np.tile([0, np.inf], (len(tails), 1))
    bounds[-1, 1] = most
    supply = np.repeat([1, -1, 0], [trips, trips, 2])
    balance = incidence(tails, heads, away + 1).T
    options = {"presolve": False}  # on this network it takes longer than the solving
    result = linprog(
        costs, A_eq=balance, b_eq=supply, bounds=bounds, method="highs-ds", options=options
    )
    assert result.success, result.message
    flow: Ints = np.rint(result.x).astype(np.int64)
    return flow


def incidence(tails: Ints, heads: Ints, nodes: int) -> sparse.csr_array:
    """A row for each arc, with 1 at its tail and -1 at its head."""
    arcs = np.arange(len(tails))
    cells = (np.tile(arcs, 2), np.concatenate([tails, heads]))
    return sparse.csr_array((np.repeat([1.0, -1.0], len(arcs)), cells), shape=(len(arcs), nodes))
