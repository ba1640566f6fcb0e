import pytest

from app.services.auth.caller import ADMINISTRATOR
from app.services.decision import improving
from app.services.dispatch import ride_control
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.service import KEY, local

FLEET = [vehicle("e1", "east"), vehicle("e2", "east", depot="d"), vehicle("s1", "south")]


def outcomes(impact):
    return {ride["booking"]: ride["outcome"] for ride in impact["rides"]}


def test_a_preview_names_the_rides_and_changes_nothing(harness, depot):
    harness.load(cross_document(vehicles=FLEET))
    morning, noon = harness.book("a", "b", "08:00"), harness.book("a", "b", "12:00")
    before = harness.valid_day()
    shifts = {
        "shifts": [
            {"start": "06:00", "end": "20:00", "breaks": [{"start": "11:00", "end": "13:00"}]}
        ]
    }
    preview = depot.call("PUT", f"/vehicles/e1/shifts/{DAY}", shifts, preview=True)
    assert (preview["applied"], outcomes(preview), harness.valid_day()) == (
        False,
        {noon.id: "moved"},
        before,
    )
    assert depot.call("PUT", f"/vehicles/e1/shifts/{DAY}", shifts)["rides"] == preview["rides"]
    assert (depot.vehicles_of(morning), depot.vehicles_of(noon)) == (["e1"], ["e2"])
    assert len(depot.schedule("e1", date="2030-05-07")["shifts"]) == 1
    entry = depot.call("GET", "/audit")["entries"][0]
    assert (entry["action"], entry["subject"], entry["actor"]["role"]) == (
        "vehicle.shifts_changed",
        "e1",
        "operator",
    )


def test_a_holiday_flags_its_rides_and_an_extra_shift_saves_them(harness, depot):
    harness.load()
    ride = harness.book("a", "b", "08:00")
    assert outcomes(depot.call("PUT", f"/holidays/{DAY}")) == {ride.id: "needs_dispatcher"}
    assert harness.book("a", "b", "09:00").reason == "outside_service_hours"
    assert depot.call("GET", "/holidays") == [str(DAY)]
    extra = vehicle("extra", "east", dates={str(DAY): [{"start": "07:00", "end": "09:00"}]})
    assert outcomes(depot.call("POST", "/vehicles", extra)) == {ride.id: "moved"}
    assert (depot.vehicles_of(ride), depot.troubled()) == (["extra"], {})
    depot.call("POST", "/vehicles", extra | {"seats": 9}, status=409)


def test_a_shift_that_is_cut_short_finishes_its_run(harness, depot):
    harness.load()
    aboard, later = harness.book("a", "d", "08:00"), harness.book("d", "a", "09:00")
    depot.at("08:05")
    impact = depot.call("PUT", f"/vehicles/e1/shifts/{DAY}", {"shifts": []})
    assert (outcomes(impact), depot.vehicles_of(aboard)) == ({later.id: "needs_dispatcher"}, ["e1"])
    depot.call("DELETE", f"/vehicles/e1/shifts/{DAY}")
    assert (depot.vehicles_of(later), depot.troubled()) == (["e1"], {})


@pytest.mark.parametrize("closed", [{"stop": "c"}, {"line": "south"}])
def test_a_closure_holds_only_for_its_period(harness, depot, closed):
    harness.load()
    during, after = harness.book("a", "s", "08:00"), harness.book("a", "s", "12:00")
    through = harness.book("a", "d", "09:00")
    period = {"start": f"{DAY}T07:00", "end": f"{DAY}T11:00"}
    impact = depot.call("POST", "/closures", closed | period)
    assert outcomes(impact) == {during.id: "needs_dispatcher"}
    assert depot.troubled()[during.id]["attention"] == "closed"
    assert (depot.vehicles_of(after), depot.vehicles_of(through)) == (["e1", "s1"], ["e1"])
    assert harness.book("c", "s", "10:00").reason == "closed"
    assert [entry["id"] for entry in depot.call("GET", "/closures")] == [impact["id"]]
    assert outcomes(depot.call("DELETE", f"/closures/{impact['id']}")) == {during.id: "moved"}


def test_a_new_file_that_breaks_a_promise_needs_force(harness, depot):
    harness.load()
    ride, other = harness.book("a", "b", "08:00"), harness.book("a", "d", "10:00")
    document = cross_document()
    document["stops"] = [stop for stop in document["stops"] if stop["id"] != "b"]
    document["lines"][0]["stops"].remove("b")
    assert ride.id in depot.call("PUT", "", document, status=409)["detail"]
    assert outcomes(depot.call("PUT", "", document, force=True)) == {ride.id: "needs_dispatcher"}
    assert (harness.read(ride.id).attention, depot.vehicles_of(other)) == ("no_vehicle", ["e1"])
    harness.valid_day()


def test_slower_roads_leave_the_past_as_it_was(harness, depot):
    harness.load()
    harness.book("a", "d", "08:00"), harness.book("d", "a", "12:00")
    depot.at("10:00")
    past = depot.timetable("e1")[:2]
    depot.call("PUT", "", cross_document(travel={"speed_kmh": 30, "detour_factor": 1}))
    assert depot.timetable("e1") == [*past, ("d", "12:00", "12:02"), ("a", "12:32", "12:34")]
    without = cross_document(vehicles=[vehicle("s1", "south")])
    assert (
        "'e1' has begun its day" in depot.call("PUT", "", without, status=409, force=True)["detail"]
    )


def test_a_pinned_ride_stays_in_its_vehicle(harness, depot):
    harness.load(cross_document(vehicles=FLEET))
    ride = harness.book("a", "b", "08:00")
    depot.call("PUT", f"/v1/bookings/{ride.id}/pin", {"vehicle": "s1"}, status=409)
    depot.call("PUT", f"/v1/bookings/{ride.id}/pin", {"vehicle": "e2"})
    improving.improve_day(harness.context, KEY)
    assert depot.vehicles_of(ride) == ["e2"]
    depot.call("DELETE", f"/v1/bookings/{ride.id}/pin")
    improving.improve_day(harness.context, KEY)
    assert depot.vehicles_of(ride) == ["e1"]


def test_a_moved_promise_is_replanned_or_flagged(harness, depot):
    harness.load()
    ride = harness.book("a", "b", "08:00")
    for clock, attention in (("09:00", None), ("22:00", "promise_moved")):
        times = {"depart_after": local(clock), "arrive_by": None}
        ride_control.move_promise(harness.context, ADMINISTRATOR, ride.id, **times, reason="train")
        shown = harness.read(ride.id)
        assert (shown.pickup_window.earliest, shown.attention) == (local(clock), attention)
        harness.valid_day()


def test_a_flag_stays_until_the_dispatcher_clears_it(harness, depot):
    harness.load()
    ride = harness.book("a", "b", "08:00")
    ride_control.flag(harness.context, ADMINISTRATOR, ride.id, "the train is cancelled")
    assert depot.troubled()[ride.id]["attention"] == "connection_at_risk"
    depot.call("DELETE", f"/v1/bookings/{ride.id}/attention", status=204)
    assert depot.troubled() == {}
