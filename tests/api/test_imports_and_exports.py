import csv
import io
from dataclasses import replace

import pytest
from fastapi.testclient import TestClient
from google.transit import gtfs_realtime_pb2 as realtime

from app.api.main import create_app
from app.formats.gtfs.archive import write_feed
from tests.support.feeds import courses, feed_files, imported
from tests.support.road_server import RoadServer
from tests.support.service import NETWORK, local

BASE = f"/v1/networks/{NETWORK}"
FEED = write_feed(feed_files("1: a b c d", "2: n c s", "1: d c b a", "2: s c n"))
TABLE = (
    "Datum;von;nach;Abfahrt;Personen;Name;Telefon\n"
    "06.05.2030;Stop a;Stop d;8:30;2;=Müller;+49 931 1\n06.05.2030;Stop n;Stop s;9:30;1;;\n"
).encode("cp1252")
ANYONE = {"Authorization": ""}


@pytest.fixture
def upload(client):
    def upload(kind, data, status=200, **query):
        response = client.post(f"{BASE}/imports/{kind}", content=data, params=query)
        assert response.status_code == status, response.text
        return response.json()

    return upload


@pytest.fixture
def booked(harness, upload):
    upload("gtfs", FEED)
    rows = upload("bookings", TABLE)["bookings"]
    harness.decide()
    return rows


def listed(client):
    return client.get(f"{BASE}/bookings").json()["bookings"]


def test_a_feed_and_a_spreadsheet_give_accepted_bookings(client, harness, booked):
    for row in booked:
        own = {"Authorization": f"Bearer {row['token']}"}
        assert client.get(f"/v1/bookings/{row['id']}", headers=own).json()["status"] == "accepted"
    assert len(harness.valid_day().rides) == 2


def test_a_dry_run_reports_and_stores_nothing(client, upload):
    report = upload("gtfs", FEED, dry_run=True, routes="1")
    assert report["lines"] == [{"id": "1", "name": "L1", "stops": 4, "circular": False}]
    assert client.get(BASE).status_code == 404
    upload("gtfs", FEED)
    before = client.get(BASE).json()
    assert upload("bookings", TABLE, dry_run=True)["rows"] == 2
    assert upload("stops", b"name,lat,lon\nTeich,50,10", dry_run=True)["rows"] == 1
    assert (listed(client), client.get(BASE).json()) == ([], before)


def test_one_bad_row_books_nothing(client, upload):
    upload("gtfs", FEED)
    problem = upload("bookings", TABLE + b"05.05.2030;a;b;8:00;1;;", 422)
    assert problem["field"] == "bookings, row 4"
    assert "in the past" in problem["detail"]
    assert listed(client) == []


def test_a_longer_list_books_only_its_new_rows(client, upload, booked):
    again = upload("bookings", TABLE + TABLE.splitlines()[-1])["bookings"]
    assert [row["status"] for row in again] == ["accepted", "accepted", "pending"]
    upload("bookings", client.get(f"{BASE}/exports/bookings.csv?date=2030-05-06").content)
    assert len(listed(client)) == 3


def test_shifts_that_would_strand_a_rider_are_refused(client, upload, booked):
    late = b"vehicle,start,end\n1-1,15:00,18:00"
    assert upload("shifts", late, dry_run=True)["rides"][0]["booking"] == booked[0]["id"]
    upload("shifts", late, 409)
    upload("shifts", b"vehicle,start,end\n1-1,7:00,18:00")
    assert client.get(BASE).json()["vehicles"][0]["shifts"][0]["end"] == "18:00:00"


