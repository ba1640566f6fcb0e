"""A journey with a ride at each end: from a to the station D, by train to N, and on to s."""

from datetime import timedelta

import pytest

from app.services.auth.caller import ADMINISTRATOR
from app.services.dispatch import ride_control
from app.services.journey.connection_protection import sweep_connections
from tests.api.test_journeys import URL, book, report, trips
from tests.support.networks import cross_document, vehicle
from tests.support.scheduled_services import feed_of
from tests.support.service import local

TRAINS = {f"R.{hour}": f"D {hour}:00, N {hour}:10" for hour in (10, 11, 12)}


@pytest.fixture
def rides(harness, client):
    harness.load()
    client.put(f"{URL}/timetable", content=feed_of(TRAINS))
    hubs = [{"stop": stop, "timetable_stop": stop.upper()} for stop in "dn"]
    client.put(f"{URL}/timetable/settings", json={"hubs": hubs})
    return book(harness, client, "a", "s", "09:00")


def way(harness, client, rides):
    """The journey's state and trains, and when its last ride may leave."""
    sweep_connections(harness.context)
    journey = client.get(f"/v1/bookings/{rides[0]}/journey").json()
    return journey["state"], trips(journey), f"{harness.read(rides[1]).depart_after:%H:%M}"


AS_BOOKED, AN_HOUR_LATER = ("planned", ["R.10"], "10:19"), ("rerouted", ["R.11"], "11:19")


def test_a_journey_follows_its_late_feeder_and_returns_when_it_catches_up(
    harness, client, depot, rides
):
    promised = harness.read(rides[0]).pickup_window
    depot.at("08:55")
    depot.report("e1", "delay", seconds=3000)
    assert way(harness, client, rides) == AN_HOUR_LATER
    assert harness.read(rides[0]).pickup_window == promised
    depot.at("08:56")
    depot.report("e1", "delay", seconds=60)
    assert way(harness, client, rides) == AS_BOOKED
    harness.valid_day()


def test_a_feeder_without_a_vehicle_flags_the_last_ride_until_it_has_one(
    harness, client, depot, rides
):
    depot.report("e1", "breakdown")
    assert way(harness, client, rides)[0] == "broken"
    assert [harness.read(id_).attention for id_ in rides] == ["breakdown", "connection_at_risk"]
    depot.at("07:00")
    depot.report("e1", "repaired")
    assert way(harness, client, rides) == AS_BOOKED
    assert [harness.read(id_).attention for id_ in rides] == [None, None]


def test_a_withdrawn_cancellation_brings_back_the_best_train_that_runs(harness, client, rides):
    by = harness.read(rides[0]).arrive_by
    report(client, "R.10", cancelled=True)
    report(client, "R.11", cancelled=True)
    assert way(harness, client, rides)[1] == ["R.12"]
    report(client, "R.11")
    assert way(harness, client, rides) == AN_HOUR_LATER
    report(client, "R.10")
    assert way(harness, client, rides) == AS_BOOKED
    assert harness.read(rides[0]).arrive_by == by


def test_a_journey_stays_on_the_later_train_when_the_booked_one_is_out_of_reach(
    harness, client, rides
):
    report(client, "R.10", cancelled=True)
    harness.now = local("09:45")
    assert report(client, "R.10")["moved"] == []
    assert way(harness, client, rides) == AN_HOUR_LATER


def test_the_last_ride_still_follows_its_train_after_the_first_is_cancelled(
    harness, client, depot, rides
):
    depot.call("POST", f"/v1/bookings/{rides[0]}/cancel")
    report(client, "R.10", cancelled=True)
    assert way(harness, client, rides) == AN_HOUR_LATER
    report(client, "R.10")
    assert way(harness, client, rides) == AS_BOOKED


