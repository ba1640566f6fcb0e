"""A planner that follows another's plan must be as good as one that is made from it."""

import random
from dataclasses import replace

import pytest

from app.domain.booking import Ride
from app.domain.check import check_past, check_plan
from app.domain.conditions import Conditions, VehicleState
from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.horizon import Horizon
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample, booking, cross

SEARCH = Effort(Method.SEARCH, iterations=40)
NO_TIME = Deadline(lambda: 0, 0)


@pytest.fixture
def loads(monkeypatch):
    """The horizons that were loaded whole."""
    loaded, original = [], Horizon.load
    monkeypatch.setattr(Horizon, "load", lambda *a: loaded.append(a[0]) or original(*a))
    return loaded


def act(planner, rng, wanted, now):
    """Returns the rides that it withdrew."""
    planner.decide(wanted, ample(), SEARCH)
    waiting = [id_ for id_, ride in planner.rides.items() if ride.promise.earliest_pickup > now]
    gone = [rng.choice(waiting)] if waiting and rng.random() < 0.3 else []
    for old in [planner.rides[id_].booking for id_ in gone]:
        planner.remove(old.id)
        if rng.random() < 0.5:
            planner.decide(replace(old, party=wanted.party), NO_TIME, SEARCH)
    if rng.random() < 0.3:
        planner.improve(ample(), SEARCH)
    return gone


@pytest.mark.parametrize("seed", range(40))
def test_three_planners_take_turns_on_one_day(seed, loads):
    network, bookings = random_instance(seed, 30, 2 * HOUR, most_vehicles=3, shared=seed >= 25)
    rules = {"transfer_buffer_seconds": 60 * (seed % 2), "firm_pickup_minutes": 10 * (seed % 3)}
    network = replace(network, rules=replace(network.rules, **rules))
    rng, router, duties = random.Random(seed), Router(network), network.duties(DAY)
    planners = [DayPlanner(router, duties, now=7 * HOUR) for _ in range(3)]
    stored, whole_loads = planners[0].save(), 0
    for step, wanted in enumerate(bookings):
        now, planner = 7 * HOUR + 300 * step, rng.choice(planners)
        stored = stored._replace(now=now)
        loads.clear()
        planner.follow(stored)
        whole_loads += len(loads)
        fresh = DayPlanner(router, duties, stored.plan, stored.rides, now)
        assert (planner.plan(), planner.rides) == (stored.plan, stored.rides)
        assert planner.cost() == pytest.approx(fresh.cost())
        gone = act(planner, rng, wanted, now)
        after = planner.save()
        assert check_plan(network, duties, after.plan, after.rides) == []
        assert check_past(network, duties, stored.plan, after.plan, now, withdrawn=gone) == []
        if rng.random() < 0.8:  # or else its commit failed
            stored = after
    assert whole_loads <= len(bookings) / 5


def test_a_place_is_taken_and_freed_without_a_whole_load(loads):
    network = cross()
    one, other = (DayPlanner(Router(network), network.duties(DAY)) for _ in "12")
    empty, second = one.save(), booking("y", "a", "s", "08:00", party=(4, 0))
    one.decide(replace(second, id="x"), NO_TIME, SEARCH)
    other.follow(one.save())
    assert other.decide(second, NO_TIME, SEARCH).result == "no_vehicle_free"
    other.follow(empty)
    assert isinstance(other.decide(second, NO_TIME, SEARCH).result, Ride)
    assert len(loads) == 2


def test_new_conditions_are_followed():
    network = cross()
    planner = DayPlanner(Router(network), network.duties(DAY))
    held_up = Conditions({"e1": VehicleState(free_from=10 * HOUR)})
    planner.follow(planner.save()._replace(conditions=held_up))
    decision = planner.decide(booking("x", "a", "d", "08:00"), NO_TIME, SEARCH)
    assert decision.result == "no_vehicle_free"
