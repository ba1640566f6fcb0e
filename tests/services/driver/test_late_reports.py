"""Reports that come late, twice, or from a page left open. The ride leaves a at 08:02 for d."""

import pytest

from tests.services.day.test_across_days import NEXT, book
from tests.services.driver.test_doubtful_reports import take_back
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.printed import printed_document
from tests.support.service import local


@pytest.fixture
def ride(harness):
    harness.load()
    return harness.book("a", "d", "08:00").id


def test_a_phone_that_was_offline_for_hours_puts_the_true_times_back(harness, depot, ride):
    depot.at("12:00")
    events = [
        {"type": "arrived", "stop": "d", "at": f"{DAY}T08:27"},
        {"type": "delay", "seconds": 600, "at": f"{DAY}T07:55"},
        {"type": "departed", "stop": "a", "at": f"{DAY}T08:12"},
    ]
    for is_repeat in (False, True):
        answers = depot.call("POST", "/vehicles/e1/events", events)["events"]
        assert [answer["duplicate"] for answer in answers] == [is_repeat] * 3
        shown = harness.read(ride)
        assert (shown.status, shown.legs[0].arrive) == ("completed", local("08:27"))
        assert not depot.call("GET", "/attention")["events"]


def test_a_delay_that_is_long_over_undoes_no_ride(harness, depot, ride):
    depot.at("12:00")
    assert depot.report("e1", "delay", seconds=600, at=f"{DAY}T08:05")["reason"] == "already_passed"
    assert harness.read(ride).status == "completed"


@pytest.mark.parametrize("kind", ["departed", "boarded", "no_show"])
def test_a_tap_on_yesterdays_page_is_held(harness, depot, ride, kind):
    visit = depot.schedule("e1")["visits"][0]["id"]
    named = {"booking": ride} if kind == "no_show" else {"visit": visit, "boarded": [ride]}
    depot.at("08:02", day=NEXT)
    assert depot.report("e1", kind, **named)["reason"] == "already_passed"
    assert harness.read(ride).status == "completed"


def test_a_last_tap_that_is_made_up_next_morning_puts_off_no_ride(harness, depot, ride):
    today = book(depot, "a", "d", f"{NEXT}T06:10")
    depot.at("08:02")
    depot.report("e1", "departed", stop="a")
    last = depot.schedule("e1")["visits"][1]["id"]
    depot.at("22:59")
    depot.at("23:00:30")
    depot.at("06:05", day=NEXT)
    depot.report("e1", "arrived", visit=last)
    depot.sweep()
    assert harness.read(today.id).legs == today.legs


@pytest.mark.parametrize(("clock", "status"), [("08:02", "on_board"), ("09:30", "completed")])
def test_a_no_show_that_kept_nobody_off_the_bus_sends_no_bus_back(
    harness, depot, ride, clock, status
):
    before = harness.read(ride).legs
    depot.at(clock)
    take_back(depot, "e1", depot.report("e1", "no_show", booking=ride))
    assert (harness.read(ride).status, harness.read(ride).legs) == (status, before)
    harness.valid_day()


def test_a_rider_seen_on_another_bus_is_no_no_show(harness, depot, ride):
    harness.book("n", "s", "08:00")
    depot.at("08:02")
    depot.report("s1", "departed", stop="n", boarded=[ride])
    assert depot.report("e1", "no_show", booking=ride)["reason"] == "seen_aboard"


@pytest.mark.usefixtures("ride")
def test_a_breakdown_that_is_sent_again_next_morning_is_a_repeat(depot):
    depot.at("19:00")
    depot.report("e1", "breakdown", id="tap-1")
    depot.report("e1", "repaired")
    depot.at("07:00", day=NEXT)
    assert depot.report("e1", "breakdown", id="tap-1")["duplicate"]
    assert not depot.schedule("e1")["broken_down"]
    depot.at("19:00", day=NEXT)
    assert not depot.report("e1", "breakdown", id="tap-1")["duplicate"]


def test_a_printed_trip_takes_no_changing_rider_before_its_time(harness, depot):
    harness.load(printed_document())
    ride = harness.book("a", "s", "08:00")
    depot.at("08:20")
    assert depot.report("s1", "departed", stop="c")["reason"] == "before_window"
    assert depot.report("s1", "no_show", booking=ride.id)["reason"] == "before_window"
    depot.at("08:30")
    assert not depot.report("s1", "departed", stop="c")["held"]


def test_figures_leave_out_what_a_broken_bus_has_yet_to_drive(harness, depot):
    harness.load(cross_document(vehicles=[vehicle("e1", "east")]))
    harness.book("b", "d", "08:00")
    depot.at("08:05")
    depot.report("e1", "breakdown")

    def driven():
        total = depot.call("GET", "/figures", **{"from": str(DAY)})["total"]
        return total["rides"], total["driven_km"]

    assert driven() == (0, 5)
    depot.report("e1", "repaired")
    assert driven() == (1, 30)
