"""Each rule of the plan check can fail."""

from dataclasses import replace

import pytest

from app.domain.booking import Promise, Ride
from app.domain.check import Fault, FaultKind, PlanCheck, check_past, check_plan
from app.domain.plan import Visit
from app.domain.times import parse_clock
from tests.support.networks import DAY, booking, cross

NETWORK = cross()
DUTIES = NETWORK.duties(DAY)
PROMISE = Promise(*map(parse_clock, ("08:00", "08:15", "09:00")), longest_ride=1800, most_legs=2)
RIDE = Ride(booking("x", "a", "s", "08:00"), PROMISE)


def visit(stop, arrive, depart, board="", alight=""):
    return Visit(stop, parse_clock(arrive), parse_clock(depart), tuple(board), tuple(alight))


EAST = (visit("a", "08:00", "08:02", "x"), visit("c", "08:12", "08:14", alight="x"))
SOUTH = (visit("c", "08:12", "08:14", "x"), visit("s", "08:19", "08:21", alight="x"))


def faults(east=EAST, south=SOUTH, ride=RIDE, network=NETWORK):
    plan = {"e1": east, "s1": south}
    return {fault.kind for fault in check_plan(network, DUTIES, plan, {"x": ride})}


def test_a_plan_with_no_second_to_spare_is_valid():
    assert faults() == set()


@pytest.mark.parametrize(
    ("kind", "east"),
    [
        ("too_fast", (EAST[0], visit("c", "08:11:59", "08:14", alight="x"))),
        ("short_dwell", (visit("a", "08:00:01", "08:02", "x"), EAST[1])),
        ("missed_connection", (EAST[0], visit("c", "08:12:01", "08:15", alight="x"))),
        ("early_pickup", (visit("a", "07:59", "08:01:59", "x"), EAST[1])),
        ("off_duty", (*EAST, visit("d", "19:46", "19:46"))),
        ("broken_journey", (visit("b", "08:00", "08:02", "x"), EAST[1])),
        ("turns_loaded", (EAST[0], visit("a", "08:02", "08:02"), EAST[1])),
    ],
)
def test_a_fault_in_the_visits(kind, east):
    assert faults(east) == {kind}


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("late_pickup", {"latest_pickup": parse_clock("07:59:59")}),
        ("late_arrival", {"latest_arrival": parse_clock("08:18:59")}),
        ("ride_too_long", {"longest_ride": 19 * 60 - 1}),
        ("too_many_legs", {"most_legs": 1}),
    ],
)
def test_a_broken_promise(kind, change):
    assert faults(ride=replace(RIDE, promise=replace(PROMISE, **change))) == {kind}


def test_riders_must_be_known_fit_and_get_off():
    assert faults(ride=Ride(booking("x", "a", "s", "08:00", party=(5, 0)), PROMISE)) == {
        "over_capacity"
    }
    assert "unknown_rider" in faults((visit("a", "08:00", "08:02", "xy"), EAST[1]))
    assert "broken_leg" in faults(EAST[:1])
    assert "off_line" in faults(SOUTH)
    assert faults((), ()) == {"ride_lost"}


def test_passing_the_riders_stop_and_coming_back_is_a_turn():
    east = (EAST[0], visit("d", "08:17", "08:17"), visit("c", "08:22", "08:24", alight="x"))
    assert "turns_loaded" in faults(east)


def test_an_update_notices_a_ride_that_it_drops():
    check = PlanCheck(NETWORK, DUTIES)
    assert check.update({"e1": EAST, "s1": SOUTH}, {"x": RIDE}) == []
    assert check.update({"s1": ()}, {}) == [Fault(FaultKind.BROKEN_JOURNEY, "x")]


def test_a_visit_is_fixed_once_the_vehicle_sets_off_for_it():
    later = {"s1": (visit("c", "08:13", "08:15", "x"), visit("s", "08:20", "08:22", alight="x"))}
    set_off = parse_clock("08:07")
    assert check_past(NETWORK, DUTIES, {"s1": SOUTH}, later, set_off) == []
    assert check_past(NETWORK, DUTIES, {"s1": SOUTH}, later, set_off + 1) == [
        ("past_changed", "s1")
    ]
