"""Beyond capacity a booking is refused with nothing stored, or else decided later."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from app.api import intake
from app.store.network import networks
from tests.support.processes import eventually
from tests.support.service import NETWORK, Harness

BOOKINGS = "/v1/networks/cross/bookings"
RIDE = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}


@pytest.fixture
def harness(database_url):
    harness = Harness(database_url, most_pending=2)
    harness.load()
    yield harness
    harness.context.engine.dispose()


def statuses(client):
    return [booking["status"] for booking in client.get(BOOKINGS).json()["bookings"]]


def test_a_day_with_a_full_queue_refuses_until_the_worker_has_caught_up(harness, client):
    def book(key, **changes):
        return client.post(BOOKINGS, json=RIDE | changes, headers={"Idempotency-Key": key})

    first, _, refused = map(book, "abc")
    assert (first.status_code, refused.status_code) == (202, 429)
    assert refused.headers["Retry-After"] == "5"
    order = RIDE | {"return": {"depart_after": "2030-05-06T16:00:00"}}
    assert client.post("/v1/networks/cross/orders", json=order).status_code == 429
    assert book("a").json()["id"] == first.json()["id"]
    assert book("d", depart_after="2030-05-07T08:00:00").status_code == 202
    harness.decide()
    assert statuses(client) == ["accepted"] * 3
    assert book("c").status_code == 202


def test_a_long_line_of_calls_refuses_more_and_holds_up_no_driver(harness, client, monkeypatch):
    monkeypatch.setattr(intake, "MAX_QUEUE_LENGTH", 20 - intake.AT_ONCE)
    rides = [RIDE | {"depart_after": f"2030-05-{day:02}T08:00:00"} for day in range(7, 28)]
    with ThreadPoolExecutor(len(rides)) as callers:
        with harness.context.engine.begin() as connection:
            networks.lock(connection, NETWORK)  # as an edit does: no new day can start
            calls = [callers.submit(client.post, BOOKINGS, json=ride) for ride in rides]
            eventually(lambda: any(call.done() for call in calls), seconds=30)
            assert client.get("/v1/networks/cross/vehicles/e1/schedule").status_code == 200
        assert sorted(call.result().status_code for call in calls) == [202] * 20 + [429]
    assert len(statuses(client)) == 20
