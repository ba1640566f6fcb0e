"""Rides that meet trains. The station D lies at stop d of the east line, and N at stop n."""

import pytest
from google.transit import gtfs_realtime_pb2 as realtime

from app.services.auth.caller import ADMINISTRATOR
from app.services.journey import trip_reports
from app.services.journey.connection_protection import sweep_connections
from app.timetable.live import CallDelay, Report
from tests.support.networks import DAY, cross_document, vehicle
from tests.support.scheduled_services import feed_of
from tests.support.service import NETWORK, local

URL = f"/v1/networks/{NETWORK}"
TRIPS = {
    "OUT.1": "D 09:00, City 09:40",
    "OUT.2": "D 10:00, City 10:40",
    "SLOW.1": "B 08:50, City 10:30",
    "IN.1": "City 11:00, X 11:20, D 11:40",
    "IN.2": "City 12:00, X 12:20, D 12:40",
    "FAR.1": "Far 10:00, City 10:55",
    "CUT.1": "D 14:00, N 14:10",
}
HUBS = [{"stop": stop, "timetable_stop": stop.upper()} for stop in "bdn"]


def load(harness, client, document=None):
    harness.load(document)
    response = client.put(f"{URL}/timetable", content=feed_of(TRIPS))
    assert response.status_code == 201, response.text
    assert client.put(f"{URL}/timetable/settings", json={"hubs": HUBS}).status_code == 200


@pytest.fixture
def api(harness, client):
    load(harness, client)
    return client


def asked(origin, destination, clock=None, by=None, **more):
    times = {"depart_after": clock, "arrive_by": by}
    stated = {name: f"{DAY}T{time}" for name, time in times.items() if time}
    return {"origin": origin, "destination": destination, **stated, **more}


def offers(api, *arguments, **more):
    response = api.post(f"{URL}/journey-offers", json=asked(*arguments, **more))
    assert response.status_code == 200, response.text
    return response.json()


def book(harness, api, *arguments, **more):
    response = api.post(f"{URL}/journey-bookings", json=asked(*arguments, **more))
    assert response.status_code == 202, response.text
    harness.decide()
    return [booking["id"] for booking in response.json()["bookings"]]


def trips(journey):
    return [leg["trip"] for leg in journey["legs"] if leg["trip"]]


def report(api, trip, **what):
    response = api.post(f"{URL}/timetable/delays", json={"trip": trip, "date": str(DAY), **what})
    assert response.status_code == 200, response.text
    return response.json()


def boarding(api, booking):
    """When the driver of e1 is told to leave with this passenger."""
    schedule = api.get(f"{URL}/vehicles/e1/schedule", params={"date": str(DAY)}).json()
    return next(v["depart"][11:16] for v in schedule["visits"] if booking in v["board"])


def message(trip, *calls, made="06:00", **descriptor):
    feed = realtime.FeedMessage()
    feed.header.gtfs_realtime_version = "2.0"
    feed.header.timestamp = int(local(made).timestamp())
    if trip:
        update = {"trip": {"trip_id": trip, **descriptor}, "stop_time_update": calls}
        feed.entity.add(id="1", trip_update=update)
    return feed.SerializeToString()


def test_anyone_searches_the_uploaded_feed(api):
    del api.headers["Authorization"]
    query = {"from": "Far", "to": "D town", "at": f"{DAY}T09:00", "by": "expected"}
    (journey,) = api.get(f"{URL}/journeys", params=query).json()["journeys"]
    assert trips(journey) == ["FAR.1", "IN.1"]
    assert trips(journey["legs"][1]["fallbacks"][0]) == ["IN.2"]
    assert api.get(f"{URL}/journeys", params=query | {"exclude": "rail"}).json()["journeys"] == []
    assert api.get(f"{URL}/journeys", params=query | {"to": "\0"}).status_code == 422
    assert [s["id"] for s in api.get(f"{URL}/timetable/stops?q=CIT").json()] == ["City"]
    assert api.put(f"{URL}/timetable", content=b"").status_code == 401
    assert api.post(f"{URL}/journey-offers", json=asked("a", "City", "08:00")).status_code == 401


def test_a_bad_upload_leaves_the_timetable_as_it_was(api):
    assert api.put(f"{URL}/timetable", content=b"not a zip").status_code == 422
    with_nul = feed_of({"R.\0": "D 09:00, City 09:40"})
    assert "NUL" in api.put(f"{URL}/timetable", content=with_nul).json()["detail"]
    assert api.post(f"{URL}/timetable/realtime", content=b"{}").status_code == 422
    unknown = {"hubs": [{"stop": "a", "timetable_stop": "Nowhere"}]}
    assert api.put(f"{URL}/timetable/settings", json=unknown).status_code == 422
    assert api.get(f"{URL}/timetable").json()["trips"] == len(TRIPS)


