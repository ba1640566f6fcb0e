"""Wrong taps on a shared bus. Its rider leaves a at 08:02, and stays seated at c to go on to s."""

import pytest

from tests.services.driver.test_doubtful_reports import take_back
from tests.support.networks import cross_document, vehicle

SEATED = [("v", "a", "c", False), ("v", "c", "s", True)]


@pytest.fixture
def ride(harness, depot):
    fleet = [vehicle("v", "east", lines="all"), vehicle("s1", "south", depot="c")]
    harness.load(cross_document(vehicles=fleet, rules={"no_new_transfers": True}))
    body = {"origin": "a", "destination": "s", "depart_after": "2030-05-06T08:00:00"}
    id_ = depot.call("POST", "/bookings", body | {"max_transfers": 0}, 202)["id"]
    assert legs(harness, id_) == SEATED
    depot.at("08:02")
    return id_


def legs(harness, ride):
    harness.valid_day()
    shown = harness.read(ride).legs
    return [(leg.vehicle, leg.origin, leg.destination, leg.seated) for leg in shown]


def state(harness, ride):
    shown = harness.read(ride)
    return shown.status, shown.attention


def test_a_rider_stays_seated_after_a_repair(harness, depot, ride):
    depot.report("v", "departed", stop="a")
    depot.at("08:05")
    depot.report("v", "breakdown")
    assert state(harness, ride) == ("on_board", "breakdown")
    depot.at("08:20")
    depot.report("v", "repaired")
    assert (legs(harness, ride), state(harness, ride)) == (SEATED, ("on_board", None))


@pytest.mark.parametrize(("clock", "stop"), [("08:05", None), ("08:08", "b"), ("08:12", "c")])
def test_a_rider_stays_seated_when_a_breakdown_is_taken_back(harness, depot, ride, clock, stop):
    depot.report("v", "departed", stop="a")
    depot.at(clock)
    take_back(depot, "v", depot.report("v", "breakdown", stop=stop))
    assert (legs(harness, ride), state(harness, ride)) == (SEATED, ("on_board", None))


def test_a_rider_stays_seated_who_came_running_after_a_no_show(harness, depot, ride):
    depot.report("v", "arrived", stop="a")
    depot.report("v", "no_show", booking=ride)
    assert state(harness, ride) == ("no_show", None)
    depot.report("v", "departed", stop="a", boarded=[ride])
    assert (legs(harness, ride), state(harness, ride)) == (SEATED, ("on_board", None))


def test_a_seated_rider_is_not_fetched_from_a_stop_that_the_bus_may_have_left(harness, depot, ride):
    depot.report("v", "departed", stop="a")
    depot.at("08:12")
    depot.report("v", "arrived", stop="c")
    depot.at("08:17")
    depot.report("v", "breakdown")
    assert (depot.troubled()[ride]["near"], legs(harness, ride)) == (["c", "s"], SEATED)
    depot.report("v", "breakdown", stop="c")
    assert [vehicle for vehicle, *_ in legs(harness, ride)] == ["v", "s1"]


def test_a_breakdown_can_be_placed_beyond_the_change_of_line(harness, depot, ride):
    depot.report("v", "departed", stop="a")
    depot.at("08:05")
    depot.report("v", "breakdown")
    depot.at("08:25")
    depot.report("v", "breakdown", stop="s")
    assert (legs(harness, ride), state(harness, ride)) == (SEATED, ("completed", None))


def take_the_south_line_from(depot, *more):
    fleet = [vehicle("v", "east"), vehicle("s1", "south", depot="c"), *more]
    fleet[0]["lines"] = ["east", "spare"]
    document = cross_document(vehicles=fleet, rules={"no_new_transfers": True})
    document["lines"].append({"id": "spare", "stops": ["d", "c"]})
    depot.call("PUT", "", document, force=True)


def test_no_pin_makes_a_seated_rider_change(harness, depot, ride):
    depot.report("v", "departed", stop="a")
    depot.call("PUT", f"/v1/bookings/{ride}/pin", {"vehicle": "s1"}, 409, force=True)
    assert legs(harness, ride) == SEATED


def test_a_seated_rider_whose_bus_loses_a_line_is_flagged_and_not_made_to_change(
    harness, depot, ride
):
    depot.at("07:00")
    harness.book("b", "c", "08:05")  # or the bus would be bound for c, and the edit refused
    depot.at("08:02")
    depot.report("v", "departed", stop="a")
    take_the_south_line_from(depot)
    assert (legs(harness, ride), state(harness, ride)) == (SEATED[:1], ("on_board", "no_vehicle"))


def test_a_rider_who_is_not_aboard_yet_gets_another_bus_for_the_whole_way(harness, depot, ride):
    depot.report("v", "arrived", stop="a")
    take_the_south_line_from(depot, vehicle("w", "east", lines="all"))
    assert legs(harness, ride) == [("w", *leg[1:]) for leg in SEATED]
