"""Wrong, early, late and doubled taps. A ride from a at 08:00 leaves at 08:02 for d at 08:17."""

import pytest

from app.services.day import recovery
from tests.support.driving import BASE
from tests.support.networks import cross_document, vehicle
from tests.support.service import NETWORK, local

TWO_EAST = cross_document(vehicles=[vehicle("e1", "east"), vehicle("e2", "east")])


def take_back(depot, bus, answer, **more):
    return depot.call("DELETE", f"/vehicles/{bus}/events/{answer['id']}", **more)


def waiting(depot):
    return [(event["type"], event["reason"]) for event in depot.call("GET", "/attention")["events"]]


def driver(depot, bus):
    body = {"role": "driver", "network": NETWORK, "vehicle": bus}
    return {"Authorization": f"Bearer {depot.call('POST', '/v1/tokens', body, 201)['token']}"}


def fleet(depot):
    return {bus["id"]: bus for bus in depot.call("GET", "/fleet")["vehicles"]}


@pytest.mark.parametrize(
    ("clock", "kind", "stop", "reason"),
    [
        ("07:00", "arrived", "a", "too_far_ahead"),
        ("07:59", "departed", "a", "before_window"),
        ("07:59", "boarded", "a", "before_window"),
        ("07:59", "no_show", None, "before_window"),
        ("07:30", "arrived", "d", "before_window"),
        ("08:03", "arrived", "d", "too_far_ahead"),
        ("08:03", "arrived", "n", "not_on_schedule"),
    ],
)
def test_a_report_that_cannot_be_true_changes_nothing(harness, depot, clock, kind, stop, reason):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at(clock)
    before = harness.valid_day()
    named = {"boarded": {"boarded": [ride.id]}, "no_show": {"booking": ride.id}}.get(kind, {})
    answer = depot.report("e1", kind, stop=stop, **named)
    assert (answer["held"], answer["reason"], harness.valid_day()) == (True, reason, before)
    assert waiting(depot) == [(kind, reason)]
    assert [event["id"] for event in depot.schedule("e1")["events"]] == [answer["id"]]
    assert (take_back(depot, "e1", answer)["status"], waiting(depot)) == ("dismissed", [])


def test_the_true_tap_counts_after_the_same_one_was_held(harness, depot):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("07:00")
    assert depot.report("e1", "departed", stop="a")["held"]
    assert depot.report("e1", "departed", stop="a")["duplicate"]
    depot.at("08:03")
    assert not depot.report("e1", "departed", stop="a")["duplicate"]
    assert (harness.read(ride.id).pickup_basis, waiting(depot)) == ("reported", [])


@pytest.mark.parametrize("seen", [True, False])
def test_a_confirmed_early_departure_takes_only_who_was_seen(harness, depot, seen):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("07:55")
    answer = depot.report("e1", "departed", stop="a", boarded=[ride.id] if seen else [])
    depot.call("POST", f"/vehicles/e1/events/{answer['id']}/confirm")
    shown = harness.read(ride.id)
    assert (shown.status, shown.attention) == ("on_board" if seen else "accepted", None)


def test_a_ride_says_what_was_seen_and_what_is_assumed(harness, depot):
    harness.load()
    first, second = harness.book("a", "b", "08:00"), harness.book("c", "d", "08:20")

    def known(ride):
        shown = harness.read(ride.id)
        return shown.status, shown.pickup_basis, shown.arrival_basis

    assert known(first) == ("accepted", None, None)
    depot.at("08:00:30")
    depot.report("e1", "boarded", stop="a", boarded=[first.id])
    assert known(first) == ("on_board", "reported", None)
    depot.at("08:27")
    depot.report("e1", "arrived", stop="d")
    assert known(first) == ("completed", "reported", "assumed")
    assert known(second) == ("completed", "assumed", "reported")


@pytest.mark.parametrize(
    "event",
    [
        {"kind": "arrived", "stop": "d"},
        {"kind": "departed", "stop": "a"},
        {"kind": "delay", "seconds": 1800},
        {"kind": "breakdown"},
        {"kind": "breakdown", "stop": "b"},
        {"kind": "breakdown", "stop": "a"},
    ],
)
@pytest.mark.parametrize("tapping", [True, False])
def test_taking_a_report_back_restores_the_day(harness, depot, event, tapping):
    harness.load()
    rides = [harness.book("a", "d", "08:00"), harness.book("d", "a", "09:00")]
    depot.at("08:02")
    if tapping and event["kind"] != "departed":
        depot.report("e1", "departed", stop="a")
    depot.at("08:10")
    before = depot.timetable("e1"), [harness.read(ride.id) for ride in rides]
    answer = depot.report("e1", **event)
    depot.report("e1", **event, id="the same again")
    assert (depot.timetable("e1"), [harness.read(ride.id) for ride in rides]) != before
    assert take_back(depot, "e1", answer)["status"] == "taken_back"
    assert (depot.timetable("e1"), [harness.read(ride.id) for ride in rides]) == before
    harness.valid_day()


