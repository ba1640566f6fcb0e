"""How insertion, search and SCIP share the time of a decision and of an improvement."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.budget import Deadline, Effort, Method, Stage
from app.planning.improve import solve_around, solve_windows
from app.planning.model import Model
from app.planning.search_runner import MAKE_ROOM, POLISH, search

NEARBY_SECONDS = 3600
MILP_SHARE = 0.15  # little, as windows gain no more than search does in the same time
MIN_MILP_SECONDS = 0.1  # below this, building the model uses up the time


class StageResult(NamedTuple):
    stage: Stage
    gap: float | None = None


def make_room(model: Model, ride: int, deadline: Deadline, effort: Effort) -> StageResult:
    """Serve the one unserved ride as well as all others, or leave the model as it is."""
    served, outcome = model.state.rides["served"], StageResult(Stage.INSERTION)
    if effort.method is not Method.MILP:
        model.insert(np.array([ride], np.int32))
    if served[ride] or not deadline.left():
        return outcome
    before, search_deadline = model.state.copy(), _search_deadline(deadline, effort)
    if effort.method is not Method.MILP:
        outcome = StageResult(Stage.SEARCH)
        search(model, _near(model, ride), search_deadline, effort, MAKE_ROOM)
    if not served[ride] and search_deadline != deadline:
        outcome = StageResult(Stage.MILP, solve_around(model, ride, deadline, effort.seed).gap)
    if not served[ride]:
        model.state.restore(before)
    return outcome


def polish(model: Model, around: int | None, deadline: Deadline, effort: Effort) -> StageResult:
    """Lower the objective of the whole day, or around one ride."""
    pool = model.pool() if around is None else _near(model, around)
    search_deadline = _search_deadline(deadline, effort)
    if effort.method is not Method.MILP:
        search(model, pool, search_deadline, effort, POLISH)
    if search_deadline == deadline:
        return StageResult(Stage.SEARCH)
    result = solve_windows(model, pool, deadline, effort.seed)
    return StageResult(Stage.MILP if result.improved else Stage.SEARCH, result.gap)


def _near(model: Model, ride: int) -> NDArray[np.int32]:
    promise = model.rides[ride].promise
    opens, closes = promise.earliest_pickup, promise.latest_arrival
    return model.pool(opens - NEARBY_SECONDS, closes + NEARBY_SECONDS, model.related_lines(ride))


def _search_deadline(deadline: Deadline, effort: Effort) -> Deadline:
    """When search hands over to SCIP. It is `deadline` itself when SCIP gets no share."""
    if effort.method is Method.MILP:
        return deadline.share(0)
    if effort.method is Method.SEARCH or deadline.left() * MILP_SHARE < MIN_MILP_SECONDS:
        return deadline
    return deadline.share(1 - MILP_SHARE)
