"""What is past a stated limit is refused with its cause, and what is at the limit is not."""

import json

import anyio
import pytest
from fastapi.testclient import TestClient

from app.api.bodies import MAX_JSON_BYTES
from app.api.rates import Rate
from app.domain.errors import TooManyRequestsError
from app.formats.file.text import MAX_NESTING
from tests.support.examples import RIDE, URL, bearer
from tests.support.networks import cross_document, vehicle

JSON = {"Content-Type": "application/json"}
NOBODY = {"Authorization": ""}


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load(cross_document(rules={"public_booking": True}))


def refusal(answer):
    assert answer.headers["Content-Type"] == "application/problem+json"
    return answer.status_code, answer.json()["detail"]


def test_a_body_may_have_one_mebibyte(client):
    body = json.dumps(RIDE).ljust(MAX_JSON_BYTES)
    assert client.post(f"{URL}/bookings", content=body, headers=JSON).status_code == 202
    answer = client.post(f"{URL}/bookings", content=body + " ", headers=JSON)
    assert refusal(answer) == (413, "the body is larger than 1 MiB")
    network = json.dumps(cross_document()).ljust(2 * MAX_JSON_BYTES)
    assert client.put(URL, content=network).status_code == 200


@pytest.mark.parametrize(
    ("route", "headers", "status", "chunks_read"),
    [
        ("bookings", {}, 413, 3),
        ("bookings", {"Content-Length": str(10**12)}, 413, 0),
        ("imports/stops", {}, 413, 65),
        ("imports/stops", NOBODY, 401, 0),
    ],
)
def test_an_endless_body_is_read_no_further_than_its_limit(
    client, route, headers, status, chunks_read
):
    read, sent = [], []
    stated = {"Authorization": client.headers["Authorization"], **JSON, **headers}
    scope = {"type": "http", "method": "POST", "path": f"{URL}/{route}", "query_string": b""}
    scope["headers"] = [(name.lower().encode(), text.encode()) for name, text in stated.items()]

    async def receive():
        read.append(1)
        return {"type": "http.request", "body": b" " * 2**19, "more_body": True}

    async def send(message):
        sent.append(message)

    anyio.run(client.app, scope, receive, send)
    assert (sent[0]["status"], len(read)) == (status, chunks_read)


@pytest.mark.parametrize(("method", "url"), [("POST", f"{URL}/bookings"), ("PUT", URL)])
def test_deep_json_is_refused(client, method, url):
    def cause(depth):
        body = "[" * depth + "]" * depth
        return refusal(client.request(method, url, content=body, headers=JSON))

    too_deep = (422, "body: is nested more than 32 levels deep")
    assert cause(MAX_NESTING + 1) == cause(400_000) == too_deep != cause(MAX_NESTING)


def test_brackets_in_a_note_are_text(client):
    contact = {"name": "\\", "note": '"' + "[{" * 200}
    answer = client.post(f"{URL}/bookings", json=RIDE | {"contact": contact})
    assert answer.json()["contact"]["note"] == contact["note"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"passengers": 201}, "passengers: Input should be less than or equal to 200"),
        ({"depart_after": "2030-08-05T08:00:00"}, "depart_after: book at most 90 days ahead"),
    ],
)
def test_party_and_horizon(client, changes, cause):
    for route in ("offers", "bookings", "orders"):
        assert refusal(client.post(f"{URL}/{route}", json=RIDE | changes)) == (422, cause)


def test_a_url_is_short_and_holds_no_nul(client):
    assert refusal(client.get(f"{URL}/stops?q={'x' * 9000}"))[0] == 414
    assert refusal(client.get(f"{URL}/timetable/stops?q=%00"))[1] == "url: holds a NUL character"


