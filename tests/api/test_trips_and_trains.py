"""Printed trips that meet trains at stop d. The train from the city is in at 11:40."""

import pytest

from tests.api.test_journeys import URL, book, load, offers, report
from tests.support.printed import printed_document, trip
from tests.support.scheduled_services import feed_of
from tests.support.service import local


def with_trips(**rules):
    document = printed_document(rules=rules)
    document["lines"][0]["trips"] += [
        trip("104", "d 12:15 c 12:21 a 12:33"),
        trip("106", "d 13:15 c 13:21 a 13:33"),
    ]
    return document


def trip_of(harness, ride):
    harness.valid_day()
    shown = harness.read(ride)
    return [leg.trip.id for leg in shown.legs], shown.attention


def test_a_trip_brings_the_passenger_to_the_train_but_not_before_the_wanted_time(harness, client):
    load(harness, client, with_trips())
    first = offers(client, "a", "City", "07:55")["offers"][0]
    assert (first["depart"][11:16], first["arrive"][11:16]) == ("08:00", "09:40")
    later = offers(client, "a", "City", "08:01")["offers"]
    assert all(offer["depart"] > local("08:01").isoformat() for offer in later)


def test_the_passenger_waits_for_the_next_trip_after_the_train(harness, client):
    load(harness, client, with_trips())
    (ride,) = book(harness, client, "City", "a", "10:50")
    assert trip_of(harness, ride) == (["104"], None)
    assert offers(client, "City", "a", "10:50", by="12:30")["offers"] == []


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [(10, (["104"], None)), (50, (["106"], None)), (130, ([], "promise_moved"))],
)
def test_after_a_late_train_the_ride_is_on_the_first_trip_in_reach(
    harness, client, minutes, expected
):
    load(harness, client, with_trips())
    (ride,) = book(harness, client, "City", "a", "10:50")
    harness.now = local("11:25")
    report(client, "IN.1", delay_seconds=60 * minutes)
    assert trip_of(harness, ride) == expected
    report(client, "IN.1")
    assert trip_of(harness, ride) == (["104"], None)
    assert harness.read(ride).legs[0].depart == local("12:15")


def test_a_trip_beside_a_train_cannot_be_had_by_asking_earlier(harness, client):
    harness.load(printed_document(rules={"parallel_service_minutes": 30}))
    feed = feed_of({"RB.1": "a 08:20, d 08:35"})
    client.put(f"{URL}/timetable", content=feed).raise_for_status()
    refused = harness.book("a", "d", "07:46")
    assert (refused.reason, refused.connection.depart) == ("parallel_service", local("08:20"))
    assert refused.alternatives[0].depart_after == local("10:00")


def test_a_trip_waits_a_little_for_a_late_train(harness, client):
    load(harness, client, with_trips())
    (ride,) = book(harness, client, "City", "a", "10:50")
    harness.now, leaving = local("11:25"), []
    for minutes in range(20, 42, 3):
        report(client, "IN.1", delay_seconds=60 * minutes)
        leaving.append(harness.read(ride).legs[0].depart)
        if local("12:15") < leaving[-1] <= local("12:20"):
            assert trip_of(harness, ride) == (["104"], None)
    assert leaving == sorted(leaving)
    assert any(local("12:15") < time <= local("12:20") for time in leaving)
    assert not any(local("12:20") < time < local("13:15") for time in leaving)