def test_road_times_come_from_the_service_in_the_settings(client, harness, upload, tmp_path):
    assert "RUFBUS_ROAD_URL" in upload("gtfs", FEED, 422, road_times=True)["detail"]
    with RoadServer() as server:
        road = {"road_service": "osrm", "road_url": server.url, "road_cache": tmp_path / "cache"}
        context = replace(
            harness.context, settings=harness.context.settings.model_copy(update=road)
        )
        other = TestClient(create_app(context), headers=client.headers)
        server.refusals = {1: 500}
        url = f"{BASE}/imports/gtfs?road_times=true"
        assert [other.post(url, content=FEED).status_code for _ in range(2)] == [502, 200]
    assert client.get(BASE).json()["lines"][0]["matrix"]["seconds"][0][1] == 252


def test_tables_open_in_a_spreadsheet(client, booked):
    def sheet(name):
        text = client.get(f"{BASE}/exports/{name}.csv?date=2030-05-06&separator=semicolon").content
        return list(csv.DictReader(io.StringIO(text.decode("utf-8-sig")), delimiter=";"))

    first = sheet("bookings")[0]
    assert (first["name"], first["phone"]) == ("'=Müller", "'+49 931 1")
    assert (first["status"], first["depart_after"]) == ("accepted", "2030-05-06 08:30:00")
    assert [(row["stop"], row["aboard"]) for row in sheet("schedules")] == [
        *(("a", "2"), ("d", "0"), ("n", "1"), ("s", "0"))
    ]
    assert [(row["accepted"], row["passengers"]) for row in sheet("figures")] == [("2", "3")]


def test_realtime_shows_dispatched_runs_and_no_rider(client, harness, booked):
    def entities(name):
        data = client.get(f"{BASE}/gtfs-rt/{name}.pb").content
        assert not any(secret.encode() in data for secret in ("ller", "931 1", booked[0]["id"]))
        return realtime.FeedMessage.FromString(data).entity

    def report(**event):
        response = client.post(f"{BASE}/vehicles/1-1/events", json=event)
        assert response.status_code == 200, response.text

    report(type="position", lat=50, lon=10)
    assert (len(entities("trip-updates")), len(entities("vehicle-positions"))) == (0, 0)
    harness.now = local("08:10")
    (run,) = entities("trip-updates")
    calls = run.trip_update.stop_time_update
    assert (run.trip_update.trip.route_id, [call.stop_id for call in calls]) == ("1", ["a", "d"])
    assert calls[1].arrival.time == harness.read(booked[0]["id"]).legs[0].arrive.timestamp()
    harness.now = local("08:40")
    report(type="position", lat=50, lon=10.5)
    (seen,) = entities("vehicle-positions")
    assert (seen.vehicle.position.longitude, seen.vehicle.trip.trip_id) == (10.5, run.id)


def test_a_late_run_keeps_its_start_time_and_needs_a_booking(client, harness, booked):
    def run():
        data = client.get(f"{BASE}/gtfs-rt/trip-updates.pb").content
        return realtime.FeedMessage.FromString(data).entity[0].trip_update

    harness.now = local("08:25")
    planned = run()
    client.post(f"{BASE}/vehicles/1-1/events", json={"type": "delay", "seconds": 900})
    harness.decide()
    late = run()
    assert late.stop_time_update[0].departure.time > planned.stop_time_update[0].departure.time
    assert late.trip == planned.trip
    assert {call.stop_time_properties.pickup_type for call in late.stop_time_update} == {2}


def test_feeds_are_public_only_if_the_network_says_so(client, upload):
    upload("gtfs", FEED)
    assert client.get(f"{BASE}/gtfs-flex.zip", headers=ANYONE).status_code == 401
    document = client.get(BASE).json()
    document["agency"]["public_feeds"] = True
    client.put(BASE, json=document)
    published = client.get(f"{BASE}/gtfs-flex.zip", headers=ANYONE).content
    assert courses(imported(published).document) == courses(imported(FEED).document)
    assert (
        client.get(f"{BASE}/exports/bookings.csv?date=2030-05-06", headers=ANYONE).status_code
        == 401
    )
    assert client.post(f"{BASE}/imports/gtfs", content=FEED, headers=ANYONE).status_code == 401
