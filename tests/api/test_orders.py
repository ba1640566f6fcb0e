from datetime import date

import pytest

from app.store.day.plans import DayKey
from tests.support.service import local

ORDERS = "/v1/networks/cross/orders"
RIDE = {"origin": "a", "destination": "d", "depart_after": "2030-05-06T08:00:00"}


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


@pytest.fixture
def order(client, harness):
    def place(back=None, **more):
        body = RIDE | more | ({"return": {"depart_after": back}} if back else {})
        answer = client.post(ORDERS, json=body)
        assert answer.status_code == 202, answer.text
        harness.decide()
        return answer.json() | client.get(answer.headers["Location"]).json()

    return place


def each(order, field):
    return [booking[field] for booking in order["bookings"]]


def rides_on(harness, day):
    return list(harness.valid_day(DayKey("cross", date(2030, 5, day))).rides)


@pytest.mark.parametrize("day", [6, 7])
def test_a_return_trip_is_accepted_whole(order, harness, day):
    trip = order(f"2030-05-0{day}T16:00:00")
    assert each(trip, "status") == ["accepted", "accepted"]
    assert (each(trip, "origin"), each(trip, "paired_with")) == (["a", "d"], each(trip, "id")[::-1])
    assert rides_on(harness, day)[-1] == each(trip, "id")[1]


@pytest.mark.parametrize("day", [6, 7])
def test_without_a_way_home_nothing_is_booked(order, harness, day):
    trip = order(f"2030-05-0{day}T22:00:00")
    assert each(trip, "reason") == ["other_half_rejected", "outside_service_hours"]
    assert [len(found) for found in each(trip, "alternatives")] == [0, 2]
    assert rides_on(harness, 6) == rides_on(harness, day) == []
    assert harness.book("a", "d", "08:00", passengers=4).status == "accepted"


def test_without_a_way_there_nothing_is_booked(order, harness):
    full = harness.book("a", "d", "08:00", passengers=4)
    trip = order("2030-05-06T16:00:00")
    assert each(trip, "reason") == ["no_vehicle_free", "other_half_rejected"]
    assert rides_on(harness, 6) == [full.id]


def test_the_return_is_never_picked_up_before_the_outward_ride_arrives(order):
    there, home = order("2030-05-06T08:05:00")["bookings"]
    assert home["pickup_window"]["earliest"] >= there["latest_arrival"]


def test_cancelling_an_undecided_half_cancels_the_trip(client, harness):
    trip = client.post(ORDERS, json=RIDE | {"return": {"arrive_by": "2030-05-07T16:00"}}).json()
    client.post(f"/v1/bookings/{each(trip, 'id')[1]}/cancel")
    harness.decide()
    assert [harness.read(one).status for one in each(trip, "id")] == ["cancelled"] * 2


def test_a_series_is_booked_ahead_and_single_days_are_cancelled(client, order, harness):
    weekly = {"until": "2030-05-15", "weekdays": ["mon", "wed"], "skip": ["2030-05-13"]}
    series = order("2030-05-06T16:00:00", weekly=weekly)
    assert [day[8:] for day in each(series, "service_date")[::2]] == ["06", "08", "15"]
    own, url = {"Authorization": f"Bearer {series['token']}"}, f"/v1/orders/{series['id']}/cancel"
    client.post(f"/v1/bookings/{each(series, 'id')[5]}/cancel", headers=own)
    left = client.post(url, json={"date": "2030-05-08"}, headers=own).json()
    assert [status == "accepted" for status in each(left, "status")] == [1, 1, 0, 0, 1, 0]
    harness.now = local("12:00")
    ended = client.post(url, headers=own).json()
    assert each(ended, "status") == ["completed"] + ["cancelled"] * 5


def test_a_full_day_does_not_sink_the_series(order, harness):
    harness.book("a", "d", "08:00", passengers=4)
    assert each(order(weekly={"until": "2030-05-13"}), "status") == ["rejected", "accepted"]


def test_a_repeated_order_gets_the_same_tokens_and_each_reaches_only_its_own(client):
    body, key = RIDE | {"weekly": {"until": "2030-05-13"}}, {"Idempotency-Key": "1"}
    first, again = (client.post(ORDERS, json=body, headers=key).json() for _ in "12")
    assert first == again
    one = {"Authorization": f"Bearer {each(first, 'token')[0]}"}
    urls = [*(f"/v1/bookings/{id_}" for id_ in each(first, "id")), f"/v1/orders/{first['id']}"]
    assert [client.get(url, headers=one).status_code for url in urls] == [200, 404, 404]


def test_a_bad_order_names_the_field_and_stores_nothing(client):
    for change, field, cause in [
        ({"return": {"depart_after": "2030-05-06T07:00"}}, "return", "later than"),
        ({"return": {}}, "return.depart_after", "or both"),
        ({"weekly": {"until": "2030-05-05"}}, "weekly.until", "before the first"),
        ({"weekly": {"until": "9000-01-01"}}, "weekly.until", "at most 200"),
        ({"weekly": {"until": "2030-09-01"}}, "weekly", "on 2030-08-05, depart_after: book at"),
        ({"weekly": {"until": "2030-05-07", "weekdays": ["fri"]}}, "weekly", "no day"),
    ]:
        problem = client.post(ORDERS, json=RIDE | change).json()
        assert (problem["field"], cause in problem["detail"]) == (field, True)
    assert client.get("/v1/networks/cross/bookings").json()["bookings"] == []
