import pytest
import sqlalchemy as sa

from tests.support.networks import cross_document

RIDE = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}
NOBODY = {"Authorization": ""}


@pytest.fixture(autouse=True)
def _networks(harness):
    harness.load()
    harness.load(cross_document(rules={"public_booking": True}), "open")


def bearer(answer):
    return {"Authorization": f"Bearer {answer.json()['token']}"}


def issue(client, role, **scope):
    return bearer(client.post("/v1/tokens", json={"role": role, **scope}))


def test_a_driver_sees_one_vehicle(client):
    driver = issue(client, "driver", network="cross", vehicle="e1")
    paths = [
        "cross/vehicles/e1/schedule",
        "cross/vehicles/s1/schedule",
        "open/vehicles/e1/schedule",
    ]
    answers = [client.get(f"/v1/networks/{path}", headers=driver) for path in paths]
    assert [answer.status_code for answer in answers] == [200, 403, 403]


def test_booking_needs_a_token_unless_the_network_is_public(client):
    def status(network, headers):
        return client.post(
            f"/v1/networks/{network}/bookings", json=RIDE, headers=headers
        ).status_code

    assert (status("cross", NOBODY), status("open", NOBODY)) == (401, 202)
    assert status("cross", issue(client, "partner", network="cross")) == 202
    assert status("cross", issue(client, "partner", network="open")) == 403


def test_a_bookings_token_reads_no_other_booking(client):
    mine, theirs = (client.post("/v1/networks/cross/bookings", json=RIDE) for _ in "12")
    assert client.get(theirs.headers["Location"], headers=bearer(mine)).status_code == 404
    assert client.get(theirs.headers["Location"], headers=NOBODY).status_code == 401


def test_an_idempotency_key_belongs_to_its_caller(client):
    url, key = "/v1/networks/cross/bookings", {"Idempotency-Key": "1"}
    answers = [client.post(url, json=RIDE, headers=issue(client, "partner") | key) for _ in "12"]
    assert answers[0].json()["token"] != answers[1].json()["token"]


def test_an_operator_of_one_network_cannot_widen_its_reach(client):
    local = issue(client, "operator", network="cross")
    assert (
        client.post("/v1/tokens", json={"role": "operator"}, headers=local).json()["network"]
        == "cross"
    )
    assert (
        client.post(
            "/v1/tokens", json={"role": "partner", "network": "open"}, headers=local
        ).status_code
        == 403
    )


def test_a_token_is_stored_hashed_and_can_be_revoked(client, harness):
    issued = client.post("/v1/tokens", json={"role": "operator"})
    with harness.context.engine.connect() as connection:
        stored = connection.scalar(sa.text("SELECT tokens::text FROM tokens"))
    assert issued.json()["token"] not in stored
    assert client.get("/v1/tokens", headers=bearer(issued)).status_code == 200
    assert client.delete(f"/v1/tokens/{issued.json()['id']}").status_code == 204
    assert client.get("/v1/tokens", headers=bearer(issued)).status_code == 401
