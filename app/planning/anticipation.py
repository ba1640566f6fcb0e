"""Sends free vehicles to wait where the next booking at short notice is likely to need them.

Demand is learnt from the day's latest rides alone. Where people book ahead, nothing moves.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Ride
from app.domain.network import Closure, Line
from app.planning.model import Model
from app.planning.routes.promises import tree_for
from app.planning.routes.router import Router
from app.planning.search.arrays import END, NEVER

SHORT_NOTICE_SECONDS = 20 * 60
MIN_RIDES, MIN_SHARE = 2, 0.3  # at short notice, for moves to pay
MEMORY_SECONDS, MEMORY_RIDES = 3 * 3600, 300
RESPONSE_SECONDS = 600  # the unit in which the way to a stop is squared
DRIVING_WEIGHT = 0.15
EARLY_START_SECONDS = 10 * 60

Demand = Counter[tuple[str, str]]  # boardings by line and stop


class Move(NamedTuple):
    tour: int
    place: int


def learn_demand(router: Router, newest_first: Iterable[Ride], now: int) -> Demand:
    """Empty unless enough of the latest rides were booked at short notice."""
    latest = islice(newest_first, MEMORY_RIDES)
    recent = [ride for ride in latest if ride.booking.booked_at > now - MEMORY_SECONDS]
    hurried = [
        ride
        for ride in recent
        if ride.promise.earliest_pickup - ride.booking.booked_at <= SHORT_NOTICE_SECONDS
    ]
    demand: Demand = Counter()
    enough = len(hurried) >= max(MIN_RIDES, MIN_SHARE * len(recent))
    if enough and router.network.rules.anticipation:
        for ride in hurried:
            fastest = next(iter(tree_for(router, ride).journeys), ())
            demand.update((leg.line, leg.origin) for leg in fastest)
    return demand


def waiting_moves(
    model: Model, demand: Demand, next_set_off: NDArray[np.int64], closures: Sequence[Closure]
) -> Iterator[Move]:
    """Carry out each move before taking the next, so that two vehicles cover different stops."""
    if model.network.shared:  # the places below are those of a vehicle's own line
        return
    starts = model.state.events[: 2 * len(model.duties) : 2]
    free = (starts["opens"] == model.now) & (starts["seats"] + starts["wheelchairs"] == 0)
    shut = {
        c.stop or c.line for c in closures if c.meets(model.now, model.now + EARLY_START_SECONDS)
    }
    for tour in np.flatnonzero(free).tolist():
        line = model.network.lines[model.duties[tour].vehicle.line]
        here, following = starts["place"][tour], model.state.events[starts["next"][tour]]
        if line.id in shut:
            continue
        if next_set_off[tour] < model.now + EARLY_START_SECONDS:
            # Idle minutes before any new pickup could be are worth nothing, so drive first. The
            # pickup's own visit then stays open to others until boarding starts.
            place = int(following["place"])
        else:
            costs = _waiting_costs(model, tour, line, demand, int(next_set_off[tour]))
            costs[[line.position[stop] for stop in shut if stop in line.position]] = np.inf
            place = int(costs.argmin()) if np.isfinite(costs.min()) else here
        if place != here:
            yield Move(tour, place)


def _waiting_costs(
    model: Model, tour: int, line: Line, demand: Demand, set_off: int
) -> NDArray[np.float64]:
    """For each place: the expected squared time until some vehicle reaches a new rider."""
    events, stops, seconds = model.state.events, len(line.stops), line.seconds
    here, following = events["place"][2 * tour], events[events["next"][2 * tour]]
    others = np.full(stops, NEVER)
    row = model.problem.lines[model.line_index[line.id]]
    for other in range(row["first_tour"], row["first_tour"] + row["tour_count"]):
        if other != tour and model.duties[other].end > model.now + EARLY_START_SECONDS:
            last = events[events["prev"][2 * other + 1]]
            busy_for = max(0, last["earliest"] - model.now)
            others = np.minimum(others, busy_for + seconds[last["place"], :stops])
    weights = np.array([demand[line.id, stop] + 1 for stop in line.stops])
    response = np.minimum(seconds[:, :stops], others) / RESPONSE_SECONDS
    costs: NDArray[np.float64] = response**2 @ weights / weights.sum()
    costs += DRIVING_WEIGHT * seconds[here] / RESPONSE_SECONDS
    onward = seconds[:, following["place"]]
    due = following["latest"] if following["kind"] == END else set_off + onward[here]
    usable = (model.now + seconds[here] + onward <= due) & (np.arange(len(costs)) < stops)
    usable[here] = True
    costs[~usable] = np.inf
    return costs
