"""Plans a day with all bookings known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.domain.booking import Booking, Rejection, Ride
from app.domain.check import InvalidPlanError, check_plan
from app.domain.plan import Plan
from app.domain.shift import Duty
from app.planning.budget import Deadline, Effort, Method
from app.planning.horizon import Horizon
from app.planning.improve import solve_windows
from app.planning.milp.solver import MilpResult, solve_window
from app.planning.milp.window import WHOLE_DAY
from app.planning.model import Model
from app.planning.routes.promises import admit, tree_for
from app.planning.routes.router import Router
from app.planning.search.runner import SERVE_MORE, SHORTEN, Progress, search

PROVABLE_RIDES_PER_ROOT_SECOND = 10  # `auto` tries a proof of 22 rides in 5 s, and of 77 in 60 s
WARM_START_SECONDS_PER_SQUARED_RIDE = 0.0015
SERVE_MORE_SHARE = 0.6
COOLING_SECONDS_PER_RIDE, MOST_COOLINGS = 0.012, 8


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
        booking: verdict if isinstance(verdict, Rejection) else Rejection.NO_VEHICLE_FREE
        for booking, verdict in admitted.items()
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
    affordable = int(deadline.left() / (COOLING_SECONDS_PER_RIDE * len(pool)))
    for left in range(1 if effort.iterations else min(MOST_COOLINGS, max(1, affordable)), 0, -1):
        varied = replace(effort, seed=effort.seed * MOST_COOLINGS + left)
        iterations += search(model, pool, deadline.share(1 / left), varied, SHORTEN, progress)
    return iterations


def prove(model: Model, deadline: Deadline, seed: int) -> MilpResult:
    """Solve the whole day as one window, if its graph fits the cap."""
    waiting = (model.state.rides["served"] == 0).nonzero()[0].tolist()
    return solve_window(model, WHOLE_DAY, waiting, deadline, seed)
