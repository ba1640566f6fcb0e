"""Improves a solution with SCIP, window by window."""

import random

import numpy as np
from numpy.typing import NDArray

from app.planning.budget import Deadline
from app.planning.milp.solver import TOO_LARGE, MilpResult, solve_window
from app.planning.milp.window import Focus
from app.planning.model import Model

WINDOW_RIDES = 16
SMALLEST_WINDOW, MAX_WINDOW = 2, 25
WINDOW_SECONDS = 2.0
WAITING_PER_WINDOW = 3


def solve_around(
    model: Model, ride: int, deadline: Deadline, seed: int, size: int = WINDOW_RIDES
) -> MilpResult:
    """Solve the window around a ride, on the lines that are related to it. It shrinks to fit."""
    rides = model.state.rides
    middles = (rides["opens"] + rides["deadline"]) // 2
    unserved = np.flatnonzero(rides["served"] == 0)
    nearest = unserved[np.argsort(abs(middles[unserved] - middles[ride]), kind="stable")]
    while size >= SMALLEST_WINDOW and deadline.left():
        focus = Focus(int(middles[ride]), size, model.related_lines(ride))
        result = solve_window(model, focus, nearest[:WAITING_PER_WINDOW].tolist(), deadline, seed)
        if not result.too_large:
            return result
        size = size * 2 // 3
    return TOO_LARGE


def solve_windows(
    model: Model, pool: NDArray[np.int32], deadline: Deadline, seed: int
) -> MilpResult:
    """Windows around the rides of the pool, each at most once. They grow while SCIP keeps up."""
    rides = pool.tolist()
    random.Random(seed).shuffle(rides)
    outcome, size = MilpResult(), WINDOW_RIDES
    for ride in rides:
        if not deadline.left():
            break
        result = solve_around(model, ride, deadline.share(1, WINDOW_SECONDS), seed, size)
        size = min(MAX_WINDOW, size + 2) if result.proven else max(4, size * 3 // 4)
        if result.improved or not outcome.improved:
            outcome = result
    return outcome
