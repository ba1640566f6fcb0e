import numpy as np

from app.domain.booking import Ride
from app.domain.check import check_plan
from app.domain.times import HOUR
from app.planning.crossover import cross
from app.planning.horizon import Horizon
from app.planning.routes.promises import admit, tree_for
from app.planning.routes.router import Router
from tests.support import networks
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample, booking


def unplanned(network, bookings):
    router = Router(network)
    horizon = Horizon(router, network.duties(DAY))
    admitted = [admit(router, horizon.model.duties_by_line, one) for one in bookings]
    horizon.model.add_rides([(r, tree_for(router, r)) for r in admitted if isinstance(r, Ride)])
    return horizon


def crossed(model, own_order, other_order):
    """The scores of the two insertion orders' plans. The model is left with their cross."""
    empty = model.state.copy()
    model.insert(np.array(other_order, np.int32))
    other, other_score = model.state.copy(), model.score()
    model.state.restore(empty)
    model.insert(np.array(own_order, np.int32))
    own_score = model.score()
    cross(model, other, ample())
    return own_score, other_score


def test_the_cross_has_what_each_plan_alone_serves():
    trips = zip(("08:00", "10:00", "12:00", "14:00", "16:00"), "abcba", strict=True)
    asked = [booking(clock, origin, "d", clock) for clock, origin in trips]
    model = unplanned(networks.cross(), asked).model
    own, other = crossed(model, [0, 1, 2, 4], [0, 2, 3, 4])
    assert (own.unserved, other.unserved, model.score().unserved) == (1, 1, 0)


def test_a_cross_is_valid_never_worse_and_at_times_better_than_both():
    better_than_both = 0
    for seed in range(90):
        network, bookings = random_instance(seed, 20, 6 * HOUR, most_vehicles=3, shared=seed >= 60)
        horizon = unplanned(network, bookings)
        model, chance = horizon.model, np.random.default_rng(seed)
        own, other = crossed(model, *(chance.permutation(len(model.rides)) for _ in range(2)))
        horizon.publish()
        served = zip(model.rides, model.state.rides["served"], strict=True)
        rides = {ride.booking.id: ride for ride, is_served in served if is_served}
        assert check_plan(network, network.duties(DAY), horizon.plan(), rides) == [], seed
        assert model.score() <= own, seed
        best = min(own, other)
        better_than_both += model.score() < best._replace(cost=best.cost - 1e-6)
    assert better_than_both
