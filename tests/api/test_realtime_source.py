"""Fetching GTFS-Realtime from a server on loopback."""

import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from google.transit import gtfs_realtime_pb2 as realtime

from app.formats import webhook_sender
from app.services.journey.realtime_source import due_networks, fetch_if_due
from tests.support.networks import DAY
from tests.support.scheduled_services import feed_of
from tests.support.service import NETWORK, Harness

URL = f"/v1/networks/{NETWORK}"
SOURCE = f"{URL}/timetable/realtime-source"


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.calls.append((self.path, self.headers["X-Key"]))
        if self.server.status is None:  # no web server: it repeats what it was sent
            self.wfile.write(f"{self.requestline}\r\n\r\n".encode())
            return
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@pytest.fixture
def harness(database_url):
    harness = Harness(database_url, webhooks_allow_private=True)
    yield harness
    harness.context.engine.dispose()


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/feed?key=secret"
        server.calls, server.status, server.body = [], 200, b""
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def fetch(harness, client, server):
    """Let some minutes pass and fetch what is due. Returns the status."""
    harness.load()
    client.put(f"{URL}/timetable", content=feed_of({"R.1": "A 10:00, B 10:30"}))
    message = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0"})
    message.header.timestamp = int(harness.now.timestamp())
    message.entity.add(id="1", trip_update={"trip": {"trip_id": "R.1"}, "delay": 600})
    server.body = message.SerializeToString()
    answer = client.put(SOURCE, json={"url": server.url, "key_header": "X-Key", "key": "secret"})
    assert answer.json()["state"] == "waiting"

    def fetch(minutes=0):
        harness.now += timedelta(minutes=minutes)
        for network in due_networks(harness.context):
            fetch_if_due(harness.context, network)
        return client.get(SOURCE).json()

    return fetch


def journeys(client):
    return client.get(f"{URL}/journeys?from=A&to=B&at={DAY}T09:00").json()


def test_the_feed_is_fetched_when_due_and_its_secrets_are_not_shown(client, server, fetch):
    assert fetch()["state"] == "fresh"
    assert journeys(client)["journeys"][0]["depart"][11:16] == "10:10"
    assert "secret" not in str(fetch()) + client.get(f"{URL}/audit").text
    assert server.calls == [("/feed?key=secret", "secret")]
    assert client.put(SOURCE, json={"url": None}).json()["state"] == "none"
    fetch(1)
    assert len(server.calls) == 1


def test_a_feed_that_repeats_an_old_message_goes_stale(client, fetch):
    assert (fetch(4)["state"], journeys(client)["realtime_stale"]) == ("fresh", False)
    assert (fetch(2)["state"], journeys(client)["realtime_stale"]) == ("stale", True)


@pytest.mark.parametrize(("status", "cause"), [(302, "answered 302"), (200, "no GTFS-Realtime")])
def test_a_failure_is_named_and_the_delays_stay(client, server, fetch, status, cause):
    fetch()
    good, server.status, server.body = server.body, status, b"<html>"
    assert cause in fetch(1)["error"]
    assert len(server.calls) == 2
    assert journeys(client)["journeys"][0]["depart"][11:16] == "10:10"
    server.status, server.body = 200, good
    assert fetch(1)["error"] is None


def test_no_error_quotes_the_key(client, server, fetch, caplog):
    server.status = None
    status = fetch()
    assert "no valid HTTP answer" in status["error"]
    assert "failed" in caplog.text
    wrong = [{"url": "http://a:secret\u2100@127.0.0.1/"}, {"url": server.url, "key": "secret ä"}]
    answers = [client.put(SOURCE, json=body) for body in wrong]
    assert [answer.status_code for answer in answers] == [422, 422]
    own_log = [record.getMessage() for record in caplog.records if record.name.startswith("app")]
    assert "secret" not in str([status, own_log, *(answer.text for answer in answers)])


def test_the_rules_for_addresses_and_the_size_limit_hold(server):
    with pytest.raises(webhook_sender.DeliveryError, match="private address"):
        webhook_sender.get(server.url, {}, 10, allow_private=False)
    assert server.calls == []
    server.body = bytes(11)
    with pytest.raises(webhook_sender.DeliveryError, match="more than 10 bytes"):
        webhook_sender.get(server.url, {}, 10, allow_private=True)
