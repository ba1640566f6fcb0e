"""Against a real server on loopback, as the test client cannot read an endless answer."""

import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

import httpx
import pytest
import sqlalchemy as sa
import uvicorn

from app.api.main import create_app
from app.store.booking import bookings
from app.store.booking.contacts import Contact
from tests.support.processes import eventually
from tests.support.service import KEY, OPERATOR_TOKEN

MANY = 45  # more than the API has connections or threads
NETWORK_EVENTS = "/v1/networks/cross/events"
LISTENERS = "FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'"


def ask(harness, what):
    with harness.context.engine.connect() as connection:
        return connection.scalar(sa.text(f"SELECT {what} {LISTENERS}"))


@pytest.fixture
def live(harness):
    harness.load()
    config = uvicorn.Config(create_app(harness.context), log_config=None)
    server, listener = uvicorn.Server(config), socket.create_server(("127.0.0.1", 0))
    thread = threading.Thread(target=server.run, args=[[listener]])
    thread.start()
    eventually(lambda: ask(harness, "state") == "idle")
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
    with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=12) as client:
        yield client
    server.should_exit = True
    thread.join()


@contextmanager
def listening(live, url, token=OPERATOR_TOKEN):
    def events(lines):
        for line in lines:
            if line.startswith("event: "):
                yield line.removeprefix("event: "), json.loads(next(lines).removeprefix("data: "))

    with live.stream("GET", url, headers={"Authorization": f"Bearer {token}"}) as answer:
        assert answer.headers["Content-Type"].startswith("text/event-stream")
        yield events(answer.iter_lines())


def test_a_passenger_follows_the_booking(live, harness):
    ride = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}
    booking = live.post("/v1/networks/cross/bookings", json=ride).json()
    url = f"/v1/bookings/{booking['id']}"
    with listening(live, f"{url}/events", booking["token"]) as events:
        assert next(events)[1]["status"] == "pending"
        harness.decide()
        assert next(events)[1]["estimate"]["pickup"] == "2030-05-06T08:00:00+02:00"
        live.post(f"{url}/cancel", json={"reason": "Snow\n\nevent: refresh"})
        assert next(events)[1]["cancellation"]["reason"] == "Snow\n\nevent: refresh"
    own = {"Authorization": f"Bearer {booking['token']}"}
    other = harness.submit("a", "d", "09:00")
    assert live.get(f"/v1/bookings/{other}/events", headers=own).status_code == 404
    assert live.get(NETWORK_EVENTS, headers=own).status_code == 403


def test_the_operator_hears_of_each_booking_and_of_a_gap(live, harness):
    with listening(live, NETWORK_EVENTS) as events:
        assert next(events) == ("refresh", {})
        booking = harness.submit("a", "d", "08:00", contact=Contact("Passenger One"))
        name, data = next(events)
        assert (name, data["id"], data["contact"]) == ("booking", booking, None)
        assert ask(harness, "pg_terminate_backend(pid)")
        assert next(events) == ("refresh", {})


def test_a_revoked_tokens_stream_ends(live, harness):
    token = live.post("/v1/tokens", json={"role": "operator"}).json()
    with listening(live, NETWORK_EVENTS, token["token"]) as events:
        next(events)
        live.delete(f"/v1/tokens/{token['id']}")
        harness.submit("a", "d", "08:00")
        assert list(events) == []


def connections(harness):
    """How many the database has, and how many of them are in a statement or a transaction."""
    others = "datname = current_database() AND pid <> pg_backend_pid()"
    counts = "count(*), count(*) FILTER (WHERE state <> 'idle')"
    query = f"SELECT {counts} FROM pg_stat_activity WHERE {others} AND backend_type LIKE 'client%'"
    with harness.context.engine.connect() as connection:
        return connection.execute(sa.text(query)).one()


def test_waiting_calls_and_streams_hold_no_connection_each(live, harness):
    booking = harness.submit("a", "d", "08:00")
    ride = {"origin": "a", "destination": "island", "depart_after": "2030-05-06T08:00:00"}
    book = partial(live.post, "/v1/networks/cross/bookings", json=ride, timeout=70)

    def all_wait():
        with harness.context.engine.connect() as connection:
            stored = bookings.count_waiting(connection, KEY, at_most=2 * MANY)
        return stored == MANY + 1 and not harness.context.engine.pool.checkedout()

    with ExitStack() as stack, ThreadPoolExecutor(MANY) as callers:
        url = f"/v1/bookings/{booking}/events"
        streams = [stack.enter_context(listening(live, url)) for _ in range(MANY)]
        assert {next(events)[1]["status"] for events in streams} == {"pending"}
        calls = [callers.submit(book, headers={"Prefer": "wait=60"}) for _ in range(MANY)]
        eventually(lambda: all_wait() and connections(harness)[1] == 0, seconds=30)
        assert connections(harness)[0] <= harness.context.engine.pool.size() + 4
        assert not any(call.done() for call in calls)
        harness.decide()
        assert {next(events)[1]["status"] for events in streams} == {"accepted"}
        assert {call.result().status_code for call in calls} == {201}


@pytest.mark.parametrize("changed_settings", [{"max_streams": 10, "streams_per_caller": 9}])
def test_streams_are_limited_and_some_are_kept_for_the_staff(live):
    ride = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}
    booking = live.post("/v1/networks/cross/bookings", json=ride).json()

    def open_one(stack, address):
        headers = {"Authorization": f"Bearer {booking['token']}", "X-Forwarded-For": address}
        url = f"/v1/bookings/{booking['id']}/events"
        return stack.enter_context(live.stream("GET", url, headers=headers))

    with ExitStack() as stack:
        assert {open_one(stack, "192.0.2.1").status_code for _ in range(9)} == {200}
        for address, cause in ("192.0.2.1", b"one address can"), ("192.0.2.2", b"too many streams"):
            refused = open_one(stack, address)
            assert (refused.status_code, refused.headers["Retry-After"]) == (429, "15")
            assert cause in refused.read()
        staff = stack.enter_context(live.stream("GET", NETWORK_EVENTS))
        assert staff.status_code == 200
        assert "no-store" in staff.headers["Cache-Control"]
        assert live.get(NETWORK_EVENTS).status_code == 429
        assert live.get("/v1/networks/none/events").status_code == 404
        assert live.get(NETWORK_EVENTS, headers={"Authorization": ""}).status_code == 401
    with ExitStack() as stack:
        eventually(lambda: open_one(stack, "192.0.2.1").status_code == 200)
