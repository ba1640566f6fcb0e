"""In Berlin, 2030-03-31 skips from 02:00 to 03:00, and 2030-10-27 has that hour twice."""

from datetime import date, datetime

import pytest

from app.store.day.plans import DayKey
from tests.support.networks import cross_document, vehicle

NETWORK = "/v1/networks/cross"
STOPS = {"origin": "a", "destination": "d"}


@pytest.fixture
def book(client, harness):
    """On a network whose one vehicle works from 05:00 until 04:00 the next morning."""
    harness.load(cross_document(vehicles=[vehicle("e1", "east", "05:00", "28:00")]))

    def book(moment, route="bookings", **more):
        harness.now = datetime.fromisoformat(f"{moment[:8]}01T00:00Z")
        answer = client.post(f"{NETWORK}/{route}", json=STOPS | {"depart_after": moment} | more)
        harness.decide()
        return client.get(answer.headers["Location"]).json() if answer.is_success else answer.json()

    return book


@pytest.mark.parametrize(
    ("moment", "service_date", "depart", "arrive"),
    [
        ("2030-05-06T23:55", "2030-05-06", "06T23:57:00+02:00", "07T00:12:00+02:00"),
        ("2030-05-07T00:30", "2030-05-06", "07T00:32:00+02:00", "07T00:47:00+02:00"),
        ("2030-03-31T01:50", "2030-03-30", "31T01:52:00+01:00", "31T03:07:00+02:00"),
        ("2030-03-31T08:00", "2030-03-31", "31T08:02:00+02:00", "31T08:17:00+02:00"),
        ("2030-10-27T02:50+02:00", "2030-10-26", "27T02:52:00+02:00", "27T02:07:00+01:00"),
        ("2030-10-27T08:00", "2030-10-27", "27T08:02:00+01:00", "27T08:17:00+01:00"),
    ],
)
def test_a_ride_takes_its_15_minutes_across_midnight_and_clock_changes(
    book, harness, moment, service_date, depart, arrive
):
    booking = book(moment)
    (leg,) = booking["legs"]
    assert (booking["service_date"], leg["depart"][8:], leg["arrive"][8:]) == (
        service_date,
        depart,
        arrive,
    )
    assert harness.valid_day(DayKey("cross", date.fromisoformat(service_date))).rides


def test_a_local_time_must_name_exactly_one_instant(book):
    assert "does not exist" in book("2030-03-31T02:30")["detail"]
    twice = book("2030-10-27T02:10")["detail"]
    assert "write 2030-10-27T02:10:00+02:00 or 2030-10-27T02:10:00+01:00" in twice
    both = [book(f"2030-10-27T02:10+0{hours}:00", passengers=4) for hours in (2, 1)]
    assert [booking["status"] for booking in both] == ["accepted", "accepted"]


def test_alternatives_count_real_minutes_across_the_skipped_hour(book):
    book("2030-03-31T01:50", passengers=4)
    found = book("2030-03-31T01:50", passengers=4)["alternatives"]
    assert [one["depart_after"][11:] for one in found] == ["01:31:00+01:00", "03:09:00+02:00"]


@pytest.mark.parametrize(
    ("first", "until", "times"),
    [
        ("2030-03-25T08:00+01:00", "2030-04-01", ["08:00:00+01:00", "08:00:00+02:00"]),
        ("2030-10-21T08:00", "2030-10-28", ["08:00:00+02:00", "08:00:00+01:00"]),
    ],
)
def test_a_series_keeps_its_time_on_the_clock(book, first, until, times):
    series = book(first, "orders", weekly={"until": until})["bookings"]
    assert [one["pickup_window"]["earliest"][11:] for one in series] == times


def test_a_series_names_the_day_whose_time_does_not_exist(book):
    weekly = {"until": "2030-04-07"}
    assert "on 2030-03-31" in book("2030-03-24T02:30", "orders", weekly=weekly)["detail"]
    skipping = book("2030-03-24T02:30", "orders", weekly=weekly | {"skip": ["2030-03-31"]})
    assert [one["status"] for one in skipping["bookings"]] == ["accepted", "accepted"]
