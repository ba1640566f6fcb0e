"""A passenger's calls, through real processes, a real broker and real workers."""

import json
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from standardwebhooks import Webhook

from tests.support.networks import cross_document
from tests.support.processes import RUFBUS, clean_environment, eventually, serving
from tests.support.receiver import receiving
from tests.support.scheduled_services import feed_of

WAIT = {"Prefer": "wait=60"}
DAY = datetime.now(UTC).date() + timedelta(2)


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    data = tmp_path_factory.mktemp("passenger") / "data"
    with serving(data, RUFBUS_WEBHOOKS_ALLOW_PRIVATE="true") as served:
        yield served
    assert "Traceback" not in served.log.read_text()


def test_offer_return_trip_change_and_cancellation_reach_a_webhook(served):
    network = "/v1/networks/hooked"
    there, later, home = (f"{DAY}T{clock}" for clock in ("08:00", "10:00", "16:00"))
    ride = {"origin": "a", "destination": "s", "depart_after": there}
    with receiving() as receiver, served.client() as client:
        client.put(network, json=cross_document()).raise_for_status()
        hook = client.post(f"{network}/webhooks", json={"url": receiver.url}).json()
        assert client.post(f"{network}/offers", json=ride).json()["offers"]
        body = ride | {"return": {"depart_after": home}, "contact": {"name": "Passenger One"}}
        trip = client.post(f"{network}/orders", json=body, headers=WAIT).json()["bookings"]
        assert [half["status"] for half in trip] == ["accepted", "accepted"]
        url = f"/v1/bookings/{trip[0]['id']}"
        changed = client.post(f"{url}/change", json={"depart_after": later}, headers=WAIT)
        assert (changed.status_code, changed.json()["change"]["status"]) == (200, "applied")
        client.post(f"{url}/cancel").raise_for_status()
        eventually(lambda: any(b"booking.cancelled" in body for *_, body in receiver.calls))
    events = [Webhook(hook["secret"]).verify(body, headers) for _, headers, body in receiver.calls]
    own = [event["type"] for event in events if event["data"]["id"] == trip[0]["id"]]
    assert [kind.removeprefix("booking.") for kind in own if kind != "booking.updated"] == [
        "created",
        "accepted",
        "changed",
        "cancelled",
    ]
    assert "Passenger One" not in served.log.read_text() + json.dumps(events)


def test_the_drivers_schedule_follows_a_late_train(served):
    network = "/v1/networks/railway"
    dates = [{"service_id": "all", "date": f"{DAY:%Y%m%d}", "exception_type": 1}]
    feed = feed_of({"RE.1": "City 11:00, d 11:40"}, calendar_dates=dates)
    with served.client() as operator:
        operator.put(network, json=cross_document()).raise_for_status()
        operator.put(f"{network}/timetable", content=feed).raise_for_status()
        wish = {"origin": "City", "destination": "a", "depart_after": f"{DAY}T10:30"}
        booked = operator.post(f"{network}/journey-bookings", json=wish, headers=WAIT)
        assert booked.json()["status"] == "accepted"

        def first_visit():
            schedule = operator.get(f"{network}/vehicles/e1/schedule", params={"date": str(DAY)})
            visit = schedule.json()["visits"][0]
            return visit["stop"], visit["depart"][11:16]

        assert first_visit() == ("d", "11:51")
        late = {"trip": "RE.1", "date": str(DAY), "delay_seconds": 1500}
        operator.post(f"{network}/timetable/delays", json=late).raise_for_status()
        assert first_visit() == ("d", "12:16")


def test_a_table_is_shown_by_stop_names_and_then_booked_from_the_command_line(served, tmp_path):
    network, table = cross_document(), tmp_path / "bookings.csv"
    next(stop for stop in network["stops"] if stop["id"] == "a")["name"] = "Alter Markt"
    table.write_text(f"Date,From,To,Departure\n{DAY},alter markt,s,8:30\n")
    command = [RUFBUS, "import-bookings", "listed", table, "--data-dir", served.log.with_suffix("")]
    with served.client() as operator:
        operator.put("/v1/networks/listed", json=network).raise_for_status()

        def statuses():
            listed = operator.get("/v1/networks/listed/bookings").json()["bookings"]
            return [booking["status"] for booking in listed]

        shown = subprocess.check_output([*command, "--dry-run"], env=clean_environment(), text=True)
        assert shown.startswith("row 2: Alter Markt to ")
        assert statuses() == []
        subprocess.check_call(command, env=clean_environment())
        eventually(lambda: statuses() == ["accepted"])
