import json
import socket
from datetime import UTC, datetime, timedelta

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from app.formats import backup_file, webhook_sender
from app.services.admin import backups
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings
from app.services.booking_view import announcing
from app.services.webhook import delivering, webhooks
from app.store.booking.contacts import Contact
from tests.support.receiver import receiving
from tests.support.service import Harness

HOOKS = "/v1/networks/cross/webhooks"


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server


@pytest.fixture
def harness(database_url):
    harness = Harness(database_url, webhooks_allow_private=True)
    harness.load()
    yield harness
    harness.context.engine.dispose()


@pytest.fixture
def hook(client, receiver):
    return client.post(HOOKS, json={"url": f"{receiver.url}/in?key=1"}).json()


def send(harness):
    delivering.sweep_outbox(harness.context)
    for message in [one for one in harness.queue.messages if one[0] == "deliver"]:
        harness.queue.messages.remove(message)
        delivering.deliver(harness.context, message[1])


def deliveries(client, hook):
    return client.get(f"{HOOKS}/{hook['id']}/deliveries").json()


def test_each_change_arrives_once_in_order_and_without_the_contact(client, harness, receiver, hook):
    booking = harness.book("a", "d", "08:00", contact=Contact("Passenger One", "0123 456"))
    client.post(f"/v1/bookings/{booking.id}/cancel")
    send(harness)
    send(harness)
    events = [json.loads(body) for _, _, body in receiver.calls]
    assert [(event["type"], event["data"]["status"]) for event in events] == [
        ("booking.created", "pending"),
        ("booking.accepted", "accepted"),
        ("booking.cancelled", "cancelled"),
    ]
    assert "Passenger One" not in str(events)
    assert {path for path, _, _ in receiver.calls} == {"/in?key=1"}
    assert "secret" not in client.get(HOOKS).json()[0]


def test_the_specifications_own_library_accepts_the_signature(harness, receiver, hook):
    harness.now = datetime.now(UTC)
    ride = bookings.BookingRequest("a", "d", harness.now + timedelta(hours=1))
    receipt = bookings.book(harness.context, ADMINISTRATOR, "cross", ride)
    send(harness)
    ((_, headers, body),) = receiver.calls
    assert Webhook(hook["secret"]).verify(body, headers)["data"]["id"] == receipt.id
    with pytest.raises(WebhookVerificationError):
        Webhook(hook["secret"]).verify(body.replace(b"pending", b"accepted"), headers)


def test_a_failure_is_retried_later_under_the_same_id(client, harness, receiver, hook):
    receiver.status = 500
    harness.submit("a", "d", "08:00")
    send(harness)
    send(harness)
    assert deliveries(client, hook)[0]["last_error"] == "answered 500"
    receiver.status = 200
    harness.wait(seconds=5)
    send(harness)
    assert [(one["status"], one["attempts"]) for one in deliveries(client, hook)] == [
        ("delivered", 2)
    ]
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls}) == 1


def test_a_redirect_is_not_followed_and_in_the_end_given_up(client, harness, receiver, hook):
    receiver.status = 307
    harness.submit("a", "d", "08:00")
    for _ in range(11):
        send(harness)
        harness.wait(hours=12)
    assert [path for path, _, _ in receiver.calls] == ["/in?key=1"] * 10
    assert deliveries(client, hook)[0]["status"] == "failed"


def test_nothing_is_sent_for_a_change_that_was_rolled_back(client, harness, receiver):
    booking = harness.submit("a", "d", "08:00")
    hook = client.post(HOOKS, json={"url": receiver.url}).json()
    with harness.context.engine.connect() as connection:
        announcing.announce(harness.context, connection, "cross", [booking])
        connection.rollback()
    assert deliveries(client, hook) == []


def test_a_removed_webhook_gets_no_more(client, harness, receiver, hook):
    harness.submit("a", "d", "08:00")
    assert client.delete(f"{HOOKS}/{hook['id']}").status_code == 204
    send(harness)
    assert receiver.calls == []
    actions = client.get("/v1/networks/cross/audit", params={"subject": hook["id"]}).json()
    assert [entry["action"] for entry in actions["entries"]] == ["webhook.removed", "webhook.added"]


