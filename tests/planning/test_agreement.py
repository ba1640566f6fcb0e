"""Exhaustive enumeration, search and SCIP agree on tiny random instances."""

import pytest

from app.domain.booking import Ride
from app.domain.check import check_plan
from app.planning.budget import Effort, Method
from app.planning.horizon import Horizon
from app.planning.offline import prove, solve
from app.planning.routes.promises import admit, promise_for, tree_for
from app.planning.routes.router import Router
from tests.support.exhaustive import exhaustive_optimum, objective
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample

pytestmark = pytest.mark.slow


def by_search(router, duties, bookings):
    """The better of two runs, since one may end in a local optimum."""
    efforts = (Effort(Method.SEARCH, seed, iterations=4000) for seed in range(2))
    found = (solve(router, duties, bookings, ample(), effort) for effort in efforts)
    scores = [(len(s.rides), objective(router.network, duties, s.plan, s.rides)) for s in found]
    served, cost = max(scores, key=lambda score: (score[0], -score[1]))
    return served, pytest.approx(cost)


def by_scip_alone(router, duties, bookings):
    horizon = Horizon(router, duties)
    model = horizon.model
    admitted = [admit(router, model.duties_by_line, booking) for booking in bookings]
    model.add_rides([(ride, tree_for(router, ride)) for ride in admitted if isinstance(ride, Ride)])
    assert prove(model, ample(), seed=0).proven
    horizon.publish()
    served = zip(model.rides, model.state.rides["served"], strict=True)
    rides = {ride.booking.id: ride for ride, is_served in served if is_served}
    assert check_plan(router.network, duties, horizon.plan(), rides) == []
    return len(rides), objective(router.network, duties, horizon.plan(), rides)


@pytest.mark.parametrize("seed", range(80))
def test_all_three_find_the_same_optimum(seed):
    assert_all_three_agree(*random_instance(seed, bookings=3))


@pytest.mark.parametrize("seed", range(216, 260))
def test_all_three_agree_with_shared_vehicles_prices_and_limits_on_transfers(seed):
    assert_all_three_agree(
        *random_instance(seed, bookings=2 + seed % 2, most_vehicles=2 - seed % 2, shared=True)
    )


def assert_all_three_agree(network, bookings):
    router, duties = Router(network), network.duties(DAY)
    promises = {booking: promise_for(router, booking) for booking in bookings}
    rides = {b.id: Ride(b, promise) for b, promise in promises.items() if promise}
    optimum = exhaustive_optimum(network, duties, rides)
    assert by_scip_alone(router, duties, bookings) == pytest.approx(optimum)
    assert by_search(router, duties, bookings) == optimum


@pytest.mark.parametrize("seed", range(100, 145))
def test_search_and_scip_agree_beyond_the_reach_of_enumeration(seed):
    network, bookings = random_instance(seed, bookings=6 if seed < 130 else 5, shared=seed >= 130)
    router, duties = Router(network), network.duties(DAY)
    assert by_search(router, duties, bookings) == by_scip_alone(router, duties, bookings)
