"""Deadlines on printed trips, and through uploads, series and journeys."""

from datetime import date, timedelta

import pytest

from tests.api import test_journeys
from tests.support.driving import BASE
from tests.support.networks import DAY
from tests.support.printed import printed_document, trip
from tests.support.service import local

HOUR_AHEAD = {"booking_deadlines": [{"minutes": 60}]}
EVE = {"days_before": 1, "at": "18:00"}


def ride(clock, day=DAY, **more):
    return {"origin": "a", "destination": "d", "depart_after": f"{day}T{clock}", **more}


@pytest.mark.parametrize("rules", [HOUR_AHEAD, {"notice_minutes": 60}])
def test_a_trips_deadline_counts_from_its_printed_time(harness, rules):
    harness.load(printed_document(rules=rules))
    harness.now = local("07:00:50")
    assert harness.book("a", "d", "08:00").status == "accepted"
    harness.now = local("07:01:10")
    late = harness.book("a", "d", None, arrive_by=local("08:30"))
    assert (late.reason, late.bookable_until) == ("too_late", local("07:00"))
    assert late.alternatives[0].depart_after == local("10:00")


def test_a_trip_that_has_left_is_too_late_and_not_full(harness):
    harness.load(printed_document())
    harness.now = local("08:07")
    late = harness.book("a", "d", None, arrive_by=local("08:30"))
    assert (late.reason, late.bookable_until) == ("too_late", local("08:00"))


def test_cancelling_counts_from_the_printed_time_too(harness):
    deadlines = [{"minutes": 30}, EVE | {"rides_before": "08:00"}]
    harness.load(printed_document(rules={"cancellation_deadlines": deadlines}))
    assert harness.book("a", "d", "08:00").cancellable_until == local("07:30")


@pytest.mark.parametrize(
    ("deadline", "asked", "until"),
    [
        (EVE | {"working_days": True}, ("08:00", 4, 23), ("18:00", 4, 18)),  # over Easter
        (EVE, ("08:00", 3, 31), ("18:00", 3, 30)),  # the clocks go forward
        (EVE, ("00:10", 4, 3), ("18:00", 4, 1)),  # it is a trip of the day before
    ],
)
def test_deadlines_round_holidays_clock_changes_and_midnight(
    harness, depot, deadline, asked, until
):
    document = printed_document(rules={"booking_deadlines": [deadline]})
    document["holidays"] = ["2030-04-19", "2030-04-22"]
    document["lines"][0]["trips"].append(trip("109", "a 24:10 d 24:28"))
    document["vehicles"][0]["shifts"][0]["end"] = "26:00"
    harness.load(document)
    body, last = ride(asked[0], date(2030, *asked[1:])), local(until[0], date(2030, *until[1:]))
    harness.now = last + timedelta(seconds=59)
    assert depot.call("POST", "/offers", body)["offers"]
    harness.wait(seconds=1)
    late = depot.call("POST", "/offers", body)
    assert (late["reason"], late["bookable_until"]) == ("too_late", last.isoformat())


def outcomes(depot):
    listed = depot.call("GET", "/bookings")["bookings"]
    return [(one["status"], one["bookable_until"]) for one in listed]


def test_an_upload_and_a_series_lose_only_the_rides_that_are_too_late(harness, client, depot):
    harness.load(printed_document(rules={"booking_deadlines": [EVE]}))
    days = [DAY, DAY + timedelta(1)]
    rows = "".join(f"a,d,{day} 08:00\n" for day in days)
    table = f"origin,destination,depart_after\n{rows}"
    client.post(f"{BASE}/imports/bookings", content=table).raise_for_status()
    weekly = {"until": str(days[1]), "weekdays": ["mon", "tue"]}
    client.post(f"{BASE}/orders", json=ride("10:00", weekly=weekly)).raise_for_status()
    harness.decide()
    depot.sweep()
    missed = local("18:00", DAY - timedelta(1)).isoformat()
    assert outcomes(depot) == [("rejected", missed), ("accepted", None)] * 2


def test_a_journey_names_the_deadline_of_its_ride(harness, client):
    test_journeys.load(harness, client, printed_document(rules=HOUR_AHEAD))
    asked = client, "a", "City", "07:50", "11:00"
    assert test_journeys.offers(*asked)["offers"]
    harness.now = local("07:30")
    late = test_journeys.offers(*asked)
    assert (late["reason"], late["bookable_until"]) == ("too_late", local("07:00").isoformat())
    assert test_journeys.offers(*asked, override_rules=True)["offers"]