def test_the_search_chooses_the_hub_and_leaves_a_buffer(harness, api):
    best = offers(api, "a", "City", "08:00")["offers"][0]
    assert [leg["kind"] for leg in best["legs"]] == ["ride", "walk", "scheduled"]
    assert (best["legs"][0]["destination"]["id"], trips(best)) == ("d", ["OUT.1"])
    assert trips(best["legs"][2]["fallbacks"][0]) == ["OUT.2"]
    assert trips(offers(api, "a", "City", by="10:00")["offers"][0]) == ["OUT.1"]
    (ride,) = book(harness, api, "a", "City", "08:00", offer=best["key"])
    # Two minutes to walk, and seven for the ride's own delay.
    assert harness.read(ride).latest_arrival <= harness.read(ride).arrive_by == local("08:51")
    change = {"arrive_by": f"{DAY}T12:00"}
    assert api.post(f"/v1/bookings/{ride}/change", json=change).status_code == 409


def test_a_train_is_not_offered_when_the_ride_to_it_does_not_fit(harness, api):
    first = offers(api, "a", "City", "08:30")["offers"][0]
    harness.book("d", "a", "08:30", passengers=4, arrive_by=local("08:50"))
    assert trips(first) == ["OUT.1"]
    assert trips(offers(api, "a", "City", "08:30")["offers"][0]) == ["OUT.2"]
    stale = asked("a", "City", "08:30", offer=first["key"])
    assert api.post(f"{URL}/journey-bookings", json=stale).status_code == 409
    assert offers(api, "a", "City", "08:00", passengers=9)["reason"] == "party_too_large"


def test_the_drivers_schedule_follows_a_late_train_and_its_recovery(harness, api):
    (ride,) = book(harness, api, "City", "a", "10:30")
    assert boarding(api, ride) == "11:51"  # 11:40, the walk, the buffer, and boarding
    assert report(api, "IN.1", delay_seconds=1500)["moved"] == [ride]
    assert boarding(api, ride) == "12:16"
    journey = api.get(f"/v1/bookings/{ride}/journey").json()
    assert (journey["legs"][0]["delay_seconds"], journey["state"]) == (1500, "planned")
    report(api, "IN.1")
    assert boarding(api, ride) == "11:51"
    harness.valid_day()


@pytest.mark.parametrize("clock", ["11:38", "11:48"])
def test_a_vehicle_that_has_set_off_does_not_leave_before_the_late_train(harness, api, clock):
    (ride,) = book(harness, api, "City", "a", "10:30")
    harness.now = local(clock)
    assert report(api, "IN.1", delay_seconds=1500)["moved"] == [ride]
    assert boarding(api, ride) == "12:16"
    harness.valid_day()


def test_a_ride_to_a_late_train_moves_unless_the_passenger_is_on_the_way(harness, api):
    (ride,) = book(harness, api, "a", "City", "08:00")
    before = harness.read(ride).pickup_window.earliest
    report(api, "OUT.1", delay_seconds=1200)
    moved = harness.read(ride)
    assert moved.arrive_by == local("09:11")
    assert (moved.pickup_window.earliest - before).total_seconds() == 1200
    harness.now = moved.estimate.pickup
    harness.wait(minutes=-8)
    assert report(api, "OUT.1", delay_seconds=2400)["moved"] == []


def test_a_cancelled_train_is_replaced_and_without_a_replacement_the_ride_is_flagged(harness, api):
    (ride,) = book(harness, api, "City", "a", "10:30")
    report(api, "IN.1", cancelled=True)
    journey = api.get(f"/v1/bookings/{ride}/journey").json()
    assert (trips(journey), journey["state"], boarding(api, ride)) == (
        ["IN.2"],
        "rerouted",
        "12:51",
    )
    assert report(api, "IN.2", cancelled=True)["flagged"] == [ride]
    journey = api.get(f"/v1/bookings/{ride}/journey").json()
    assert (journey["state"], journey["legs"][0]["cancelled"]) == ("broken", True)
    assert harness.read(ride).attention == "connection_at_risk"
    assert boarding(api, ride) == "12:51"
    report(api, "IN.2")
    assert harness.read(ride).attention is None


