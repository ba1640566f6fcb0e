from datetime import timedelta

import pytest

from tests.support.networks import DAY
from tests.support.service import local

FIGURES = "/v1/networks/cross/figures"
NEXT_DAY = DAY + timedelta(1)


@pytest.fixture
def book(harness, client):
    harness.load()

    def book(origin, destination, day=DAY, clock="08:00"):
        body = {"origin": origin, "destination": destination}
        body["depart_after"] = local(clock, day).isoformat()
        booking = client.post("/v1/networks/cross/bookings", json=body).json()
        harness.decide()
        return booking["id"]

    return book


def test_days_are_listed_and_summed(book, harness, client):
    book("a", "d")
    book("a", "island")
    book("a", "b", NEXT_DAY)
    harness.submit("a", "b", "12:00")  # still pending
    answer = client.get(FIGURES, params={"from": "1970-01-01", "to": "9000-01-01"}).json()
    days = [(d["date"], d["requests"], d["acceptance"], d["driven_km"]) for d in answer["days"]]
    assert days == [(str(DAY), 2, 0.5, 30), (str(NEXT_DAY), 1, 1, 10)]
    assert (answer["total"]["acceptance"], answer["total"]["driven_km"]) == (0.6667, 40)
    assert client.get(FIGURES, params={"from": str(DAY)}).json()["days"] == answer["days"][:1]
    assert [hour for hour in answer["hours"] if hour["requests"]] == [
        {"hour": 8, "requests": 3, "accepted": 2}
    ]


def test_figures_follow_the_plan(book, client):
    def total():
        return client.get(FIGURES, params={"from": str(DAY)}).json()["total"]

    assert (total()["requests"], total()["acceptance"]) == (0, None)
    book("a", "d")
    assert total()["rides"] == 1
    book("a", "d", clock="15:00")
    assert (total()["rides"], total()["driven_km"]) == (2, 60)


def test_a_cancelled_ride_stays_accepted_but_is_not_carried(book, harness, client):
    accepted, pending = book("a", "d"), harness.submit("a", "b", "12:00")
    assert client.get(f"{FIGURES}?from={DAY}").json()["total"]["rides"] == 1
    for booking in (accepted, pending):
        assert client.post(f"/v1/bookings/{booking}/cancel").status_code == 200
    total = client.get(f"{FIGURES}?from={DAY}").json()["total"]
    assert [total[name] for name in ("requests", "accepted", "rides", "driven_km")] == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("url", "status"),
    [
        (f"{FIGURES}?from={NEXT_DAY}&to={DAY}", 422),
        (f"{FIGURES}?from=soon", 422),
        (f"/v1/networks/nowhere/figures?from={DAY}", 404),
    ],
)
def test_bad_requests_are_refused(book, client, url, status):
    assert client.get(url).status_code == status


def test_figures_are_for_operators(book, client):
    token = client.post("/v1/tokens", json={"role": "partner", "label": "app"}).json()["token"]
    headers = {"Authorization": f"Bearer {token}"}
    assert client.get(f"{FIGURES}?from={DAY}", headers=headers).status_code == 403
