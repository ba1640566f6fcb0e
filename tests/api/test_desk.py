"""What a dispatcher needs with a caller on the phone."""

import pytest

from tests.support.full_database import BASE, ride
from tests.support.networks import DAY, cross_document

RIDER = {"name": "Rider One", "phone": "0171 2345678"}


@pytest.fixture
def book(harness, client):
    harness.load()

    def book(*way, **more):
        booking = client.post(f"{BASE}/bookings", json=ride(*way, **more)).json()
        harness.decide()
        return client.get(f"/v1/bookings/{booking['id']}").json()

    return book


def test_baggage_takes_the_room_that_the_network_gave_it(book, harness, client):
    harness.load(cross_document(rules={"baggage": {"pram": {"wheelchairs": 1}}}))
    assert book("a", "d", "08:00", passengers=4, baggage={"luggage": 3})["status"] == "accepted"
    too_much = book("a", "d", "10:00", passengers=4, baggage={"walking_frame": 1})
    assert too_much["reason"] == "party_too_large"
    pram = book("a", "d", "12:00", baggage={"pram": 1})
    assert (pram["status"], pram["baggage"]) == ("accepted", {"pram": 1})
    harness.load(cross_document(rules={"baggage": {"pram": {"seats": 9}}}))
    assert book("a", "d", "12:00", wheelchairs=1)["status"] == "rejected"
    client.post(f"/v1/bookings/{pram['id']}/change", json={"baggage": {}})
    harness.decide()
    assert book("a", "d", "12:00", wheelchairs=1)["status"] == "accepted"
    harness.valid_day()


def test_a_taxi_is_an_outcome_of_its_own(book, harness, client):
    accepted, rejected = book("a", "d", "08:00"), book("a", "d", "23:00")
    for booking in (accepted, rejected, accepted):
        shown = client.post(f"/v1/bookings/{booking['id']}/taxi").json()
        assert (shown["status"], shown["cancellation"], shown["legs"]) == ("taxi_sent", None, [])
    assert harness.valid_day().rides == {}
    assert len(client.get(f"{BASE}/bookings?status=taxi_sent").json()["bookings"]) == 2
    total = client.get(f"{BASE}/figures?from={DAY}").json()["total"]
    assert (total["requests"], total["accepted"], total["taxis_sent"]) == (2, 1, 2)
    assert client.get(f"{BASE}/exports/bookings.csv?date={DAY}").text.count(",taxi_sent,") == 2
    cancelled = book("a", "d", "09:00")
    client.post(f"/v1/bookings/{cancelled['id']}/cancel")
    assert client.post(f"/v1/bookings/{cancelled['id']}/taxi").status_code == 409


def test_searches_that_find_no_ride_count_once_for_a_way_and_an_hour(book, client):
    for clock in ("08:00", "22:00", "22:30", "23:00"):
        client.post(f"{BASE}/offers", json=ride("a", "d", clock))
    figures = client.get(f"{BASE}/figures?from={DAY}").json()
    assert figures["total"]["unmet_searches"] == 2
    assert figures["unmet_ways"] == [{"origin": "a", "destination": "d", "searches": 2}]


def test_the_history_says_who_changed_what(book, harness, client):
    url = f"/v1/bookings/{book('a', 'd', '08:00')['id']}"
    for people in (2, 3):
        client.post(f"{url}/change", json={"passengers": people})
        harness.decide()
    client.post(f"{url}/cancel", json={"reason": "ill"})
    events = client.get(f"{url}/history").json()["events"]
    assert [event["action"] for event in events[:2]] == ["booking.created", "booking.accepted"]
    assert [e["before"] for e in events if e["before"]] == [{"passengers": 1}, {"passengers": 2}]
    assert (events[-1]["actor"]["role"], events[-1]["details"]) == ("operator", {"reason": "ill"})


@pytest.mark.parametrize(
    ("way", "contact", "is_double"),
    [
        (("a", "c", "08:45"), {"name": "one, RIDER"}, True),
        (("a", "d", "08:00"), {"phone": "+49 171 234 56 78"}, True),
        (("a", "d", "08:00"), RIDER | {"name": "Rider Two"}, False),
        (("d", "a", "09:00"), RIDER, False),
    ],
)
def test_a_double_booking_is_found(book, client, way, contact, is_double):
    first = book("a", "d", "08:00", contact=RIDER)
    found = client.post(f"{BASE}/doubles", json={"bookings": [ride(*way, contact=contact)]}).json()
    assert [booking["number"] for booking in found["bookings"]] == [first["number"]] * is_double