@pytest.mark.parametrize("has_left", [True, False])
def test_a_no_show_that_is_taken_back_waits_at_the_stop_again(harness, depot, has_left):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:01")
    depot.report("e1", "arrived", stop="a")
    answer = depot.report("e1", "no_show", booking=ride.id)
    if has_left:
        depot.report("e1", "departed", stop="a")
    take_back(depot, "e1", answer)
    shown = harness.read(ride.id)
    assert (shown.status, shown.attention, shown.legs[-1].destination) == ("accepted", None, "s")
    assert [stop for stop, *_ in depot.timetable("e1")] == ["a"] * has_left + ["a", "c"]


@pytest.mark.parametrize("boarding_first", [True, False])
def test_a_rider_seen_aboard_is_no_no_show(harness, depot, boarding_first):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:01")
    visit = depot.schedule("e1")["next_visit"]
    taps = [("no_show", {"booking": ride.id}), ("departed", {"visit": visit, "boarded": [ride.id]})]
    for kind, fields in taps[::-1] if boarding_first else taps:
        depot.report("e1", kind, **fields)
    assert (harness.read(ride.id).status, depot.vehicles_of(ride)) == ("on_board", ["e1"])


def test_a_tap_says_nothing_of_the_riders_on_another_vehicle(harness, depot):
    harness.load()
    changing, other = harness.book("a", "s", "08:00"), harness.book("a", "c", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.at("08:05")
    assert (
        depot.report("s1", "departed", stop="c", boarded=[changing.id])["reason"] == "feeder_not_in"
    )
    depot.at("08:15")
    answer = depot.report("s1", "departed", stop="c", boarded=[changing.id])
    assert (harness.read(changing.id).vehicle, harness.read(other.id).status) == ("s1", "on_board")
    take_back(depot, "s1", answer)
    assert harness.valid_day().conditions.of_vehicle("e1").steps == 2


def test_a_first_tap_on_a_morning_stop_undoes_no_rides(harness, depot):
    harness.load()
    harness.book("a", "b", "08:00")
    later = harness.book("c", "d", "10:00")
    depot.at("14:00")
    assert depot.report("e1", "arrived", stop="a")["reason"] == "already_passed"
    assert harness.read(later.id).status == "completed"


def test_a_driver_settles_only_what_is_recent_and_ends_no_ride_early(harness, depot, client):
    harness.load()
    ride, phone = harness.book("a", "d", "08:00"), driver(depot, "e1")
    url = f"{BASE}/vehicles/e1/events"
    absent = depot.report("e1", "no_show", booking=ride.id)
    assert client.post(f"{url}/{absent['id']}/confirm", headers=phone).status_code == 403
    broken = depot.report("e1", "breakdown")
    depot.at("06:16")
    assert client.delete(f"{url}/{broken['id']}", headers=phone).status_code == 409
    take_back(depot, "e1", broken)
    assert depot.vehicles_of(ride) == ["e1"]


@pytest.mark.parametrize("tapping", [True, False])
def test_riders_stay_aboard_a_broken_bus_until_someone_names_a_stop(harness, depot, tapping):
    harness.load(TWO_EAST)
    ride = harness.book("a", "d", "08:00")
    (bus,) = depot.vehicles_of(ride)
    depot.at("08:02")
    if tapping:
        depot.report(bus, "departed", stop="a")
    depot.at("08:09")
    depot.report(bus, "breakdown")
    depot.at("08:30")
    shown = harness.read(ride.id)
    assert (shown.status, shown.attention, shown.estimate) == ("on_board", "breakdown", None)
    assert (depot.vehicles_of(ride), depot.troubled()[ride.id]["near"]) == ([bus], list("abcd"))
    depot.report(bus, "breakdown", stop="c")
    shown = harness.read(ride.id)
    assert ([leg.origin for leg in shown.legs], shown.attention) == (["a", "c"], None)


@pytest.mark.parametrize("tapping", [True, False])
def test_riders_who_stayed_aboard_go_on_after_a_repair(harness, depot, tapping):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:02")
    if tapping:
        depot.report("e1", "departed", stop="a")
    depot.at("08:09")
    depot.report("e1", "breakdown")
    assert depot.vehicles_of(ride) == ["e1"]
    depot.at("08:29")
    depot.report("e1", "repaired")
    shown = harness.read(ride.id)
    assert (shown.status, shown.attention, len(shown.legs)) == ("on_board", None, 2)
    assert shown.legs[0].arrive == local("08:32")


def test_silence_flags_riders_and_moves_none_but_the_dispatcher_can(harness, depot):
    harness.load(TWO_EAST)
    (bus,) = depot.vehicles_of(harness.book("a", "b", "08:00"))
    later, spare = harness.book("c", "d", "08:15"), "e2" if bus == "e1" else "e1"
    depot.at("08:02")
    depot.report(bus, "departed", stop="a")
    depot.at("08:35")
    assert (depot.vehicles_of(later), harness.read(later.id).attention) == ([bus], "vehicle_silent")
    assert fleet(depot)[bus]["silent"]
    pin = f"/v1/bookings/{later.id}/pin"
    depot.call("PUT", pin, {"vehicle": spare}, status=409)
    depot.call("PUT", pin, {"vehicle": spare}, force=True)
    assert (depot.vehicles_of(later), harness.read(later.id).attention) == ([spare], None)


def test_a_phone_without_signal_gets_no_stop_at_short_notice(harness, depot, client):
    harness.load()
    harness.book("a", "b", "08:00")
    phone = driver(depot, "e1")

    def poll():
        client.get(f"{BASE}/vehicles/e1/schedule", headers=phone).raise_for_status()
        harness.decide()

    depot.at("08:09")
    assert fleet(depot)["e1"]["schedule_seen"] is None
    poll()
    depot.report("e1", "departed", stop="b")
    depot.at("08:15")
    assert harness.book("b", "c", "08:16").status == "rejected"
    assert harness.book("b", "c", "10:00").status == "accepted"
    shown = fleet(depot)["e1"]
    assert (shown["schedule_seen"], shown["last_heard_at"][11:16]) == (False, "08:09")
    poll()
    assert (fleet(depot)["e1"]["schedule_seen"], fleet(depot)["e1"]["silent"]) == (True, False)
    assert harness.book("b", "c", "08:16").status == "accepted"


def test_a_stop_that_the_driver_never_saw_serves_no_one(harness, depot, client):
    harness.load()
    harness.book("a", "d", "08:00")
    harness.book("d", "c", "08:20")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    last = harness.book("c", "a", "08:30")
    client.get(f"{BASE}/vehicles/e1/schedule", headers=driver(depot, "e1"))
    unseen = harness.book("b", "a", "08:35")
    harness.now = local("08:46")
    depot.report("e1", "arrived", visit=depot.schedule("e1")["visits"][-1]["id"])
    assert [harness.read(ride.id).status for ride in (last, unseen)] == ["completed", "accepted"]


def test_a_report_that_fails_holds_up_no_other(harness, depot, client, monkeypatch):
    harness.load()
    east, south = harness.book("a", "d", "08:00"), harness.book("n", "s", "08:00")
    depot.at("08:03")
    recover = recovery.recover

    def fail_on_e1(router, before, inputs, *more):
        assert all(report.vehicle != "e1" for report in inputs.reports)
        return recover(router, before, inputs, *more)

    with monkeypatch.context() as broken:
        broken.setattr(recovery, "recover", fail_on_e1)
        for bus in ("e1", "s1"):
            client.post(f"{BASE}/vehicles/{bus}/events", json={"type": "delay", "seconds": 3600})
        harness.decide()
    assert [harness.read(ride.id).estimate.late for ride in (east, south)] == [False, True]
    assert waiting(depot) == [("delay", None)]
    assert 'rufbus_failed_reports{network="cross"} 1.0' in client.get("/metrics").text
    depot.at("08:04")
    assert (harness.read(east.id).estimate.late, waiting(depot)) == (True, [])


def test_rides_that_need_attention_come_soonest_first(harness, depot):
    harness.load()
    for clock in ("13:00", "09:00", "15:00", "11:00"):
        harness.book("a", "b", clock)
    depot.report("e1", "breakdown")
    needs = [ride["needed_at"][11:16] for ride in depot.troubled().values()]
    assert needs == ["09:00", "11:00", "13:00", "15:00"]


def test_a_no_show_long_after_the_departure_is_held(harness, depot):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.at("08:10")
    assert depot.report("e1", "no_show", booking=ride.id)["reason"] == "already_passed"


@pytest.mark.parametrize(("clock", "status"), [("08:01", "accepted"), ("08:04", "on_board")])
def test_a_bus_that_was_due_to_leave_may_have_broken_down_anywhere(harness, depot, clock, status):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:00")
    depot.report("e1", "boarded", stop="a", boarded=[ride.id])
    depot.at(clock)
    depot.report("e1", "breakdown")
    assert (harness.read(ride.id).status, harness.read(ride.id).attention) == (status, "breakdown")


def test_a_report_does_not_pass_to_the_new_visit_of_a_rider_left_behind(harness, depot):
    harness.load()
    harness.book("a", "b", "08:00")
    left = harness.book("c", "d", "08:30")
    depot.at("08:25")
    third = depot.schedule("e1")["visits"][2]["id"]
    answer = depot.report("e1", "departed", visit=third)
    first = {"type": "departed", "stop": "a", "at": local("08:03").isoformat()}
    depot.client.post(f"{BASE}/vehicles/e1/events", json=first)
    depot.call("POST", f"/vehicles/e1/events/{answer['id']}/confirm")
    assert depot.schedule("e1")["visits"][2]["id"] == third
    assert harness.read(left.id).status == "accepted"
