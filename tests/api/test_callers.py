"""The operator books for people who call."""

import logging

import pytest

from tests.support.service import local

NETWORK = "/v1/networks/cross"
RIDE = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}
CONTACT = {"name": "Fahrgast Ö'Eins", "phone": "+49 123 / 45 67", "note": "Rings twice"}


@pytest.fixture
def booking(client, harness, caplog):
    caplog.set_level(logging.DEBUG)
    harness.load()
    answer = client.post(f"{NETWORK}/bookings", json=RIDE | {"contact": CONTACT}).json()
    harness.decide()
    return answer


def bearer(issued):
    return {"Authorization": f"Bearer {issued['token']}"}


def test_the_contact_is_for_the_operator_and_the_rides_driver(client, booking, caplog):
    url = f"/v1/bookings/{booking['id']}"
    assert client.get(url).json()["contact"] == CONTACT
    assert client.get(url, headers=bearer(booking)).json()["contact"] is None
    partner = bearer(client.post("/v1/tokens", json={"role": "partner"}).json())
    made = client.post(f"{NETWORK}/bookings", json=RIDE | {"contact": CONTACT}, headers=partner)
    schedules = [client.get(f"{NETWORK}/vehicles/{name}/schedule") for name in ("e1", "s1")]
    assert schedules[0].json()["bookings"][booking["id"]]["contact"] == CONTACT
    others = made.text + schedules[1].text + client.get(f"{NETWORK}/audit").text + caplog.text
    assert not any(text in others for text in CONTACT.values())


def test_a_new_contact_reaches_a_driver_who_polls(client, booking):
    url = f"{NETWORK}/vehicles/e1/schedule"
    tag = {"If-None-Match": client.get(url).headers["ETag"]}
    client.post(f"/v1/bookings/{booking['id']}/change", json={"contact": {"phone": "0999"}})
    party = client.get(url, headers=tag).json()["bookings"][booking["id"]]
    assert party["contact"]["phone"] == "0999"


def test_the_list_is_searched_by_name_number_stop_and_id(client, harness, booking):
    harness.book("n", "c", "08:00")

    def found(text):
        page = client.get(f"{NETWORK}/bookings", params={"q": text}).json()
        return [one["id"] for one in page["bookings"]]

    for text in ("FAHRGAST", "Ö'eins fahr", "01234567", "+49 123 4567", booking["id"][:8]):
        assert found(text) == [booking["id"]], text
    assert len(found("n")) == 2  # the stop n, and the letter in a name
    assert found("%") == found("_") == found("fahrgast zwei") == []


def test_the_list_is_filtered_by_how_far_a_ride_has_got(client, harness, booking):
    later = [harness.book("a", "d", clock).id for clock in ("10:00", "12:00")]
    harness.now = local("09:00")

    def page(**query):
        return client.get(f"{NETWORK}/bookings", params={"limit": 1, **query}).json()

    assert [one["id"] for one in page(status="completed")["bookings"]] == [booking["id"]]
    first = page(status="accepted")
    second = page(status="accepted", cursor=first["next_cursor"])
    assert [one["id"] for one in first["bookings"] + second["bookings"]] == later
    assert second["next_cursor"] is None


def test_the_audit_trail_says_who_did_what_and_when(client, harness, booking):
    desk = client.post("/v1/tokens", json={"role": "operator", "label": "Desk 2"}).json()
    harness.wait(minutes=5)
    for _ in "12":
        url = f"/v1/bookings/{booking['id']}/cancel"
        client.post(url, json={"reason": "Road closed"}, headers=bearer(desk))
    query = {"subject": booking["id"], "limit": 1}
    page = client.get(f"{NETWORK}/audit", params=query).json()
    (entry,) = page["entries"]
    assert (entry["action"], entry["details"]) == ("booking.cancelled", {"reason": "Road closed"})
    assert (entry["actor"]["label"], entry["at"]) == ("Desk 2", "2030-05-06T06:05:00+02:00")
    rest = client.get(
        f"{NETWORK}/audit", params=query | {"limit": 9, "cursor": page["next_cursor"]}
    )
    assert [one["action"] for one in rest.json()["entries"]] == [
        "booking.accepted",
        "booking.created",
    ]
    assert client.get(f"{NETWORK}/audit", headers=bearer(booking)).status_code == 403
    assert [one["subject"] for one in client.get("/v1/audit").json()["entries"]] == [desk["id"]]
