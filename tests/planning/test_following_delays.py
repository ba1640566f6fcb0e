"""A planner that follows taps and delays must hold the model that a new one would build."""

import random
from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import pytest

from app.domain.times import HOUR
from app.planning.budget import Deadline, Effort, Method
from app.planning.day_planner import DayPlanner, Saved
from app.planning.horizon import Horizon
from app.planning.recovery.draft import Situation
from app.planning.recovery.recover import RecoveryInput, recover
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY
from tests.support.reporting import next_reports

SEARCH = Effort(Method.SEARCH, iterations=10)
NO_TIME = Deadline(lambda: 0, 0)


def open_events(planner):
    """Each tour's start, and the riders and bounds of its stops. Their order there is free."""
    model, found = planner.horizon.model, []
    for tour in range(len(model.duties)):
        start = model.state.events[2 * tour]
        found.append(start[["place", "earliest", "latest", "seats", "wheelchairs"]].tolist())
        events = model.state.events[model.order(tour)][
            ["kind", "place", "ride", "earliest", "latest"]
        ]
        for stop, rows in groupby(events.tolist(), itemgetter(0, 1)):
            _, _, rides, earliest, latest = zip(*rows, strict=True)
            riders = {model.rides[ride].booking.id for ride in rides}
            found.append((stop, riders, max(earliest), min(latest)))
    return found


@pytest.mark.parametrize("seed", range(20))
def test_a_kept_model_follows_a_driven_day(seed, monkeypatch):
    network, bookings = random_instance(seed, 25, span=2 * HOUR, most_vehicles=3)
    is_plain = seed % 4 > 0
    if not is_plain:
        rules = replace(network.rules, transfer_buffer_seconds=60, firm_pickup_minutes=10)
        network = replace(network, rules=rules)
    rng, router, duties = random.Random(seed), Router(network), network.duties(DAY)
    planner, reports = DayPlanner(router, duties, now=7 * HOUR), []
    for wanted in bookings:
        planner.decide(wanted, NO_TIME, SEARCH)
    day = Situation(network, duties, planner.plan(), planner.rides, planner.conditions)
    loaded, load, needless = [], Horizon.load, 0
    monkeypatch.setattr(Horizon, "load", lambda *own: loaded.append(own) or load(*own))
    for now in range(8 * HOUR, 10 * HOUR, 240):
        reports = [replace(report, fresh=False) for report in reports] + next_reports(day, now, rng)
        day, _ = recover(router, day, RecoveryInput(duties, (), reports), now, NO_TIME, SEARCH)
        saved = Saved(day.plan, day.rides, day.conditions, now)
        fresh = DayPlanner(router, day.duties, day.plan, day.rides, now, day.conditions)
        if not planner.is_for(router, day.duties):  # a shift has begun early, or runs over
            planner = fresh
            continue
        loaded.clear()
        planner.follow(saved)
        needless += len(loaded)
        assert planner.plan() == fresh.plan()
        assert planner.cost() == pytest.approx(fresh.cost())
        assert not is_plain or open_events(planner) == open_events(fresh)
        planner.decide(replace(rng.choice(bookings), id=f"at {now}"), NO_TIME, SEARCH)  # and lost
    assert needless <= (0 if is_plain else 3)
