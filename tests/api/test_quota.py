"""One caller cannot fill the fleet. With two vehicles, an address may hold ten places a day."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.testclient import TestClient

from app.api.main import create_app
from tests.support.examples import JOURNEY, ORDER, RIDE, URL, bearer, furnished
from tests.support.networks import DAY, cross_document
from tests.support.service import Harness

PUBLIC = {"rules": {"public_booking": True}}
ONE, OTHER = ({"X-Forwarded-For": f"192.0.2.{n}", "Authorization": ""} for n in (1, 2))


@pytest.fixture
def book(harness, client):
    harness.load(cross_document(**PUBLIC))

    def book(passengers, clock="08:00", day=DAY, caller=ONE, route="bookings", **more):
        body = RIDE | {"depart_after": f"{day}T{clock}", "passengers": passengers, **more}
        answer = client.post(f"{URL}/{route}", json=body, headers=caller)
        harness.decide()
        return answer

    return book


def test_places_are_counted_by_day_and_address_and_freed_by_cancelling(client, book):
    first, _ = book(4).json(), book(4, "10:00")
    refused = book(3, "12:00")
    assert refused.status_code == 429
    assert f"at most 10 places on {DAY}" in refused.json()["detail"]
    assert len(client.get(f"{URL}/bookings").json()["bookings"]) == 2
    assert book(3, "12:00", caller=ONE | bearer(first["token"])).status_code == 429
    assert book(3, "12:00", caller=OTHER).is_success
    assert book(3, "12:00", day="2030-05-07").is_success
    assert book(3, "14:00", caller={"X-Forwarded-For": "192.0.2.1"}).is_success  # the operator
    client.post(f"/v1/bookings/{first['id']}/cancel")
    assert book(3, "16:00").is_success


def test_a_large_party_gets_its_real_answer_and_a_rejection_holds_nothing(harness, book):
    assert harness.read(book(50).json()["id"]).reason == "party_too_large"
    assert book(4).is_success


def test_a_repeated_call_is_answered_at_the_limit(book):
    book(4), book(4, "10:00")
    again = [book(2, "12:00", caller=ONE | {"Idempotency-Key": "1"}).json() for _ in "12"]
    assert again[0]["token"] == again[1]["token"]


@pytest.mark.parametrize("changed_settings", [{"public_rides": 5}])
def test_a_series_counts_with_all_its_rides(client, book):
    assert book(1, route="orders", weekly={"until": "2030-05-27"}).is_success
    refused = book(1, "10:00", route="orders", weekly={"until": "2030-05-13"})
    assert (refused.status_code, "at most 5 rides" in refused.text) == (429, True)
    assert len(client.get(f"{URL}/bookings").json()["bookings"]) == 4


def test_a_change_counts_against_the_address_that_booked(client, harness, book):
    _, _, small = book(4), book(4, "10:00"), book(1, "12:00").json()
    later = [book(1, clock, day="2030-05-07").json() for clock in ("14:00", "16:00")]

    def change(booking, **body):
        headers = OTHER | bearer(booking["token"])
        url = f"/v1/bookings/{booking['id']}/change"
        return client.post(url, json=body, headers=headers).status_code

    assert change(small, passengers=3) == 429
    assert change(later[0], depart_after=f"{DAY}T14:00") == 202
    assert change(later[1], depart_after=f"{DAY}T16:00") == 429  # while the first one waits
    harness.decide()
    assert change(small, depart_after=f"{DAY}T12:30") == 202


@pytest.mark.parametrize("changed_settings", [{"public_places_per_day": 3}])
def test_journeys_and_return_trips_count(harness):
    with furnished(harness, **PUBLIC) as examples:
        calls = [("orders", ORDER), *[("journey-bookings", JOURNEY)] * 2, ("orders", ORDER)]
        answers = [examples.client.post(f"{URL}/{route}", json=body) for route, body in calls]
    assert [answer.status_code for answer in answers] == [202, 202, 429, 429]


def test_simultaneous_calls_to_two_services_share_the_limit(harness, client, database_url):
    harness.load(cross_document(**PUBLIC))
    harness.submit("a", "b", "19:00")  # the first booking of a day would make the others queue
    second = Harness(database_url)
    with TestClient(create_app(second.context), client=("192.0.2.1", 1)) as other:

        def post(number):
            through, headers = (client, other)[number % 2], ONE | {"Prefer": "wait=0"}
            body = RIDE | {"passengers": 4}
            return through.post(f"{URL}/bookings", json=body, headers=headers).status_code

        with ThreadPoolExecutor(16) as pool:
            statuses = sorted(pool.map(post, range(16)))
    second.context.engine.dispose()
    assert statuses == [202] * 2 + [429] * 14
