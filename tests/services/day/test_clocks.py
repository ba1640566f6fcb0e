"""Berlin's clocks skip 02:00 to 03:00 on 31 March 2030, and repeat that hour on 27 October."""

from datetime import date, datetime, timedelta

import pytest

from app.planning.day_planner import DayPlanner
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import cancelling
from tests.support.networks import DAY, cross_document, vehicle

NIGHT_BUS = cross_document(vehicles=[vehicle("e1", "east", start="20:00", end="29:00")])


def book(depot, moment, status=202):
    body = {"origin": "a", "destination": "d", "depart_after": moment}
    return depot.call("POST", "/bookings", body, status=status)


@pytest.mark.parametrize(
    ("day", "leaves", "arrives", "delayed"),
    [
        (date(2030, 3, 30), "2030-03-31T01:50:00+01:00", "03:07:00+02:00", "03:12:00+02:00"),
        (date(2030, 10, 26), "2030-10-27T02:50:00+02:00", "02:07:00+01:00", "02:12:00+01:00"),
        (DAY, "2030-05-06T23:50:00+02:00", "00:07:00+02:00", "00:12:00+02:00"),
    ],
    ids=["spring", "autumn", "midnight"],
)
def test_a_night_ride_is_booked_delayed_and_completed(
    harness, depot, day, leaves, arrives, delayed
):
    depot.at("12:00", day=day)
    harness.load(NIGHT_BUS)
    url = f"/v1/bookings/{book(depot, leaves)['id']}"
    ride = depot.call("GET", url)
    assert (ride["service_date"], ride["legs"][0]["arrive"][11:]) == (str(day), arrives)
    harness.now = datetime.fromisoformat(leaves) + timedelta(minutes=7)
    depot.report("e1", "departed", stop="a")
    assert depot.call("GET", url)["legs"][0]["arrive"][11:] == delayed
    harness.wait(minutes=15)
    assert depot.schedule("e1")["date"] == str(day)
    assert depot.report("e1", "arrived", stop="d")["matched"]
    assert depot.call("GET", url)["status"] == "completed"


def test_overtime_past_midnight_belongs_to_the_day_before(harness, depot):
    harness.load(cross_document(vehicles=[vehicle("e1", "east", end="23:59", depot="d")]))
    ride = harness.book("a", "d", "23:35")
    depot.at("23:55")
    depot.report("e1", "departed", stop="a")
    depot.at("00:10", day=DAY + timedelta(1))
    depot.report("e1", "arrived", stop="d")
    assert harness.read(ride.id).status == "completed"


@pytest.mark.parametrize(
    ("day", "cause"), [(date(2030, 3, 31), "does not exist"), (date(2030, 10, 27), "happens twice")]
)
def test_a_local_time_must_name_one_instant(harness, depot, day, cause):
    depot.at("12:00", day=day - timedelta(1))
    harness.load(NIGHT_BUS)
    moment = f"{day}T02:30:00"
    closure = {"stop": "a", "start": moment, "end": f"{day}T06:00:00"}
    refusals = [
        book(depot, moment, status=422),
        depot.call("POST", "/closures", closure, status=422),
        depot.call("POST", "/vehicles/e1/events", {"type": "arrived", "at": moment}, status=422),
    ]
    assert all(cause in problem["detail"] for problem in refusals)


@pytest.mark.parametrize("victim", ["the booking itself", "an accepted ride"])
def test_a_cancellation_wins_a_race_with_a_decision(harness, monkeypatch, victim):
    harness.load()
    accepted, pending = harness.book("a", "d", "08:00").id, harness.submit("b", "d", "08:05")
    cancelled = pending if victim == "the booking itself" else accepted
    decide = DayPlanner.decide

    def decide_then_be_overtaken(*arguments):
        decision = decide(*arguments)
        cancelling.cancel(harness.context, ADMINISTRATOR, cancelled)
        return decision

    monkeypatch.setattr(DayPlanner, "decide", decide_then_be_overtaken)
    harness.decide()
    assert harness.read(cancelled).status == "cancelled"
    assert set(harness.valid_day().rides) == {accepted, pending} - {cancelled}