def test_a_private_address_is_refused_when_it_is_connected_to(receiver):
    for url in (receiver.url, receiver.url.replace("127.0.0.1", "localhost")):
        with pytest.raises(webhook_sender.DeliveryError, match="private address"):
            webhook_sender.post(url, {}, "{}", allow_private=False)
        with pytest.raises(webhook_sender.DeliveryError, match="private address"):
            webhook_sender.check_url(url, allow_private=False)
    assert receiver.calls == []


def test_the_name_is_looked_up_once_and_sent_as_the_host(receiver, monkeypatch):
    names, real = [], socket.getaddrinfo

    def look_up(host, *more, **options):
        names.append(host)
        return real("127.0.0.1", *more, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    host = f"receiver.test:{receiver.server_port}"
    webhook_sender.post(f"http://{host}/", {}, "{}", allow_private=True)
    assert (names, receiver.calls[0][1]["Host"]) == ([b"receiver.test"], host)


def test_a_trickling_answer_does_not_hold_the_worker(receiver, monkeypatch):
    monkeypatch.setattr(webhook_sender, "TIMEOUT_SECONDS", 0.3)
    with pytest.raises(webhook_sender.DeliveryError, match="no answer in time"):
        webhook_sender.post(f"{receiver.url}/trickle", {}, "{}", allow_private=True)


def test_which_addresses_are_public():
    private = "127.0.0.1 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1"
    private += " ::1 :: fe80::1 fd00::1 fec0::1 ff0e::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::"
    assert list(filter(webhook_sender.is_public, private.split())) == []
    assert all(map(webhook_sender.is_public, ["11.0.0.1", "2a00::1", "64:ff9b::b00:1"]))


def test_a_bad_url_names_its_fault(client, receiver):
    causes = {
        receiver.url.replace("http", "ftp"): "must look like",
        receiver.url.replace("//", "//user:word@"): "password",
        "http://127.0.0.1:70000": "no port",
        "http://a..b/": "not a URL",
        "": "must look like",
    }
    for url, cause in causes.items():
        answer = client.post(HOOKS, json={"url": url})
        assert (answer.status_code, cause in answer.json()["detail"]) == (422, True), url


def test_410_switches_a_webhook_off_until_it_is_enabled(client, harness, receiver, hook):
    receiver.status = 410
    harness.book("a", "d", "08:00")
    send(harness)
    receiver.status = 204
    harness.wait(minutes=10)
    harness.submit("a", "d", "09:00")
    send(harness)
    assert len(receiver.calls) == 1
    assert client.get(HOOKS).json()[0]["disabled_at"]
    assert "webhook.disabled" in client.get("/v1/networks/cross/audit").text
    assert client.post(f"{HOOKS}/{hook['id']}/enable").json()["disabled_at"] is None
    send(harness)
    assert [one["status"] for one in deliveries(client, hook)] == ["delivered"] * 3


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("900", 900),
        ("Mon, 06 May 2030 04:20:00 GMT", 1200),
        ("9" * 400, 12 * 3600),
        ("0", 5),
        ("-7", 5),
        ("soon", 5),
    ],
    ids=lambda value: str(value)[:8],
)
def test_retry_after_holds_back_all_events(harness, receiver, hook, header, seconds):
    receiver.status, receiver.retry_after = 429, header
    harness.book("a", "d", "08:00")
    send(harness)
    receiver.status = 204
    harness.wait(seconds=seconds - 1)
    send(harness)
    assert len(receiver.calls) == 1
    harness.wait(seconds=1)
    send(harness)
    assert len(receiver.calls) == 3


def test_no_id_or_sequence_is_used_again_after_a_restore(harness, receiver, tmp_path):
    webhooks.register(harness.context, ADMINISTRATOR, "cross", receiver.url)
    engine, path = harness.context.engine, tmp_path / "backup.zip"
    backups.back_up(engine, path)
    for _ in range(3):
        harness.submit("a", "d", "08:00")
        send(harness)
        engine.dispose()
        with backup_file.reading(path) as backup:
            backups.restore(engine, backup, replace=True)
    sequences = [json.loads(body)["sequence"] for _, _, body in receiver.calls]
    assert sequences[0] < sequences[1] < sequences[2] < 2**53
    assert len({headers["webhook-id"] for _, headers, _ in receiver.calls}) == 3
