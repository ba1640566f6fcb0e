"""Rides in trouble at the cut, and the vehicles of the day on its other side."""

from datetime import date, timedelta

import pytest

from app.store.day.plans import DayKey
from tests.services.day.test_across_days import NEXT, book, load, times
from tests.services.driver.test_doubtful_reports import take_back
from tests.support.networks import DAY, vehicle
from tests.support.service import NETWORK

LATE, NIGHT = vehicle("late", "east", "16:00", "24:30"), vehicle("night", "east", "00:00", "06:00")
ALL_DAY = vehicle("e1", "east", "00:00", "24:00")


@pytest.fixture(autouse=True)
def _no_errors(caplog):
    yield
    assert [r.exc_text for r in caplog.get_records("call") if r.levelname == "ERROR"] == []


def shown(depot, ride, day=DAY):
    """Its vehicles, its times and its flag, once both days have followed."""
    depot.sweep()
    depot.sweep()
    for on in (day, day + timedelta(1)):
        depot.harness.valid_day(DayKey(NETWORK, on))
    view = depot.harness.read(ride.id)
    return [leg.vehicle for leg in view.legs], view.legs and times(view), view.attention


def strand(depot, bus, day=DAY):
    """A rider from a to d is set down at b at 23:55."""
    ride = book(depot, "a", "d", f"{day}T23:45")
    depot.at("23:47", day=day)
    depot.report(bus, "departed", stop="a")
    depot.at("23:55", day=day)
    return ride, depot.report(bus, "breakdown", stop="b")


@pytest.mark.parametrize("day", [DAY, date(2030, 10, 28)])
def test_a_bus_of_the_next_day_brings_a_stranded_rider_on(harness, depot, day):
    depot.at("12:00", day=day)
    load(harness, LATE, NIGHT)
    following = day + timedelta(1)
    later = book(depot, "a", "b", f"{following}T01:00")
    ride, _ = strand(depot, "late", day)
    assert shown(depot, ride, day) == (["late", "night"], ("23:47", "00:17"), None)
    assert book(depot, "a", "b", f"{following}T00:10", passengers=4).status == "rejected"
    depot.at("00:07", day=following)
    assert list(depot.schedule("night")["bookings"]) == [ride.id, later.id]
    assert not depot.report("night", "departed", stop="b")["held"]
    depot.at("00:17", day=following)
    depot.report("night", "arrived", stop="d")
    assert harness.read(ride.id).status == "completed"
    assert shown(depot, later, day) == (["night"], ("01:02", "01:07"), None)


def test_the_next_day_gets_its_bus_back_when_the_breakdown_is_taken_back(harness, depot):
    load(harness, LATE, NIGHT)
    ride, breakdown = strand(depot, "late")
    take_back(depot, "late", breakdown)
    assert shown(depot, ride)[::2] == (["late"], None)
    assert book(depot, "a", "d", f"{NEXT}T00:00", passengers=4).vehicle == "night"


def test_a_bus_that_is_repaired_after_midnight_fetches_the_rider_it_set_down(harness, depot):
    load(harness, ALL_DAY)
    ride, _ = strand(depot, "e1")
    depot.at("00:10", day=NEXT)
    assert shown(depot, ride)[2] == "breakdown"
    repair = depot.report("e1", "repaired", date=str(NEXT))
    assert shown(depot, ride) == (["e1", "e1"], ("23:47", "00:27"), None)
    assert not depot.schedule("e1")["broken_down"]
    take_back(depot, "e1", repair)
    assert shown(depot, ride)[::2] == (["e1"], "breakdown")


def test_a_waiting_ride_passes_to_a_bus_that_has_begun_the_next_day(harness, depot):
    load(harness, vehicle("late", "east", "16:00", "26:00"), vehicle("night", "east", "01:00"))
    ride = book(depot, "a", "d", f"{NEXT}T00:40")
    first = book(depot, "a", "b", f"{NEXT}T01:00")
    assert (ride.service_date, harness.read(first.id).service_date) == (DAY, NEXT)
    depot.at("00:35", day=NEXT)
    depot.report("late", "breakdown")
    assert shown(depot, ride) == (["night"], ("01:02", "01:19"), None)
    assert harness.read(ride.id).pickup_window == ride.pickup_window


def test_an_early_ride_passes_to_the_night_bus_of_the_day_before(harness, depot):
    load(harness, vehicle("late", "east", "18:00", "29:30"), vehicle("early", "east", "05:00"))
    ride = book(depot, "a", "b", f"{NEXT}T05:05")
    assert ride.vehicle == "early"
    depot.at("04:50", day=NEXT)
    depot.report("early", "breakdown")
    assert shown(depot, ride) == (["late"], ("05:07", "05:12"), None)
    moved = harness.read(ride.id)
    assert (moved.service_date, moved.pickup_window) == (DAY, ride.pickup_window)


def test_a_late_bus_goes_straight_on_to_the_next_days_first_ride(harness, depot):
    load(harness, ALL_DAY)
    book(depot, "a", "d", f"{DAY}T23:20")
    ride = book(depot, "d", "b", f"{NEXT}T00:20")
    depot.at("23:22")
    depot.report("e1", "departed", stop="a")
    depot.report("e1", "delay", seconds=40 * 60)
    assert shown(depot, ride) == (["e1"], ("00:22", "00:32"), None)
    assert not depot.troubled().get(ride.id)


@pytest.mark.parametrize(("ends", "force", "status"), [("29:30", False, 200), ("29:00", True, 409)])
def test_a_ride_can_be_pinned_to_a_bus_of_the_day_before(harness, depot, ends, force, status):
    load(harness, vehicle("late", "east", "18:00", ends), vehicle("early", "east", "05:00"))
    ride = book(depot, "a", "b", f"{NEXT}T05:05")
    depot.call("PUT", f"/v1/bookings/{ride.id}/pin", {"vehicle": "late"}, status, force=force)
    assert shown(depot, ride) == (["late" if status == 200 else "early"], times(ride), None)


@pytest.mark.parametrize("day", [DAY, date(2030, 10, 25)])
def test_a_booking_fits_before_the_next_days_first_ride_without_the_depot(harness, depot, day):
    depot.at("12:00", day=day)
    load(harness, ALL_DAY)
    first = book(depot, "d", "b", f"{day + timedelta(1)}T00:20")
    body = {"origin": "a", "destination": "d", "depart_after": f"{day}T23:44"}
    assert depot.call("POST", "/offers", body)["offers"][0]["legs"][0]["depart"][11:16] == "23:46"
    assert harness.read(first.id) == first
    assert times(book(depot, "a", "d", f"{day}T23:44")) == ("23:46", "00:01")
    assert shown(depot, first, day) == (["e1"], times(first), None)
    assert harness.read(first.id).pickup_window == first.pickup_window


def test_a_booking_that_does_not_fit_leaves_the_next_days_first_ride_as_it_is(harness, depot):
    load(harness, ALL_DAY)
    first = book(depot, "a", "d", f"{NEXT}T00:01", passengers=4)
    assert book(depot, "a", "d", f"{DAY}T23:55").status == "rejected"
    assert shown(depot, first) == (["e1"], times(first), None)
    assert harness.read(first.id).service_date == NEXT