def large_networks():
    def places(number):
        return [{"id": f"p{n}", "x": n / 100, "y": 0} for n in range(number)]

    def lines(number, length):
        return [{"id": n, "stops": [f"p{s}" for s in range(length)]} for n in range(number)]

    bare = {"timezone": "UTC", "vehicles": []}
    yield bare | {"stops": places(20_001), "lines": lines(1, 2)}, "at most 20000 items"
    yield bare | {"stops": places(301), "lines": lines(1, 301)}, "at most 300 items"
    yield bare | {"stops": places(300), "lines": lines(112, 300)}, "10,000,000 pairs of stops"
    garaged = [vehicle(f"v{n}", "0", depot=f"p{n}") for n in range(401)]
    network = {"stops": places(401), "lines": lines(1, 2), "vehicles": garaged}
    yield bare | network, "more than 400 stops and depots"
    hours = [{"start": f"{hour:02}:00", "end": f"{hour:02}:30"} for hour in range(20)]
    busy = vehicle("e1", "east", dates={f"{2031 + n}-01-01": hours for n in range(100)})
    yield cross_document(vehicles=[busy]), "more than 2,000"


def test_a_network_has_a_largest_size(client):
    for document, cause in large_networks():
        status, detail = refusal(client.put(URL, json=document))
        assert (status, cause in detail) == (422, True), detail


def test_a_rate_allows_its_burst_and_then_its_pace():
    now = 0
    rate = Rate(0.5, 3, "too many", lambda: now)
    for _ in range(3):
        rate.count("one")
    with pytest.raises(TooManyRequestsError, match="too many; try again in 2 s"):
        rate.count("one")
    rate.count("another")
    now = 2
    rate.count("one")
    with pytest.raises(TooManyRequestsError):
        rate.count("one")


def until_refused(call):
    return next(answer for answer in map(call, range(1000)) if answer.status_code == 429)


@pytest.mark.parametrize("changed_settings", [{"address_calls_per_second": 1}])
def test_a_flood_stops_its_address_but_not_the_staff_there(client):
    body = {"role": "driver", "network": "cross", "vehicle": "e1"}
    driver = bearer(client.post("/v1/tokens", json=body).json()["token"])
    assert client.get("/v1/me", headers=driver).is_success
    refused = until_refused(lambda n: client.get(f"{URL}/stops", headers=bearer(f"made up {n}")))
    assert refusal(refused)[1].startswith("one address can make 1 calls a second")
    assert refused.headers["Retry-After"] == "1"
    assert all(client.get("/v1/me", headers=driver).is_success for _ in range(30))
    assert client.get("/healthz", headers=NOBODY).is_success
    assert client.get("/v1/me", headers=NOBODY | {"X-Forwarded-For": "192.0.2.1"}).is_success


@pytest.mark.parametrize("changed_settings", [{"token_calls_per_second": 1}])
def test_a_token_has_a_rate_too(client):
    assert "one token" in refusal(until_refused(lambda _: client.get("/v1/me")))[1]


@pytest.mark.parametrize("changed_settings", [{"public_plans_per_minute": 1}])
def test_the_public_sets_the_planner_to_work_only_so_often(client):
    def offer(address, through=client):
        headers = NOBODY | {"X-Forwarded-For": address}
        return through.post(f"{URL}/offers", json=RIDE, headers=headers).status_code

    assert [offer("192.0.2.1"), offer("192.0.2.1"), offer("192.0.2.2")] == [200, 429, 200]
    assert offer("::ffff:192.0.2.1") == offer("198.51.100.7, 192.0.2.1") == 429
    household = ["2001:db8:0:1::1", "2001:db8:0:ff::2", "2001:db8:0:100::1"]
    assert [offer(address) for address in household] == [200, 429, 200]
    no_proxy = TestClient(client.app, client=("203.0.113.9", 1))
    assert [offer("192.0.2.8", no_proxy), offer("192.0.2.9", no_proxy)] == [200, 429]
    assert all(client.post(f"{URL}/offers", json=RIDE).is_success for _ in range(3))
