"""Plans a day with all bookings known."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from math import inf

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Booking, Rejection, Ride
from app.domain.check import InvalidPlanError, check_plan
from app.domain.plan import Plan
from app.domain.shift import Duty
from app.planning.budget import Deadline, Effort, Method
from app.planning.crossover import cross
from app.planning.horizon import Horizon
from app.planning.improve import solve_windows
from app.planning.milp.formulation import Served
from app.planning.milp.solver import MilpResult, solve_window
from app.planning.milp.window import WHOLE_DAY
from app.planning.model import Model
from app.planning.routes.promises import admit, tree_for
from app.planning.routes.router import Router
from app.planning.search_runner import POLISH, SERVE_MORE, SHORTEN, Progress, search, search_threads

PROVABLE_RIDES_PER_ROOT_SECOND = 10  # `auto` tries a proof of 22 rides in 5 s, and of 77 in 60 s
WARM_START_SECONDS_PER_SQUARED_RIDE = 0.0015
SERVE_MORE_SHARE, SHORTEN_SHARE = 0.6, 0.85
COOLING_SECONDS_PER_RIDE, MANY_RIDES, REHEATING_SHARE = 0.006, 80, 0.25
SMALLEST_PART, WHOLE_DAY_CHANCE, COUNTED_REHEATINGS = 6, 0.2, 4
REHEAT = replace(SHORTEN, first_temperature=0.7, last_temperature=0.07)


@dataclass(frozen=True)
class Solution:
    plan: Plan
    rides: dict[str, Ride]  # the accepted bookings
    rejections: dict[str, Rejection]
    optimal: bool = False
    gap: float | None = None
    iterations: int = 0


def solve(
    router: Router,
    duties: Sequence[Duty],
    bookings: Sequence[Booking],
    deadline: Deadline,
    effort: Effort,
    progress: Progress | None = None,
) -> Solution:
    """Accept the most bookings, then minimise the network's objective."""
    horizon = Horizon(router, duties)
    model = horizon.model
    admitted = {booking.id: admit(router, model.duties_by_line, booking) for booking in bookings}
    candidates = [ride for ride in admitted.values() if isinstance(ride, Ride)]
    by_line = model.duties_by_line
    model.add_rides([(ride, tree_for(router, ride, duties_by_line=by_line)) for ride in candidates])
    model.insert(model.pool())
    proof, iterations = _optimise(model, deadline, effort, progress)
    horizon.publish()
    served = model.state.rides["served"]
    rides = {ride.booking.id: ride for ride, ok in zip(candidates, served, strict=True) if ok}
    plan = horizon.plan()
    if faults := check_plan(router.network, duties, plan, rides):
        raise InvalidPlanError(faults)
    rejections = {
        booking: result if isinstance(result, Rejection) else Rejection.NO_VEHICLE_FREE
        for booking, result in admitted.items()
        if booking not in rides
    }
    optimal = proof.proven and all(tree.complete for tree in model.trees)
    return Solution(plan, rides, rejections, optimal, proof.gap, iterations)


def _optimise(
    model: Model, deadline: Deadline, effort: Effort, progress: Progress | None
) -> tuple[MilpResult, int]:
    """Returns what SCIP showed for the whole day, and the iterations of the search."""
    pool, proof = model.pool(), MilpResult()
    if not len(pool):
        return proof, 0
    if effort.method is Method.SEARCH:
        return proof, _search_day(model, deadline, effort, progress)
    iterations, by_scip = 0, effort.method is Method.MILP
    if by_scip or len(pool) <= PROVABLE_RIDES_PER_ROOT_SECOND * deadline.left() ** 0.5:
        warm_up = deadline.share(0.25, WARM_START_SECONDS_PER_SQUARED_RIDE * len(pool) ** 2)
        iterations += _search_day(model, warm_up, effort, progress)
        proof = prove(model, deadline.share(1 if by_scip else 0.6), effort.seed)
        if proof.proven:
            return proof, iterations
    if not by_scip:
        iterations += _search_day(model, deadline.share(1 - effort.window_share), effort, progress)
    if by_scip or effort.window_share:
        solve_windows(model, pool, deadline, effort.seed)
    return proof, iterations


def _search_day(model: Model, deadline: Deadline, effort: Effort, progress: Progress | None) -> int:
    """Fit rides in, then shorten the plan. Each cooling starts from the best of all threads."""
    pool = model.pool()
    iterations = search(model, pool, deadline.share(SERVE_MORE_SHARE), effort, SERVE_MORE, progress)
    whole_day = deadline.share(1, inf if effort.iterations else _cooling_seconds(len(pool)))
    iterations += search(model, pool, whole_day.share(SHORTEN_SHARE), effort, SHORTEN, progress)
    iterations += search(model, pool, whole_day, effort, POLISH, progress)
    chance = random.Random(effort.seed)
    for _ in range(COUNTED_REHEATINGS) if effort.iterations else count():
        if not deadline.left():
            break
        part = pool if chance.random() < WHOLE_DAY_CHANCE else _some_part(pool, chance)
        reheating = deadline.share(1, REHEATING_SHARE * _cooling_seconds(len(part)))
        varied = replace(effort, seed=chance.getrandbits(31))
        for result in search_threads(model, part, reheating, varied, REHEAT, progress):
            iterations += result.iterations
            if part is pool:
                cross(model, result.last, deadline)
    return iterations


def _cooling_seconds(rides: int) -> float:
    """Beyond this, several short coolings find more than a longer one. Large days need longer."""
    return COOLING_SECONDS_PER_RIDE * rides * max(1, rides / MANY_RIDES)


def _some_part(pool: NDArray[np.int32], chance: random.Random) -> NDArray[np.int32]:
    """Rides in a row, mostly few. A gain among them is kept, whatever luck the others have."""
    size = round(SMALLEST_PART * (len(pool) / SMALLEST_PART) ** (chance.random() ** 2))
    first = max(0, min(chance.randrange(len(pool)) - size // 2, len(pool) - size))
    return pool[first : first + size]


def prove(model: Model, deadline: Deadline, seed: int) -> MilpResult:
    """Solve the whole day as one window, if its graph fits the cap.

    The count and the cost are proven apart. Under one objective, the relaxation serves every ride
    in fractions, and its bound on the cost prunes nothing until that has been refuted.
    """
    waiting = (model.state.rides["served"] == 0).nonzero()[0].tolist()
    if waiting:
        more = solve_window(model, WHOLE_DAY, waiting, deadline, seed, Served.MORE)
        if more.improved or not more.proven:
            return more
    return solve_window(model, WHOLE_DAY, waiting, deadline, seed, Served.AS_MANY)
