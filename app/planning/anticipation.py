"""Sends free vehicles to wait where the next booking at short notice is likely to need them.

Demand is learnt from the day's latest rides alone. Where people book ahead, nothing moves. A move
is made only if the rides that it is expected to win are worth more than its driving costs.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.domain.booking import Ride
from app.domain.network import Closure
from app.domain.times import HOUR
from app.planning.model import Model
from app.planning.routes.promises import tree_for
from app.planning.routes.router import Router
from app.planning.search.arrays import END, NEVER

SHORT_NOTICE_SECONDS = 20 * 60
MIN_RIDES, MIN_SHARE = 2, 0.3  # at short notice, for moves to pay
MEMORY_SECONDS, MEMORY_RIDES = 3 * HOUR, 300
MIN_OBSERVED_SECONDS = HOUR // 2  # two bookings in one minute are not yet a rush
EARLY_START_SECONDS = 10 * 60
MAX_WAIT_SECONDS = HOUR  # beyond this, the latest bookings say little
SURE_SHARE = 0.7  # of the time to reach a rider; from there, the chance of a ride falls to none
# Replays set these two. Most rides that a waiting place seems to win would have been taken by a
# vehicle in passing, or cost a later ride its place.
WON_SHARE = 0.2
WASTED_SHARE = 0.1  # of a drive that is begun early, as a new ride may then need it elsewhere

Floats = NDArray[np.float64]
Places = int | NDArray[np.intp]


class Demand(Counter[tuple[str, str]]):
    """Boardings at short notice, by line and stop."""

    observed_seconds: float = MEMORY_SECONDS
    reach_seconds: float = SHORT_NOTICE_SECONDS  # from a booking to its latest pickup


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
    demand = Demand()
    enough = len(hurried) >= max(MIN_RIDES, MIN_SHARE * len(recent))
    if enough and router.network.rules.anticipation:
        for ride in hurried:
            fastest = next(iter(tree_for(router, ride).journeys), ())
            demand.update((leg.line, leg.origin) for leg in fastest)
        first = min(ride.booking.booked_at for ride in recent)
        demand.observed_seconds = max(MIN_OBSERVED_SECONDS, now - first)
        leads = (ride.promise.latest_pickup - ride.booking.booked_at for ride in hurried)
        demand.reach_seconds = max(1, fmean(leads))
    return demand


def waiting_moves(
    model: Model, demand: Demand, next_set_off: NDArray[np.int64], closures: Sequence[Closure]
) -> Iterator[Move]:
    """Carry out each move before taking the next, so that two vehicles cover different stops."""
    starts = model.state.events[: 2 * len(model.duties) : 2]
    free = (starts["opens"] == model.now) & (starts["seats"] + starts["wheelchairs"] == 0)
    shut = [c for c in closures if c.meets(model.now, model.now + EARLY_START_SECONDS)]
    outlook = _Outlook(model, demand, shut)
    for tour in np.flatnonzero(free).tolist():
        place = outlook.best_place(tour, int(next_set_off[tour]))
        if place != starts["place"][tour]:
            yield Move(tour, place)


class _Wanted(NamedTuple):
    """Where a vehicle could be needed. The entries are the open stops of its lines."""

    places: NDArray[np.intp]
    per_second: Floats  # expected boardings
    others: Floats  # how soon another vehicle could be there


class _Outlook:
    def __init__(self, model: Model, demand: Demand, shut: Sequence[Closure]) -> None:
        self._model, self._demand = model, demand
        lines, closed = model.network.lines.values(), {(c.line, c.stop) for c in shut}
        self._stops = {
            line.id: [stop for stop in line.stops if (None, stop) not in closed]
            for line in lines
            if (line.id, None) not in closed
        }
        # Every stop counts as if one more had boarded there, since few bookings say little.
        smoothed = demand.total() + sum(len(line.stops) for line in lines)
        self._per_boarding = demand.total() / smoothed / demand.observed_seconds
        self._worth = WON_SHARE * model.network.rules.prices.ride

    def best_place(self, tour: int, set_off: int) -> int:
        """Where the vehicle should wait, as an index of its roads. That may be where it is."""
        model, events = self._model, self._model.state.events
        vehicle = model.duties[tour].vehicle
        here, following = int(events["place"][2 * tour]), events[events["next"][2 * tour]]
        if not any(map(self._stops.get, vehicle.served_lines)):
            return here
        wanted, then = self._wanted(tour), int(following["place"])
        if set_off < model.now + EARLY_START_SECONDS:
            # Driving first puts the idle minutes where a new ride could use them. The pickup's
            # own visit then stays open to others until boarding starts.
            won = self._worth * wanted.per_second.sum() * (set_off - model.now)
            return then if won > WASTED_SHARE * self._price(vehicle.id, here, then) else here
        seconds = model.network.roads_of(vehicle.id).seconds
        due = following["latest"] if following["kind"] == END else set_off + seconds[here, then]
        places = np.unique(wanted.places)
        spare = due - model.now - seconds[here, places] - seconds[places, then]
        places, spare = places[spare >= 0], spare[spare >= 0]
        profit = self._profit(vehicle.id, wanted, (here, then), places, spare)
        return int(places[profit.argmax()]) if profit.max(initial=0) >= 1 else here

    def _price(self, vehicle: str, origin: Places, destination: Places) -> Floats:
        """Of empty drives."""
        network = self._model.network
        roads, rates = network.roads_of(vehicle), network.rates_of(vehicle)
        km, hours = roads.km[origin, destination], roads.seconds[origin, destination] / HOUR
        return np.asarray(km * rates.per_empty_km + hours * rates.per_hour)

    def _wanted(self, tour: int) -> _Wanted:
        model, events = self._model, self._model.state.events
        vehicle = model.duties[tour].vehicle
        roads, parts = model.network.roads_of(vehicle.id), []
        for line in filter(self._stops.get, vehicle.served_lines):
            stops = self._stops[line]
            places = np.array([roads.position[stop] for stop in stops])
            rivals = [
                2 * other + 1
                for other in model.tours_on(model.line_index[line])
                if other != tour and model.duties[other].end > model.now + EARLY_START_SECONDS
            ]
            last = events[events["prev"][rivals]]
            busy_for = np.maximum(0, last["earliest"] - model.now)[:, None]
            others = (busy_for + roads.seconds[last["place"][:, None], places]).min(
                0, initial=NEVER
            )
            boardings = np.array([self._demand[line, stop] + 1 for stop in stops])
            parts.append((places, boardings * self._per_boarding, others))
        return _Wanted(*map(np.concatenate, zip(*parts, strict=True)))

    def _profit(
        self,
        vehicle: str,
        wanted: _Wanted,
        ends: tuple[int, int],
        places: NDArray[np.intp],
        spare: NDArray[np.int64],
    ) -> Floats:
        """For each place: what the rides won by waiting there are worth, less the added driving."""
        roads, (here, then) = self._model.network.roads_of(vehicle), ends
        price = partial(self._price, vehicle)
        there, origins = wanted.places, places[:, None]
        before = np.minimum(roads.seconds[here, there], wanted.others)
        after = np.minimum(roads.seconds[origins, there], wanted.others)
        won = self._worth * (self._chance(after) - self._chance(before))
        # It is called only where it is the nearest, and then has that much less or more to drive.
        nearest = after < wanted.others
        per_second = nearest @ wanted.per_second
        shorter = np.where(nearest, price(here, there) - price(origins, there), 0)
        called = -np.expm1(-per_second * np.minimum(spare, MAX_WAIT_SECONDS))
        when_called = (won + shorter) @ wanted.per_second / np.maximum(per_second, 1e-12)
        otherwise = price(here, then) - price(places, then)
        gain: Floats = called * when_called + (1 - called) * otherwise
        return gain - price(here, places)

    def _chance(self, response: Floats) -> Floats:
        """That a booking can be accepted when the nearest vehicle needs so long to get there."""
        left = 1 - response / self._demand.reach_seconds
        return np.clip(left / (1 - SURE_SHARE), 0, 1)
