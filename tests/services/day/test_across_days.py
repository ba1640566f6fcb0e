"""One vehicle, across the cut between two service days. From a to d it drives 15 minutes."""

from datetime import date, timedelta

import pytest

from app.store.day.plans import DayKey
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.service import NETWORK

NEXT = DAY + timedelta(1)


def load(harness, *buses):
    buses = buses or [vehicle("e1", "east", "00:00", "24:00")]
    harness.load(cross_document(vehicles=list(buses)))


def book(depot, origin, destination, moment, route="/bookings", field="depart_after", **more):
    body = {"origin": origin, "destination": destination, field: moment, **more}
    answer = depot.call("POST", route, body, status=202)
    rides = [depot.harness.read(one["id"]) for one in answer.get("bookings", [answer])]
    for ride in rides:
        for days in (-1, 0, 1):
            depot.harness.valid_day(DayKey(NETWORK, ride.service_date + timedelta(days)))
    return rides if "bookings" in answer else rides[0]


def times(ride):
    return f"{ride.legs[0].depart:%H:%M}", f"{ride.legs[-1].arrive:%H:%M}"


def test_a_booking_and_an_offer_try_the_other_day(harness, depot):
    load(harness, vehicle("late", "east", "18:00", "29:00"), vehicle("early", "east", "05:00"))
    body = {"origin": "a", "destination": "b", "depart_after": f"{NEXT}T04:30"}
    assert depot.call("POST", "/offers", body)["offers"]
    ride = book(depot, "a", "b", f"{NEXT}T04:30")
    assert (ride.service_date, ride.vehicle) == (DAY, "late")


def test_an_arrival_soon_after_midnight_belongs_to_the_new_day(harness, depot):
    load(harness)
    ride = book(depot, "a", "c", f"{NEXT}T00:50", field="arrive_by")
    assert (ride.status, ride.service_date) == ("accepted", NEXT)


def test_a_ride_runs_through_two_shifts_that_touch(harness, depot):
    shifts = [{"start": "06:00", "end": "12:00"}, {"start": "12:00", "end": "20:00"}]
    load(harness, vehicle("e1", "east", shifts=shifts))
    assert times(book(depot, "a", "d", f"{DAY}T11:50")) == ("11:52", "12:07")


@pytest.mark.parametrize("clocks", [("05:50", "06:00"), ("06:00", "05:50")])
@pytest.mark.parametrize("sunday", [date(2031, 3, 30), date(2030, 10, 27)])
def test_a_clock_change_gives_one_bus_one_ride(harness, depot, sunday, clocks):
    depot.at("12:00", day=sunday - timedelta(3))
    document = cross_document(vehicles=[vehicle("e1", "east", "06:00", "30:00", seats=1)])
    harness.load(document)
    rides = [book(depot, "a", "d", f"{sunday}T{clock}") for clock in clocks]
    assert [ride.status for ride in rides] == ["accepted", "rejected"]


def test_the_driver_sees_the_next_day_in_time(harness, depot):
    load(harness)
    late, early = book(depot, "a", "b", f"{DAY}T23:00"), book(depot, "b", "c", f"{NEXT}T00:05")
    depot.at("21:59")
    assert list(depot.schedule("e1")["bookings"]) == [late.id]
    depot.at("23:30")
    schedule = depot.schedule("e1")
    assert list(schedule["bookings"]) == [late.id, early.id]
    assert schedule["next_visit"] == schedule["visits"][2]["id"]
    assert list(depot.schedule("e1", date=str(DAY))["bookings"]) == [late.id]
