"""A change amends the ride as it is, and leaves the rest alone."""

import pytest

from app.services.auth.caller import ADMINISTRATOR
from app.services.dispatch import ride_control
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.printed import printed_document
from tests.support.service import local


@pytest.fixture
def change(harness, depot):
    buses = [vehicle("e1", "east", seats=6), vehicle("e2", "east", depot="d", wheelchairs=1)]
    harness.load(cross_document(vehicles=[*buses, vehicle("s1", "south")]))

    def change(ride, **fields):
        depot.call("POST", f"/v1/bookings/{ride.id}/change", fields, status=202)
        harness.valid_day()
        return harness.read(ride.id)

    return change


@pytest.mark.parametrize(
    "fields",
    [
        {"passengers": 2},
        {"wheelchairs": 1},
        {"destination": "s"},
        {"depart_after": f"{DAY}T10:00"},
        {"depart_after": "2030-05-07T10:00"},
    ],
)
def test_a_change_keeps_the_pin_and_the_flag(harness, depot, change, fields):
    ride = harness.book("a", "b", "08:00")
    ride_control.pin(harness.context, ADMINISTRATOR, ride.id, "e2")
    ride_control.flag(harness.context, ADMINISTRATOR, ride.id, "its train")
    changed = change(ride, **fields)
    assert changed.change.status == "applied"
    assert (changed.vehicle, changed.attention) == ("e2", "connection_at_risk")


def test_a_pin_refuses_what_its_vehicle_cannot_carry_and_ends_off_its_lines(harness, change):
    ride = harness.book("a", "b", "08:00")
    ride_control.pin(harness.context, ADMINISTRATOR, ride.id, "e2")
    refused = change(ride, passengers=6)
    assert (refused.change.reason, refused.change.alternatives) == ("no_vehicle_free", [])
    assert (refused.vehicle, refused.passengers) == ("e2", 1)
    assert change(ride, origin="n", destination="s").vehicle == "s1"


def test_a_waiting_change_of_party_keeps_a_pickup_that_moves_meanwhile(harness, client, change):
    ride = harness.book("a", "d", "08:00")
    client.post(f"/v1/bookings/{ride.id}/change", json={"passengers": 2})
    later = {"depart_after": local("08:30"), "arrive_by": None}
    ride_control.move_promise(harness.context, ADMINISTRATOR, ride.id, **later, reason="train")
    harness.decide()
    changed = harness.read(ride.id)
    assert (changed.passengers, changed.pickup_window.earliest) == (2, local("08:30"))


def test_a_companion_joins_a_late_ride_under_its_old_promise(harness, depot, change):
    ride = harness.book("n", "s", "08:00")
    depot.at("07:50")
    depot.report("s1", "delay", seconds=1800)
    late = harness.read(ride.id).estimate
    changed = change(ride, passengers=2)
    assert late.late
    assert (changed.passengers, changed.estimate) == (2, late)
    assert changed.pickup_window == ride.pickup_window


def test_a_second_change_adds_to_one_that_still_waits(harness, client, change):
    ride = harness.book("a", "b", "08:00")
    for fields in ({"passengers": 2}, {"depart_after": "2030-05-07T10:00"}):
        client.post(f"/v1/bookings/{ride.id}/change", json=fields).raise_for_status()
    changed = change(ride, destination="c")
    assert (changed.passengers, changed.destination) == (2, "c")
    assert (changed.service_date.day, changed.depart_after.hour) == (7, 10)


def test_a_companion_joins_a_printed_trip_that_runs_late(harness, depot, change):
    harness.load(printed_document())
    ride = harness.book("a", "d", "08:00")
    depot.at("07:50")
    depot.report("e1", "delay", seconds=900)
    late = harness.read(ride.id).legs
    changed = change(ride, passengers=2)
    assert (changed.passengers, changed.legs) == (2, late)
    assert change(ride, passengers=5).change.status == "refused"


def test_a_ride_without_a_vehicle_can_get_smaller_and_keeps_its_flag(harness, depot, change):
    ride = harness.book("n", "s", "08:00", passengers=3)
    depot.report("s1", "breakdown")
    changed = change(ride, passengers=1)
    assert (changed.passengers, changed.attention) == (1, "breakdown")
    assert change(ride, passengers=2).change.status == "refused"


def test_a_companion_changes_nothing_for_a_bus_that_is_on_its_way(harness, depot, change):
    ride = harness.book("s", "n", "08:00")
    depot.at("07:55")
    before = depot.timetable("s1")
    assert change(ride, passengers=4).passengers == 4
    assert depot.timetable("s1") == before
    assert harness.book("s", "n", "08:00").status == "rejected"
