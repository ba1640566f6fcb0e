"""Recovery with vehicles that change line, and with limits on transfers."""

from dataclasses import replace

import pytest

from app.domain.check import check_plan
from app.domain.errors import ConflictError
from app.domain.network import Closure
from app.domain.plan import count_transfers, legs_of
from app.domain.reports import Phase, Report, ReportKind
from app.domain.times import HOUR, parse_clock
from app.planning.recovery.recover import RecoveryInput, recover
from app.planning.routes.router import Router
from tests.planning.recovery.test_recover import SEARCH, Chaos, planned
from tests.support.networks import DAY, ample, booking, cross, vehicle

RULES = {"no_new_transfers": True}
SHARED = vehicle("v", "east", lines="all")


def after(router, day, clock, **inputs):
    duties = router.network.duties(DAY)
    now = parse_clock(clock)
    return recover(router, day, RecoveryInput(duties, **inputs), now, ample(), SEARCH).situation


def breakdown(name, clock, stop=None):
    return Report(name, ReportKind.BREAKDOWN, parse_clock(clock), parse_clock(clock), stop=stop)


def carried(day):
    return [(leg.vehicle, leg.origin, leg.destination) for leg in legs_of(day.plan, "x")]


def test_the_bus_of_a_neighbouring_line_rescues_the_riders_of_a_breakdown():
    fleet = [vehicle("e1", "east"), vehicle("s1", "south", lines="all")]
    asked = replace(booking("x", "a", "d", "08:00"), max_transfers=0)
    router, day = planned(cross(vehicles=fleet, rules=RULES), [asked])
    day = after(router, day, "08:07", reports=[breakdown("e1", "08:07", "b")])
    assert carried(day) == [("e1", "a", "b"), ("s1", "b", "d")]
    assert legs_of(day.plan, "x")[1].line == "east"


@pytest.mark.parametrize(("max_transfers", "vehicles"), [(None, ["e1", "s1"]), (0, [])])
def test_a_rescue_adds_a_transfer_unless_the_passenger_has_ruled_it_out(max_transfers, vehicles):
    fleet = [SHARED, vehicle("e1", "east", depot="d"), vehicle("s1", "south")]
    asked = replace(booking("x", "a", "s", "08:00"), max_transfers=max_transfers)
    router, day = planned(cross(vehicles=fleet, rules=RULES), [asked])
    assert day.rides["x"].promise.transfer_limit == 0
    day = after(router, day, "07:00", reports=[breakdown("v", "07:00")])
    assert [name for name, _, _ in carried(day)] == vehicles
    assert (day.conditions.of_ride("x").attention is None) == bool(vehicles)


def test_a_ride_is_a_little_late_rather_than_gain_a_transfer():
    late = vehicle("late", "east", start="08:17", lines="all")
    fleet = [SHARED, late, vehicle("e1", "east", depot="d"), vehicle("s1", "south")]
    router, day = planned(cross(vehicles=fleet, rules=RULES), [booking("x", "a", "s", "08:00")])
    day = after(router, day, "07:00", reports=[breakdown("v", "07:00")])
    assert carried(day) == [("late", "a", "c"), ("late", "c", "s")]


def test_a_delayed_rider_stays_seated_and_needs_no_time_to_change():
    network = cross(vehicles=[SHARED], rules={"transfer_seconds": 900})
    router, day = planned(network, [booking("x", "a", "s", "08:00")])
    now, until = parse_clock("08:05"), parse_clock("08:30")
    delay = Report("v", ReportKind.DELAY, now, now, 1, phase=Phase.ARRIVE, until=until)
    legs = legs_of(after(router, day, "08:05", reports=[delay]).plan, "x")
    assert (count_transfers(legs), legs[1].depart) == (0, until + 120)


def test_a_closure_hits_the_line_of_the_run_and_not_the_home_line():
    router, day = planned(cross(vehicles=[SHARED]), [booking("x", "n", "s", "08:00")])
    for line, kept in (("east", True), ("south", False)):
        closed = after(router, day, "07:00", closures=(Closure(None, line, 7 * HOUR, 12 * HOUR),))
        assert bool(carried(closed)) == kept


def test_a_ride_can_be_pinned_to_a_shared_vehicle_of_another_line():
    network = cross(vehicles=[SHARED, vehicle("s1", "south")])
    router, day = planned(network, [booking("x", "n", "s", "08:00")])
    assert carried(day) == [("s1", "n", "s")]
    assert carried(after(router, day, "07:00", pins={"x": "v"})) == [("v", "n", "s")]


def test_a_day_that_has_begun_follows_an_edit_of_the_lines_that_a_vehicle_serves():
    _, day = planned(cross(), [booking("x", "a", "d", "08:00")])
    moved_home = cross(vehicles=[vehicle("e1", "south", lines="all", depot="a")])
    day = after(Router(moved_home), day, "08:05")
    assert legs_of(day.plan, "x")[0].line == "east"
    with pytest.raises(ConflictError, match="has begun its day on line 'east'"):
        after(Router(cross(vehicles=[vehicle("e1", "south")])), day, "08:06")


@pytest.mark.parametrize("seed", range(8))
def test_whatever_happens_to_a_shared_fleet_there_is_a_valid_plan(seed):
    chaos = Chaos(seed, shared=True)
    for _ in range(25):
        chaos.step()
        day = chaos.day
        assert check_plan(day.network, day.duties, day.plan, day.rides, day.conditions) == []
