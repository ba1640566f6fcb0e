"""A passenger's calls, through the real broker and workers."""

import json
from datetime import UTC, datetime, timedelta

from standardwebhooks import Webhook

from tests.support.processes import eventually, serving
from tests.support.receiver import receiving

DEMO = "/v1/networks/demo"
WAIT = {"Prefer": "wait=60"}


def test_offer_return_trip_change_and_cancellation_reach_a_webhook(tmp_path):
    there, later, home = (
        (datetime.now(UTC) + timedelta(hours=hours)).isoformat() for hours in (48, 50, 72)
    )
    ride = {"origin": "weiden", "destination": "oberau", "depart_after": there}
    with (
        receiving() as receiver,
        serving(tmp_path / "data", "--demo", RUFBUS_WEBHOOKS_ALLOW_PRIVATE="true") as served,
        served.client() as client,
    ):
        hook = client.post(f"{DEMO}/webhooks", json={"url": receiver.url}).json()
        assert client.post(f"{DEMO}/offers", json=ride).json()["offers"]
        body = ride | {"return": {"depart_after": home}, "contact": {"name": "Passenger One"}}
        trip = client.post(f"{DEMO}/orders", json=body, headers=WAIT).json()["bookings"]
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
