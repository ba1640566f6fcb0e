"""Printed trips through the API."""

from app.formats.gtfs.archive import write_feed
from tests.support.feeds import feed_files
from tests.support.full_database import BASE, ride
from tests.support.printed import printed_document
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


def test_a_booked_ride_outlives_its_trip(harness, client):
    harness.load(printed_document())
    booked = book(harness, client, "a", "s", "08:00")
    sheet = b"Line,east\na,11:00\nd,11:20\nLine,south\nn,12:00\nc,12:10\ns,12:20\n"
    client.post(f"{BASE}/imports/trips", content=sheet).raise_for_status()
    assert departures(book(harness, client, "a", "d", "11:00")) == ["11:00"]
    assert departures(client.get(f"/v1/bookings/{booked['id']}").json()) == ["08:00", "08:30"]


def test_a_feed_is_imported_with_its_trips(client):
    feed, options = write_feed(feed_files("1: a b c")), {"timetabled": True, "fleet": 1}
    client.post(f"{BASE}/imports/gtfs", content=feed, params=options).raise_for_status()
    (line,) = client.get(BASE).json()["lines"]
    assert [trip["stops"] for trip in line["trips"]] == [["a", "b", "c"]]
    assert client.get(f"{BASE}/lines").json()[0]["printed"]
    longer = write_feed(feed_files("1: a b c d"))
    client.post(f"{BASE}/imports/gtfs", content=longer, params={"update": True}).raise_for_status()
    assert client.get(BASE).json()["lines"][0]["trips"][0]["stops"] == ["a", "b", "c", "d"]
