"""Printed trips through the API."""

from app.formats.gtfs.archive import write_feed
from tests.support.feeds import feed_files
from tests.support.full_database import BASE, ride
from tests.support.printed import printed_document, trip
from tests.support.service import local


def book(harness, client, *wanted):
    made = client.post(f"{BASE}/bookings", json=ride(*wanted), headers={"Prefer": "wait=0"})
    harness.decide()
    return client.get(f"/v1/bookings/{made.json()['id']}").json()


def departures(shown):
    return [leg["depart"][11:16] for leg in shown["legs"]]


def report(harness, client, vehicle, **event):
    client.post(f"{BASE}/vehicles/{vehicle}/events", json=event).raise_for_status()
    harness.decide()


def test_offers_and_alternatives_list_the_trips_around_the_time(harness, client):
    harness.load(printed_document())
    offers = client.post(f"{BASE}/offers", json=ride("a", "d", "10:00")).json()["offers"]
    assert [departures(offer)[0] for offer in offers] == ["10:00", "08:00", "08:00", "10:00"]
    assert offers[0]["legs"][0]["trip"]["headsign"] == "Market"
    refused = book(harness, client, "a", "d", "09:00")
    assert refused["reason"] == "outside_service_hours"
    times = [offer["depart_after"] for offer in refused["alternatives"]]
    assert times[:2] == [local("08:00").isoformat(), local("10:00").isoformat()]


def test_a_stop_lists_its_departures_and_a_line_its_tables(harness, client):
    harness.load(printed_document())
    listed = client.get(f"{BASE}/departures", params={"stop": "c", "limit": 4}).json()
    assert [one["trip"] for one in listed] == ["101", "201", "102", "103"]
    tables = client.get(f"{BASE}/trips", params={"line": "east"}).json()
    assert [[one["id"] for one in table["trips"]] for table in tables] == [
        ["101", "103", "105"],
        ["102"],
    ]
    assert tables[0]["trips"][1]["calls"][1] is None


def test_a_delay_brings_no_connection_forward_and_a_late_trip_is_waited_for(harness, client):
    harness.load(printed_document())
    booked = book(harness, client, "a", "s", "08:00")
    harness.now = local("07:59:40")
    report(harness, client, "e1", type="delay", seconds=120)
    assert departures(client.get(f"/v1/bookings/{booked['id']}").json())[1] == "08:30"
    report(harness, client, "e1", type="delay", seconds=1800)
    late = client.get(f"/v1/bookings/{booked['id']}").json()
    assert departures(late)[1] > "08:35"
    assert book(harness, client, "a", "d", "10:00")["status"] == "accepted"


def test_another_vehicle_takes_over_the_trip_of_one_that_breaks_down(harness, client):
    document = printed_document()
    document["vehicles"].append(document["vehicles"][0] | {"id": "e2"})
    harness.load(document)
    booked = book(harness, client, "b", "s", "08:06")
    harness.now = local("07:30")
    report(harness, client, booked["vehicle"], type="breakdown")
    moved = client.get(f"/v1/bookings/{booked['id']}").json()
    assert (departures(moved), moved["attention"]) == (["08:06", "08:30"], None)
    assert moved["vehicle"] != booked["vehicle"]


def test_a_booked_ride_outlives_its_trip_and_is_flagged(harness, client):
    harness.load(printed_document())
    booked = book(harness, client, "a", "s", "08:00")
    sheet = b"Line,east\na,11:00\nd,11:20\nLine,south\nn,12:00\nc,12:10\ns,12:20\n"
    assert client.post(f"{BASE}/imports/trips", content=sheet).status_code == 409
    client.post(f"{BASE}/imports/trips?force=true", content=sheet).raise_for_status()
    assert departures(book(harness, client, "a", "d", "11:00")) == ["11:00"]
    kept = client.get(f"/v1/bookings/{booked['id']}").json()
    assert (departures(kept), kept["attention"]) == (["08:00", "08:30"], "trip_changed")