def test_a_delay_that_breaks_an_earlier_change_moves_the_pickup_to_the_next_train(harness, api):
    (ride,) = book(harness, api, "Far", "a", "09:30")
    report(api, "FAR.1", delay_seconds=600)
    assert trips(api.get(f"/v1/bookings/{ride}/journey").json()) == ["FAR.1", "IN.2"]
    assert boarding(api, ride) == "12:51"


def test_gtfs_realtime_moves_the_pickup(harness, api):
    (ride,) = book(harness, api, "City", "a", "10:30")

    def send(*arguments, **more):
        answer = api.post(f"{URL}/timetable/realtime", content=message(*arguments, **more))
        assert answer.status_code == 200, answer.text
        return boarding(api, ride)

    assert send("IN.1", {"stop_sequence": 20, "arrival": {"delay": 600}}) == "12:01"
    at_noon = {"stop_id": "D", "arrival": {"time": int(local("12:00").timestamp())}}
    assert send("IN.1", at_noon, start_date="20300506") == "12:11"
    assert send(None, made="05:59") == "12:11"  # older than what is known
    assert send("unknown") == "11:51"  # a full data set without the trip
    report(api, "IN.1", delay_seconds=300)
    assert send("IN.1", at_noon) == "11:56"  # the operator's word stands
    report(api, "IN.1")
    assert send("IN.1", {"stop_id": "D", "schedule_relationship": "SKIPPED"}) == "12:51"


def test_the_sweep_moves_a_ride_that_a_crash_left_behind(harness, api):
    (ride,) = book(harness, api, "City", "a", "10:30")
    late = Report((CallDelay(0, 600, 600),))
    trip_reports.report_trip(harness.context, ADMINISTRATOR, NETWORK, "IN.1", DAY, late)
    assert boarding(api, ride) == "11:51"
    sweep_connections(harness.context)
    assert boarding(api, ride) == "12:01"


def test_a_journey_follows_a_new_feed_and_outlives_its_removal(harness, api):
    (ride,) = book(harness, api, "City", "a", "10:30")
    api.put(f"{URL}/timetable", content=feed_of({"NEW.1": "City 11:05, D 11:45"}))
    sweep_connections(harness.context)
    assert boarding(api, ride) == "11:56"
    assert api.delete(f"{URL}/timetable").status_code == 204
    assert trips(api.get(f"/v1/bookings/{ride}/journey").json()) == ["NEW.1"]


def test_rides_at_both_ends_are_booked_all_or_nothing_and_once(harness, client):
    vehicles = [vehicle("e1", "east"), vehicle("s1", "south", start="14:00", end="15:00")]
    load(harness, client, cross_document(vehicles=vehicles))
    body, key = asked("a", "s", "13:00", passengers=4), {"Idempotency-Key": "once"}
    first, again, second = (
        client.post(f"{URL}/journey-bookings", json=body | more, headers=headers).json()
        for more, headers in (({}, key), ({}, key), ({}, {}))
    )
    harness.decide()
    assert (again["id"], again["token"]) == (first["id"], first["token"])
    assert [leg["kind"] for leg in first["journey"]["legs"]] == ["walk", "scheduled", "walk"]
    statuses = [[harness.read(b["id"]).status for b in o["bookings"]] for o in (first, second)]
    assert statuses == [["accepted"] * 2, ["rejected"] * 2]
    own = {"Authorization": f"Bearer {first['token']}"}
    mine, other = (f"/v1/bookings/{o['bookings'][1]['id']}/journey" for o in (first, second))
    assert client.get(mine, headers=own).json()["transfers"] == 2
    assert client.get(other, headers=own).status_code == 404
    assert len(harness.valid_day().rides) == 2


def test_hubs_are_found_by_distance_and_a_station_can_be_the_goal(harness, client):
    stops = [{"id": s, "lat": lat, "lon": 9} for s, lat in (("a", 49.95), ("b", 50.002))]
    lines = [{"id": "east", "stops": ["a", "b"]}]
    harness.load(cross_document(stops=stops, lines=lines, vehicles=[vehicle("e1", "east")]))
    summary = client.put(f"{URL}/timetable", content=feed_of(TRIPS)).json()
    assert summary["hubs"] == [{"stop": "b", "timetable_stop": "B", "walk_seconds": 178}]
    for ends, kinds in (("aB", ["ride", "walk"]), ("Ba", ["walk", "ride"])):
        best = offers(client, *ends, "08:00")["offers"][0]
        assert [leg["kind"] for leg in best["legs"]] == kinds
        assert best["depart"][11:16] < "08:15"
