import pytest

from tests.support.networks import cross_document

BOOKINGS = "/v1/networks/cross/bookings"
RIDE = {"origin": "a", "destination": "s", "depart_after": "2030-05-06T08:00:00"}


@pytest.fixture(autouse=True)
def _network(client):
    assert client.put("/v1/networks/cross", json=cross_document()).status_code == 201


def test_a_booking_is_pending_and_then_has_its_promise_and_legs(client, harness):
    answer = client.post(BOOKINGS, json=RIDE)
    assert (answer.status_code, answer.json()["status"]) == (202, "pending")
    harness.decide()
    own = {"Authorization": f"Bearer {answer.json()['token']}"}
    booking = client.get(answer.headers["Location"], headers=own).json()
    assert booking["status"] == "accepted"
    assert booking["pickup_window"] == {
        "earliest": "2030-05-06T08:00:00+02:00",
        "latest": "2030-05-06T08:15:00+02:00",
    }
    assert [(leg["line"], leg["arrive"][11:16]) for leg in booking["legs"]] == [
        ("east", "08:12"),
        ("south", "08:19"),
    ]


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"origin": "z"}, "origin", "there is no stop 'z'"),
        ({"origin": "a\0"}, "origin", "not allowed"),
        ({"destination": "a"}, "destination", "same stop"),
        ({"depart_after": "2030-05-06T05:00:00"}, "depart_after", "in the past"),
        ({"depart_after": "2031-05-06T08:00:00"}, "depart_after", "at most 90 days"),
        ({"depart_after": "0001-01-01T00:00:00"}, "depart_after", "out of range"),
        ({"depart_after": "08:00"}, "depart_after", "date and time"),
        ({"depart_after": None}, "depart_after", "arrive_by or both"),
        ({"arrive_by": "2030-05-06T07:00:00"}, "arrive_by", "later than"),
        ({"passengers": 0}, "passengers", "greater than or equal to 1"),
        ({"wheelchairs": 2}, "wheelchairs", "more than passengers"),
    ],
)
def test_bad_input_names_the_field_and_stores_nothing(client, change, field, cause):
    answer = client.post(BOOKINGS, json=RIDE | change)
    assert (answer.status_code, answer.headers["Content-Type"]) == (422, "application/problem+json")
    assert answer.json()["field"] == field
    assert cause in answer.json()["detail"]
    assert client.get(BOOKINGS).json()["bookings"] == []


def test_a_repeated_call_gets_the_same_booking_even_after_its_time(client, harness):
    key = {"Idempotency-Key": "1"}
    first = client.post(BOOKINGS, json=RIDE, headers=key).json()
    harness.wait(hours=5)
    again = client.post(BOOKINGS, json=RIDE, headers=key).json()
    assert (again["id"], again["token"]) == (first["id"], first["token"])
    other = client.post(BOOKINGS, json=RIDE | {"passengers": 2}, headers=key)
    assert (other.status_code, other.json()["field"]) == (422, "Idempotency-Key")


def test_the_list_is_paged_and_filtered(client, harness):
    ids = [client.post(BOOKINGS, json=RIDE | {"passengers": 2}).json()["id"] for _ in range(3)]
    harness.decide()
    first = client.get(BOOKINGS, params={"limit": 2}).json()
    rest = client.get(BOOKINGS, params={"limit": 2, "cursor": first["next_cursor"]}).json()
    assert [booking["id"] for booking in first["bookings"] + rest["bookings"]] == ids
    assert rest["next_cursor"] is None
    rejected = client.get(BOOKINGS, params={"status": "rejected", "date": "2030-05-06"}).json()
    assert [booking["id"] for booking in rejected["bookings"]] == ids[2:]


def test_a_schedules_tag_changes_only_with_that_schedule(client, harness):
    def poll(vehicle, tag=""):
        url = f"/v1/networks/cross/vehicles/{vehicle}/schedule?date=2030-05-06"
        return client.get(url, headers={"If-None-Match": tag})

    tags = {vehicle: poll(vehicle).headers["ETag"] for vehicle in ("e1", "s1")}
    booking = harness.book("a", "d", "08:00")
    assert poll("s1", tags["s1"]).status_code == 304
    visits = poll("e1", tags["e1"]).json()["visits"]
    assert [(v["stop"], v["board"], v["alight"]) for v in visits] == [
        ("a", [booking.id], []),
        ("d", [], [booking.id]),
    ]


def test_the_plan_and_how_it_came_about(client, harness):
    booking = harness.book("a", "d", "08:00")
    plan = client.get("/v1/networks/cross/plans/2030-05-06").json()
    first = {
        "stop": "a",
        "arrive": "08:00:00",
        "depart": "08:02:00",
        "board": [booking.id],
        "alight": [],
        "line": "east",
    }
    assert plan["vehicles"][0]["visits"][0] == first
    (entry,) = client.get("/v1/networks/cross/plans/2030-05-06/replannings").json()
    assert (entry["booking_id"], entry["method"]) == (booking.id, "insertion")


def test_a_broken_network_changes_nothing(client):
    answer = client.put("/v1/networks/cross", json=cross_document(stops=[{"id": "a"}, {"id": "b"}]))
    assert answer.json()["detail"] == "lines[0].stops[2]: there is no stop 'c'"
    assert len(client.get("/v1/networks/cross/stops").json()) == 7
