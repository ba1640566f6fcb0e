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


def leave_late(harness, depot):
    """A ride has left for d at 23:22, and the next day has one from a at 00:05."""
    load(harness)
    rides = book(depot, "a", "d", f"{DAY}T23:20"), book(depot, "a", "b", f"{NEXT}T00:05")
    depot.at("23:22")
    depot.report("e1", "departed", stop="a")
    return rides


def test_a_ride_runs_past_midnight_and_the_next_goes_on_from_its_end(harness, depot):
    load(harness)
    assert times(book(depot, "a", "d", f"{DAY}T23:50")) == ("23:52", "00:07")
    assert book(depot, "a", "b", f"{NEXT}T00:00", passengers=4).reason == "no_vehicle_free"
    assert times(book(depot, "d", "b", f"{NEXT}T00:10")) == ("00:12", "00:22")


def test_a_cancellation_gives_the_next_day_its_time_back(harness, depot):
    load(harness)
    ride = book(depot, "a", "d", f"{DAY}T23:50")
    depot.call("POST", f"/v1/bookings/{ride.id}/cancel")
    depot.sweep()
    early = book(depot, "a", "d", f"{NEXT}T00:00", passengers=4)
    assert (early.service_date, times(early)) == (NEXT, ("00:02", "00:17"))
    assert book(depot, "a", "d", f"{DAY}T23:44", passengers=4).status == "rejected"


def test_bookings_of_one_batch_do_not_share_the_bus_across_the_cut(harness, client, depot):
    load(harness)
    moments = f"{DAY}T23:45", f"{DAY}T23:58", f"{NEXT}T00:01", f"{NEXT}T00:20"
    bodies = [
        {"origin": "a", "destination": "d", "passengers": 4, "depart_after": m} for m in moments
    ]
    ids = [client.post(f"/v1/networks/{NETWORK}/bookings", json=one).json()["id"] for one in bodies]
    harness.decide()
    rides = [harness.read(id_) for id_ in ids]
    assert [times(ride) for ride in rides if ride.legs] == [("23:47", "00:02"), ("00:22", "00:37")]


def test_a_nightly_series_with_returns_runs_across_each_cut(harness, depot):
    load(harness)
    order = {"return": {"depart_after": f"{NEXT}T00:45"}}
    order["weekly"] = {"until": str(DAY + timedelta(2)), "weekdays": ["mon", "tue", "wed"]}
    rides = book(depot, "a", "d", f"{DAY}T23:50", "/orders", **order)
    depot.sweep()
    shown = [times(harness.read(ride.id)) for ride in rides]
    assert shown == [("23:52", "00:07"), ("00:47", "01:02")] * 3


def test_a_change_may_take_the_time_that_its_old_ride_had_on_the_next_day(harness, depot):
    load(harness)
    ride = book(depot, "a", "d", f"{NEXT}T00:00", passengers=4)
    depot.call("POST", f"/v1/bookings/{ride.id}/change", {"depart_after": f"{DAY}T23:44"}, 202)
    assert times(harness.read(ride.id)) == ("23:46", "00:01")
    assert not harness.valid_day(DayKey(NETWORK, NEXT)).rides


def test_overtime_puts_off_the_first_ride_of_the_next_day(harness, depot):
    first, second = leave_late(harness, depot)
    depot.report("e1", "delay", seconds=40 * 60)
    depot.sweep()
    assert times(harness.read(first.id))[1] == "00:17"
    assert times(harness.read(second.id)) == ("00:36", "00:41")
    assert second.id in depot.call("GET", "/attention", date=str(NEXT))["rides"][0].values()
    depot.at("00:10", day=NEXT)
    assert list(depot.schedule("e1")["bookings"]) == [first.id, second.id]
    assert depot.report("e1", "arrived", stop="d")["matched"]
    depot.sweep()
    assert times(harness.read(second.id)) == ("00:29", "00:34")


def test_a_forgotten_last_tap_neither_hides_nor_serves_the_next_days_ride(harness, depot):
    first, second = leave_late(harness, depot)
    for clock, day in (("23:40", DAY), ("23:55", DAY), ("00:05", NEXT)):
        depot.at(clock, day=day)
        depot.sweep()
    waiting = harness.read(second.id)
    assert (times(waiting), waiting.attention) == (("00:07", "00:12"), "vehicle_silent")
    assert second.id in depot.schedule("e1")["bookings"]
    depot.at("00:07", day=NEXT)
    depot.report("e1", "departed", stop="a")
    depot.at("00:09", day=NEXT)
    assert depot.schedule("e1")["date"] == str(NEXT)
    done, aboard = harness.read(first.id), harness.read(second.id)
    assert (done.status, times(done)) == ("completed", ("23:22", "23:37"))
    assert (aboard.status, aboard.attention) == ("on_board", None)


def test_a_delay_after_the_last_visit_counts_for_the_next_day(harness, depot):
    _, second = leave_late(harness, depot)
    depot.at("23:37")
    depot.report("e1", "arrived", stop="d")
    depot.report("e1", "delay", seconds=600, date=str(DAY))
    assert times(harness.read(second.id)) == ("00:17", "00:22")


def test_a_breakdown_lasts_from_day_to_day_until_the_repair(harness, depot):
    load(harness, vehicle("e1", "east"))
    days = [DAY + timedelta(ahead) for ahead in (1, 2, 3)]
    rides = [book(depot, "a", "d", f"{day}T09:00") for day in days]

    def flags():
        depot.sweep()
        depot.sweep()
        return [harness.read(ride.id).attention for ride in rides]

    depot.at("19:00")
    depot.report("e1", "breakdown")
    assert flags() == ["breakdown", None, None]
    assert book(depot, "b", "c", f"{NEXT}T12:00").status == "rejected"
    depot.at("07:00", day=NEXT)
    assert flags() == ["breakdown", "breakdown", None]
    assert depot.schedule("e1")["broken_down"]
    depot.report("e1", "repaired")
    assert flags() == [None, None, None]
    assert not depot.schedule("e1")["broken_down"]


def test_riders_stay_aboard_a_bus_that_is_repaired_after_midnight(harness, depot):
    first, second = leave_late(harness, depot)
    depot.at("23:30")
    depot.report("e1", "breakdown")
    depot.at("00:10", day=NEXT)
    assert [harness.read(ride.id).attention for ride in (first, second)] == ["breakdown"] * 2
    assert first.id in depot.schedule("e1")["bookings"]
    depot.report("e1", "repaired")
    depot.sweep()
    assert times(harness.read(first.id))[1] == "00:17"
    assert times(harness.read(second.id)) == ("00:36", "00:41")
