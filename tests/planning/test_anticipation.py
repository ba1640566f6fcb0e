import time
from dataclasses import replace

import pytest

from app.domain.check import check_past, check_plan
from app.domain.rules import Prices
from app.domain.times import HOUR
from app.planning.budget import Effort, Method
from app.planning.day_planner import DayPlanner
from app.planning.replay import replay, with_notice
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample, booking, cross

SEARCH = Effort(Method.SEARCH, iterations=50)
DEAR_RIDES = {"ride": 100_000}


def accepted_and_moves(notice_minutes, **rules):
    """Three rides from a to d, which is further from a than the pickup window allows."""
    network = cross(rules={"pickup_window_seconds": 300, "anticipation": True, **rules})
    router = Router(network)
    asked = [booking(clock, "a", "d", clock) for clock in ("08:00", "08:35", "10:00")]
    asked = with_notice(router, asked[:2], 60 * notice_minutes) + with_notice(
        router, asked[2:], 300
    )
    result = replay(router, network.duties(DAY), asked, 0, SEARCH, time.monotonic)
    return len(result.rides), [v.stop for v in result.plan["e1"] if not v.board + v.alight]


def test_a_free_vehicle_waits_nearer_to_where_people_board():
    accepted, moves = accepted_and_moves(15, prices=DEAR_RIDES)
    assert (accepted, moves) == (3, ["c"])  # the nearest stop from which all four are in reach


def test_no_move_is_made_that_costs_more_than_its_rides_are_worth():
    assert accepted_and_moves(15, prices={"ride": 100}) == (2, [])
    assert accepted_and_moves(15, prices=DEAR_RIDES | {"km": 100_000}) == (2, [])


def test_nothing_moves_when_it_is_switched_off_or_people_book_ahead():
    assert not cross().rules.anticipation
    assert accepted_and_moves(15, anticipation=False, prices=DEAR_RIDES) == (2, [])
    assert accepted_and_moves(60, prices=DEAR_RIDES) == (2, [])


@pytest.mark.parametrize("seed", range(20))
def test_moves_break_no_promise_and_change_no_past(seed):
    network, bookings = random_instance(
        seed, bookings=15, span=3 * HOUR, most_vehicles=3, shared=seed % 4 > 1
    )
    rules = replace(network.rules, anticipation=True, prices=Prices(**DEAR_RIDES))
    network = replace(network, rules=rules)
    router, duties = Router(network), network.duties(DAY)
    planner = DayPlanner(router, duties)
    for asked in sorted(with_notice(router, bookings, 600), key=lambda asked: asked.booked_at):
        before, now = planner.plan(), asked.booked_at
        if seed % 2:
            planner = DayPlanner(router, duties, before, planner.rides, now)
        planner.advance(now)
        planner.anticipate()
        planner.decide(asked, ample(), SEARCH)
        planner.anticipate()
        assert check_plan(network, duties, planner.plan(), planner.rides) == []
        assert check_past(network, duties, before, planner.plan(), now) == []
