import time

import pytest

from app.domain.booking import Rejection, Ride
from app.domain.check import check_past, check_plan
from app.domain.plan import legs_by_booking
from app.domain.times import HOUR, format_clock, parse_clock
from app.planning.budget import Deadline, Effort, Method, Stage
from app.planning.day_planner import DayPlanner
from app.planning.replay import replay
from app.planning.routes.router import Router
from tests.support.instances import random_instance
from tests.support.networks import DAY, ample, booking, cross, vehicle

SEARCH = Effort(Method.SEARCH, iterations=150)
NO_TIME = Deadline(lambda: 0, 0)


def planner_for(network):
    return DayPlanner(Router(network), network.duties(DAY))


def timetable(visits):
    return [(v.stop, format_clock(v.arrive)[:5], format_clock(v.depart)[:5]) for v in visits]


def test_a_ride_skips_stops_and_changes_line():
    planner = planner_for(cross())
    planner.decide(booking("x", "a", "s", "08:00"), NO_TIME, SEARCH)
    assert timetable(planner.plan()["e1"]) == [("a", "08:00", "08:02"), ("c", "08:12", "08:14")]
    assert timetable(planner.plan()["s1"]) == [("c", "08:12", "08:14"), ("s", "08:19", "08:21")]


def test_a_vehicle_does_not_turn_with_a_rider_aboard():
    planner = planner_for(cross(rules={"pickup_window_seconds": 600}))
    planner.decide(booking("x", "a", "d", "08:00", by="08:40"), NO_TIME, SEARCH)
    decision = planner.decide(booking("y", "c", "b", "08:10"), ample(), Effort(iterations=150))
    assert decision.result is Rejection.NO_VEHICLE_FREE
    assert decision.replanning.stage is Stage.MILP


@pytest.mark.parametrize(
    ("asked", "reason"),
    [
        (booking("x", "a", "island", "08:00"), Rejection.NO_CONNECTION),
        (booking("x", "a", "d", "08:00", by="08:10"), Rejection.TOO_LITTLE_TIME),
        (booking("x", "a", "d", "19:50"), Rejection.OUTSIDE_SERVICE_HOURS),
        (booking("x", "a", "d", "08:00", party=(5, 0)), Rejection.PARTY_TOO_LARGE),
        (booking("x", "a", "d", "08:00", party=(0, 2)), Rejection.PARTY_TOO_LARGE),
    ],
)
def test_a_rejection_says_why(asked, reason):
    assert planner_for(cross()).decide(asked, ample(), SEARCH).result is reason


def test_arrive_by_is_promised_one_pickup_window():
    planner = planner_for(cross())
    ride = planner.decide(booking("x", "a", "d", by="09:00"), NO_TIME, SEARCH).result
    assert ride.promise.latest_pickup - ride.promise.earliest_pickup == 900
    assert ride.promise.latest_arrival <= parse_clock("09:00")


@pytest.mark.parametrize("method", [Method.SEARCH, Method.MILP])
def test_a_promised_ride_moves_to_make_room(method):
    fleet = [vehicle("big", "east", seats=4), vehicle("small", "east", seats=1, depot="d")]
    planner = planner_for(cross(vehicles=fleet))
    planner.decide(booking("one", "a", "d", "08:00"), NO_TIME, SEARCH)
    holder = legs_by_booking(planner.plan())["one"][0].vehicle
    group = booking("group", "a", "d", "08:00", party=(4, 0))
    assert holder == "big"
    assert planner.decide(group, NO_TIME, SEARCH).result is Rejection.NO_VEHICLE_FREE
    decision = planner.decide(group, ample(), Effort(method, iterations=150))
    assert (type(decision.result), decision.replanning.stage) == (Ride, method.value)
    assert legs_by_booking(planner.plan())["one"][0].vehicle == "small"


def test_a_vehicle_starts_from_where_it_is_when_the_budget_ends():
    planner = planner_for(cross())
    planner.advance(parse_clock("08:00:30"))
    assert (
        planner.decide(booking("x", "d", "c", "08:00"), NO_TIME, SEARCH).result == "no_vehicle_free"
    )
    planner.decide(booking("y", "c", "d", "08:00"), NO_TIME, SEARCH)
    assert planner.plan()["e1"][0].arrive == parse_clock("08:10:30")