def test_the_party_and_the_contact_change_for_all_rides_or_for_none(harness, depot, rides):
    body = {"passengers": 3, "contact": {"name": "Passenger 1", "phone": "0171 2345678"}}
    depot.call("POST", f"/v1/bookings/{rides[1]}/change", body, status=202)
    changed = [harness.read(id_) for id_ in rides]
    assert [(ride.passengers, ride.contact.name) for ride in changed] == [(3, "Passenger 1")] * 2
    harness.book("n", "s", "10:19", arrive_by=local("10:33"))
    harness.book("s", "n", "10:35", passengers=4, arrive_by=local("10:50"))
    depot.call("POST", f"/v1/bookings/{rides[0]}/change", {"passengers": 4}, status=202)
    refused = [harness.read(id_) for id_ in rides]
    assert [(ride.passengers, ride.change.status) for ride in refused] == [(3, "refused")] * 2
    harness.valid_day()


def test_a_ride_follows_its_train_into_the_next_service_day_and_back(harness, client):
    buses = [vehicle("late", "east", "16:00", "24:00"), vehicle("night", "east", "00:00", "06:00")]
    harness.load(cross_document(vehicles=buses))
    client.put(f"{URL}/timetable", content=feed_of({"R.1": "City 22:00, D 23:00"}))
    hubs = [{"stop": "d", "timetable_stop": "D"}]
    client.put(f"{URL}/timetable/settings", json={"hubs": hubs})
    (ride,) = book(harness, client, "City", "a", "21:30")

    def carried():
        view = harness.read(ride)
        return view.vehicle, f"{view.estimate.pickup:%H:%M}", view.attention

    report(client, "R.1", delay_seconds=5400)
    assert carried() == ("night", "00:39", None)
    report(client, "R.1")
    assert carried() == ("late", "23:09", None)


def test_a_missing_tap_at_the_station_flags_the_last_ride_but_does_not_move_it(
    harness, client, depot, rides
):
    depot.at(f"{harness.read(rides[0]).legs[0].depart:%H:%M}")
    depot.report("e1", "departed", stop="a")
    depot.at("10:05")
    assert harness.read(rides[0]).estimate.late
    assert way(harness, client, rides) == AS_BOOKED
    assert harness.read(rides[1]).attention == "connection_at_risk"
    depot.report("e1", "arrived", stop="d")
    assert way(harness, client, rides) == AN_HOUR_LATER


@pytest.mark.parametrize(("asked", "flag"), [(True, None), (False, "connection_at_risk")])
def test_the_last_ride_is_flagged_when_the_company_cancels_the_first(
    harness, client, depot, rides, asked, flag
):
    depot.call("POST", f"/v1/bookings/{rides[0]}/cancel", {"for_passenger": asked})
    assert (way(harness, client, rides), harness.read(rides[1]).attention) == (AS_BOOKED, flag)
    report(client, "R.10", delay_seconds=600)
    assert harness.read(rides[1]).attention == flag
    ride_control.clear_flag(harness.context, ADMINISTRATOR, rides[1])
    report(client, "R.10")
    assert harness.read(rides[1]).attention is None


@pytest.mark.parametrize(("prams", "moves"), [(0, True), (1, False)])
def test_a_feeder_follows_a_late_train_only_if_its_baggage_fits_too(harness, client, prams, moves):
    harness.load()
    client.put(f"{URL}/timetable", content=feed_of(TRAINS))
    client.put(f"{URL}/timetable/settings", json={"hubs": [{"stop": "d", "timetable_stop": "D"}]})
    (feeder,) = book(harness, client, "a", "N", "09:00", baggage={"pram": prams})
    booked, later = harness.read(feeder), timedelta(minutes=50)
    for leaves in ("09:50", "10:24"):  # each run that could make it has one seat left
        assert harness.book("a", "d", leaves, passengers=3).status == "accepted"
    report(client, "R.10", delay_seconds=later.seconds)
    ride = harness.read(feeder)
    assert (ride.arrive_by, ride.attention) == (booked.arrive_by + later * moves, None)
    assert not ride.estimate.late
