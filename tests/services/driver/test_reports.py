"""On the cross network, a ride from a at 08:00 leaves at 08:02 and is at c at 08:12."""

from itertools import permutations

import pytest

from app.services.day import recovery
from tests.support.networks import cross_document, vehicle
from tests.support.service import local

TWO_EACH = [
    vehicle(name, line) for line in ("east", "south") for name in (line[0] + "1", line[0] + "2")
]


def when(clock):
    return local(clock).isoformat()


def test_a_connecting_vehicle_waits_and_the_promise_holds(harness, depot):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:07")
    depot.report("e1", "departed", stop="a", boarded=[ride.id])
    assert depot.timetable("e1")[1] == ("c", "08:17", "08:19")
    assert depot.timetable("s1") == [("c", "08:12", "08:19"), ("s", "08:24", "08:26")]
    shown = harness.read(ride.id)
    assert (shown.status, shown.estimate.late, depot.troubled()) == ("on_board", False, {})
    assert depot.schedule("e1")["delay_seconds"] == 300


def test_a_delay_that_makes_a_promise_impossible_flags_the_ride(harness, depot):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:03")
    depot.report("e1", "delay", seconds=3600)
    shown = harness.read(ride.id)
    assert (shown.estimate.late, shown.latest_arrival) == (True, ride.latest_arrival)
    late = (local("09:17") - ride.latest_arrival).total_seconds()
    assert depot.troubled()[ride.id]["late_seconds"] == late > 0
    assert harness.book("d", "a", "09:30").status == "accepted"
    depot.report("e1", "delay", seconds=60, id="it has cleared")
    assert (depot.timetable("e1")[1][1], depot.troubled()) == ("08:18", {})
    harness.valid_day()


def test_a_later_ride_moves_off_a_delayed_vehicle(harness, depot):
    harness.load(cross_document(vehicles=TWO_EACH))
    aboard, later = harness.book("a", "d", "08:00"), harness.book("d", "a", "08:25")
    (held_up,) = depot.vehicles_of(aboard)
    assert depot.vehicles_of(later) == [held_up]
    depot.at("08:03")
    depot.report(held_up, "delay", seconds=3600)
    assert depot.vehicles_of(later) != [held_up]
    assert list(depot.troubled()) == [aboard.id]


def test_a_rider_is_rerouted_when_waiting_would_make_others_late(harness, depot):
    harness.load(cross_document(vehicles=TWO_EACH))
    changing, through = harness.book("a", "s", "08:00"), harness.book("n", "s", "08:04")
    feeder, connection = depot.vehicles_of(changing)
    assert depot.vehicles_of(through) == [connection]
    depot.at("08:07")
    depot.report(feeder, "delay", seconds=2400)
    assert (
        depot.vehicles_of(changing)[1] != connection or not harness.read(through.id).estimate.late
    )
    assert list(depot.troubled()) == [changing.id]
    assert harness.read(changing.id).legs[1].depart == local("08:54")


def test_silence_is_a_growing_delay_and_the_next_visit_stays(harness, depot):
    harness.load(cross_document(vehicles=TWO_EACH))
    ride = harness.book("a", "d", "08:00")
    (bus,) = depot.vehicles_of(ride)
    depot.at("08:02")
    depot.report(bus, "departed", stop="a")
    heading = depot.schedule(bus)["next_visit"]
    for clock, expected in (("08:17:30", "08:17"), ("08:25", "08:25"), ("09:10", "09:10")):
        depot.at(clock)
        assert depot.timetable(bus)[1][:2] == ("d", expected)
        assert depot.schedule(bus)["next_visit"] == heading
        assert harness.read(ride.id).status == "on_board"
    depot.report(bus, "arrived", visit=heading, at=when("08:18"))
    shown = harness.read(ride.id)
    assert (shown.status, shown.legs[0].arrive, depot.troubled()) == (
        "completed",
        local("08:18"),
        {},
    )


def test_a_vehicle_that_never_reports_follows_the_clock(harness, depot):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.report("e1", "position", lat=50, lon=10)
    depot.at("09:00")
    assert harness.read(ride.id).status == "completed"


@pytest.mark.parametrize("order", list(permutations(range(3)))[::2])
def test_reports_may_come_twice_and_in_any_order(harness, depot, order):
    harness.load()
    harness.book("a", "d", "08:00")
    first, second = (visit["id"] for visit in depot.schedule("e1")["visits"])
    events = [
        ("arrived", first, "08:03"),
        ("departed", first, "08:06"),
        ("arrived", second, "08:20"),
    ]
    depot.at("08:21")
    for repeat in (False, True):
        for kind, visit, clock in (events[index] for index in order):
            assert depot.report("e1", kind, visit=visit, at=when(clock))["duplicate"] is repeat
    assert depot.timetable("e1") == [("a", "08:03", "08:06"), ("d", "08:20", "08:22")]