def test_only_rides_on_a_moved_trip_are_flagged_until_that_is_settled(harness, client, depot):
    harness.load(printed_document())
    early = harness.book("a", "d", "08:00")
    rides = [harness.book("a", "d", "10:00") for _ in range(3)]
    moved = printed_document()
    moved["lines"][0]["trips"][2] = trip("103", "a 10:20 c 10:32 d 10:38")
    moved["lines"][0]["trips"].append(trip("107", "a 09:30 d 09:48"))
    moved["vehicles"].append(moved["vehicles"][0] | {"id": "e2"})
    depot.call("PUT", "", moved, force=True)
    assert depot.troubled().keys() == {ride.id for ride in rides}
    assert harness.read(rides[0].id).legs[0].trip is None  # and not the one at 09:30
    assert harness.read(early.id).legs[0].trip.id == "101"
    assert [visit["trip"] for visit in depot.schedule("e1")["visits"] if visit["board"]][1] is None
    later = {"depart_after": local("10:20").isoformat()}
    depot.call("POST", f"/v1/bookings/{rides[0].id}/change", later, 202)
    client.delete(f"/v1/bookings/{rides[1].id}/attention").raise_for_status()
    assert depot.troubled().keys() == {rides[2].id}
    depot.call("PUT", "", printed_document(vehicles=moved["vehicles"]), force=True)
    assert depot.troubled().keys() == {rides[0].id}
    harness.valid_day()


def test_a_trip_that_is_later_than_the_next_keeps_its_name(harness, depot):
    document = printed_document()
    document["lines"][0]["trips"].append(trip("107", "a 08:20 d 08:38"))
    harness.load(document)
    ride = harness.book("a", "d", "08:00")
    depot.at("07:59:40")
    depot.report("e1", "delay", seconds=1500)
    (leg,) = harness.read(ride.id).legs
    assert (leg.trip.id, leg.depart > local("08:20")) == ("101", True)
    assert depot.schedule("e1")["visits"][0]["trip"]["id"] == "101"


def test_a_trip_that_arrives_too_late_is_too_little_time_and_is_offered(harness):
    harness.load(printed_document())
    refused = harness.book("a", "d", "08:00", arrive_by=local("08:17"))
    assert refused.reason == "too_little_time"
    assert local("08:00") in [offer.depart_after for offer in refused.alternatives]


def test_a_backward_trip_on_a_one_way_line_is_refused(client):
    document = printed_document()
    document["lines"][0]["one_way"] = True
    answer = client.put(BASE, json=document)
    assert answer.status_code == 422
    assert "trip 102 runs from 'd' back to 'c' on a one-way line" in answer.json()["detail"]


def test_timetables_show_only_what_can_be_booked_and_until_when(harness, depot):
    eve = {"days": ["sat"], "days_before": 1, "at": "18:00", "working_days": True}
    rules = {"alighting_only": ["b"], "notice_minutes": 30, "booking_deadlines": [eve]}
    document = printed_document(rules=rules)
    document["lines"][0]["trips"].append(trip("109", "a 21:00 d 21:18"))  # after the shifts
    harness.load(document)
    assert depot.call("GET", "/departures", stop="b") == []
    assert "109" not in [one["trip"] for one in depot.call("GET", "/departures", stop="a")]
    table = depot.call("GET", "/trips", line="east")[0]
    assert [call["boards"] for call in table["trips"][0]["calls"]] == [True, False, True, False]
    shown = [(one["minutes"], one["days"], one["counted"]) for one in table["booking_deadlines"]]
    assert shown == [(30, [], "days"), (None, ["sat"], "working_days")]


def test_a_feed_is_imported_with_its_trips(client):
    feed, options = write_feed(feed_files("1: a b c")), {"timetabled": True, "fleet": 1}
    client.post(f"{BASE}/imports/gtfs", content=feed, params=options).raise_for_status()
    (line,) = client.get(BASE).json()["lines"]
    assert [trip["stops"] for trip in line["trips"]] == [["a", "b", "c"]]
    assert client.get(f"{BASE}/lines").json()[0]["printed"]
    longer = write_feed(feed_files("1: a b c d"))
    client.post(f"{BASE}/imports/gtfs", content=longer, params={"update": True}).raise_for_status()
    assert client.get(BASE).json()["lines"][0]["trips"][0]["stops"] == ["a", "b", "c", "d"]


def test_a_ride_whose_trip_is_gone_can_still_pass_to_another_vehicle(harness, depot):
    document = printed_document()
    document["vehicles"].append(document["vehicles"][0] | {"id": "e2"})
    harness.load(document)
    ride = harness.book("a", "d", "10:00")
    del document["lines"][0]["trips"][2]
    depot.call("PUT", "", document, force=True)
    depot.report(ride.vehicle, "breakdown")
    (leg,) = harness.read(ride.id).legs
    assert (leg.depart, leg.vehicle != ride.vehicle) == (local("10:00"), True)
    harness.valid_day()
