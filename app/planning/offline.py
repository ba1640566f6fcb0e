"""Plans a day with all bookings known."""

from collections.abc import Sequence
from dataclasses import dataclass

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
from app.planning.search.runner import FROM_SCRATCH, Progress, search

PROVABLE_RIDES = 35
WARM_START_SECONDS_PER_RIDE = 0.01
WINDOW_SHARE = 0.05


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
    pool, proof, iterations = model.pool(), MilpResult(), 0
    if not len(pool):
        return proof, iterations
    if effort.method is Method.MILP or (
        effort.method is Method.AUTO and len(pool) <= PROVABLE_RIDES
    ):
        warm_up = deadline.share(0.2, WARM_START_SECONDS_PER_RIDE * len(pool))
        iterations += search(model, pool, warm_up, effort, FROM_SCRATCH, progress)
        proof = prove(
            model, deadline.share(1 if effort.method is Method.MILP else 0.5), effort.seed
        )
        if proof.proven:
            return proof, iterations
    if effort.method is not Method.MILP:
        share = 1 - WINDOW_SHARE if effort.method is Method.AUTO else 1
        iterations += search(model, pool, deadline.share(share), effort, FROM_SCRATCH, progress)
    if effort.method is not Method.SEARCH:
        solve_windows(model, pool, deadline, effort.seed)
    return proof, iterations


def prove(model: Model, deadline: Deadline, seed: int) -> MilpResult:
    """Solve the whole day as one window, if its graph fits the cap."""
    waiting = (model.state.rides["served"] == 0).nonzero()[0].tolist()
    return solve_window(model, WHOLE_DAY, waiting, deadline, seed)