def test_a_no_show_frees_all_later_legs(harness, depot):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:01")
    depot.report("e1", "arrived", stop="a")
    assert (
        depot.report("s1", "no-show", booking=harness.book("a", "b", "12:00").id)["matched"]
        is False
    )
    depot.report("e1", "no-show", booking=ride.id)
    assert harness.read(ride.id).status == "no_show"
    assert [stop for stop, *_ in depot.timetable("e1")] == ["a", "a", "b"]
    assert depot.timetable("s1") == []
    harness.valid_day()


def test_a_rider_whose_feeder_is_late_is_no_no_show(harness, depot):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.at("08:15")
    depot.report("s1", "no_show", booking=ride.id)
    assert (harness.read(ride.id).status, depot.vehicles_of(ride)) == ("on_board", ["e1", "s1"])


@pytest.mark.parametrize("seen", [True, False])
def test_a_connection_that_left_is_missed_unless_the_rider_was_seen_to_board(harness, depot, seen):
    harness.load()
    ride = harness.book("a", "s", "08:00")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    depot.at("08:16")
    depot.report("s1", "departed", stop="c", boarded=[ride.id] if seen else [])
    legs = harness.read(ride.id).legs
    assert (legs[1].depart == local("08:16"), legs[1].destination) == (seen, "s")
    harness.valid_day()


def test_a_breakdown_moves_stranded_and_waiting_riders(harness, depot):
    harness.load(cross_document(vehicles=TWO_EACH))
    aboard, waiting = harness.book("a", "d", "08:00"), harness.book("d", "a", "08:45")
    (broken,) = depot.vehicles_of(aboard)
    spare = ({"e1", "e2"} - {broken}).pop()
    depot.at("08:08")
    depot.report(broken, "breakdown", stop="b")
    legs = [(leg.vehicle, leg.origin, leg.destination) for leg in harness.read(aboard.id).legs]
    assert legs == [(broken, "a", "b"), (spare, "b", "d")]
    assert (depot.vehicles_of(waiting), depot.troubled()) == ([spare], {})
    states = {v["id"]: v["state"] for v in depot.call("GET", "/fleet")["vehicles"]}
    assert states[broken] == "broken_down"


def test_a_ride_that_cannot_be_saved_is_flagged_until_it_can(harness, depot):
    harness.load()
    aboard, later = harness.book("a", "d", "08:00"), harness.book("a", "b", "12:00")
    depot.at("08:08")
    depot.report("e1", "breakdown", stop="b")
    flagged = {
        id_: (ride["attention"], ride["waiting_at"]) for id_, ride in depot.troubled().items()
    }
    assert flagged == {aboard.id: ("breakdown", "b"), later.id: ("breakdown", "a")}
    assert (harness.read(later.id).status, harness.read(later.id).attention) == (
        "accepted",
        "breakdown",
    )
    assert harness.book("a", "b", "15:00").status == "rejected"
    depot.at("10:30")
    depot.report("e1", "repaired")
    assert (list(depot.troubled()), depot.vehicles_of(later)) == ([aboard.id], ["e1"])


def test_a_report_outlives_a_lost_message_and_a_failed_review(harness, depot, client, monkeypatch):
    harness.load()
    ride = harness.book("a", "d", "08:00")
    depot.at("08:03")
    with monkeypatch.context() as broken:
        broken.setattr(recovery, "recover", None)
        depot.report("e1", "delay", seconds=3600)
    assert not harness.read(ride.id).estimate.late
    harness.queue.messages.clear()
    depot.at("08:04")
    assert harness.read(ride.id).estimate.late


def test_the_fleet_view_keeps_the_newest_position(harness, depot):
    harness.load()
    harness.book("a", "d", "08:00", passengers=2)
    depot.at("08:10")
    queue = [
        {"type": "position", "lat": 50.2, "lon": 10, "at": when("08:09")},
        {"type": "departed", "stop": "a", "lat": 50.1, "lon": 10, "at": when("08:05")},
    ]
    depot.call("POST", "/vehicles/e1/events", queue)
    depot.report("e1", "position", lat=49, lon=10, at=when("08:00"))
    bus = depot.call("GET", "/fleet")["vehicles"][0]
    assert (bus["state"], bus["aboard"], bus["delay_seconds"]) == ("driving", 2, 180)
    assert (bus["position"]["lat"], bus["next_visit"]["stop"]) == (50.2, "d")


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        ({"type": "delay"}, "needs seconds"),
        ({"type": "flew"}, "type"),
        ({"type": "arrived", "stop": "z"}, "no stop 'z'"),
        ({"type": "arrived", "visit": "20309999-1-0"}, "not the id of a visit"),
        ({"type": "no_show", "booking": "z"}, "no booking 'z'"),
        ({"type": "arrived", "at": "0001-01-01T00:00:00"}, "at: "),
        ({"type": "arrived", "date": "8000-01-01"}, "not a day that is being planned"),
        ([{"type": "breakdown"}] * 201, "at most 200"),
    ],
)
def test_a_bad_event_is_refused_with_its_cause(harness, depot, event, cause):
    harness.load()
    assert cause in depot.call("POST", "/vehicles/e1/events", event, status=422)["detail"]