def test_a_rider_on_board_keeps_the_leg_while_the_next_one_changes():
    fleet = [
        vehicle("e1", "east"),
        vehicle("big", "south"),
        vehicle("small", "south", seats=1, depot="a"),
    ]
    planner = planner_for(cross(vehicles=fleet))
    planner.decide(booking("x", "a", "s", "08:00", by="08:25"), NO_TIME, SEARCH)
    first, second = legs_by_booking(planner.plan())["x"]
    planner.advance(parse_clock("08:03"))
    planner.decide(booking("group", "n", "s", "08:05", by="08:22", party=(4, 0)), ample(), SEARCH)
    legs = legs_by_booking(planner.plan())
    assert (second.vehicle, legs["group"][0].vehicle) == ("big", "big")
    assert (legs["x"][0], legs["x"][1].vehicle) == (first, "small")


@pytest.mark.parametrize("seed", range(90))
def test_no_step_breaks_a_promise_or_changes_the_past(seed):
    network, bookings = random_instance(seed, 25, 2 * HOUR, most_vehicles=3, shared=seed >= 60)
    router, duties = Router(network), network.duties(DAY)
    effort = Effort(Method.MILP if seed % 10 == 0 else Method.SEARCH, seed, iterations=100)
    planner, rides = DayPlanner(router, duties), {}
    for step, asked in enumerate(sorted(bookings, key=lambda asked: asked.booked_at)):
        before, now = planner.plan(), asked.booked_at
        if step % 3 == seed % 3:  # as a worker does that finds the plan in the store
            planner = DayPlanner(router, duties, before, rides, now)
        planner.advance(now)
        result = planner.decide(asked, Deadline.after(0.3, time.monotonic), effort).result
        if isinstance(result, Ride):
            rides[asked.id] = result
        if effort.method is Method.SEARCH:
            planner.improve(ample(), effort)
        assert check_plan(network, duties, planner.plan(), rides) == []
        assert check_past(network, duties, before, planner.plan(), now) == []
    assert rides


@pytest.mark.parametrize("seed", range(10))
def test_a_counted_replay_keeps_its_promises_and_repeats(seed):
    network, bookings = random_instance(seed, bookings=20, span=HOUR)
    effort, duties = Effort(Method.SEARCH, seed, threads=2, iterations=100), network.duties(DAY)
    first, second = (
        replay(Router(network), duties, bookings, 20, effort, time.monotonic) for _ in "12"
    )
    assert check_plan(network, duties, first.plan, first.rides) == []
    assert first.plan == second.plan


def test_an_attempt_shows_what_a_decision_gives_and_reserves_nothing():
    planner, asked = planner_for(cross()), booking("x", "a", "s", by="09:00")
    offer = planner.attempt(asked, NO_TIME, SEARCH)
    assert not any(planner.plan().values())
    assert planner.decide(asked, NO_TIME, SEARCH).result == offer.ride
    assert legs_by_booking(planner.plan())["x"] == offer.legs


def test_a_removed_ride_leaves_only_the_visit_under_way():
    planner = planner_for(cross())
    planner.decide(booking("x", "b", "s", "08:00"), NO_TIME, SEARCH)
    planner.advance(parse_clock("07:58"))
    changed = planner.remove("x").visits
    assert (timetable(changed["e1"]), changed["s1"]) == ([("b", "08:00", "08:02")], ())
    assert changed["e1"][0].board == ()


def test_a_transfer_gets_its_buffer():
    planner = planner_for(cross(rules={"transfer_buffer_seconds": 180}))
    planner.decide(booking("x", "a", "s", "08:00"), NO_TIME, SEARCH)
    first, second = legs_by_booking(planner.plan())["x"]
    assert second.depart - first.arrive == 120 + 180


@pytest.mark.parametrize(("firm_minutes", "leaves"), [(0, "08:07"), (30, "08:11")])
def test_a_near_pickup_no_longer_moves_earlier(firm_minutes, leaves):
    planner = planner_for(cross(rules={"firm_pickup_minutes": firm_minutes}))
    planner.decide(booking("first", "a", "d", "08:02"), NO_TIME, SEARCH)
    planner.decide(booking("x", "b", "d", "08:05"), NO_TIME, SEARCH)
    planner.advance(parse_clock("07:50"))
    planner.remove("first")
    assert timetable(planner.plan()["e1"])[0][2] == leaves
