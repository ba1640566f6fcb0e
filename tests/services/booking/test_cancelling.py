"""Cancellations that race a worker."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import cancelling, changing, orders
from app.services.booking.bookings import BookingRequest
from tests.support.races import during_the_next_solve
from tests.support.service import KEY, NETWORK, local


@pytest.fixture
def cancel(harness):
    harness.load()
    return lambda booking: cancelling.cancel(harness.context, ADMINISTRATOR, booking)


def is_empty(harness):
    day = harness.valid_day()
    return not day.rides and not any(day.plan.values())


def test_a_cancellation_during_the_decision_wins_and_frees_the_place(harness, cancel, monkeypatch):
    first, second = (harness.submit("a", "d", "08:00", passengers=4) for _ in "12")
    during_the_next_solve(monkeypatch, lambda: cancel(first))
    harness.decide()
    assert harness.read(first).status == "cancelled"
    assert list(harness.valid_day().rides) == [second]


def test_a_decision_during_the_cancellation_is_undone(harness, cancel, monkeypatch):
    booking, original = harness.submit("a", "d", "08:00"), cancelling._withdraw

    def overtaken(*arguments):
        harness.decide()
        assert harness.read(booking).status == "accepted"
        return original(*arguments)

    monkeypatch.setattr(cancelling, "_withdraw", overtaken)
    cancel(booking)
    assert harness.read(booking).status == "cancelled"
    assert is_empty(harness)


def test_a_cancellation_during_a_change_ends_both_rides(harness, cancel, monkeypatch):
    booking = harness.book("a", "d", "08:00").id
    changing.request_change(harness.context, ADMINISTRATOR, booking, {"origin": "b"})
    during_the_next_solve(monkeypatch, lambda: cancel(booking))
    harness.decide()
    assert (harness.read(booking).status, harness.read(booking).change) == ("cancelled", None)
    assert is_empty(harness)


def test_a_cancellation_during_a_return_trips_decision_leaves_no_half(harness, cancel, monkeypatch):
    trip = orders.OrderRequest(
        BookingRequest("a", "d", local("08:00")), orders.Times(local("16:00"))
    )
    there, home = orders.place_order(harness.context, ADMINISTRATOR, NETWORK, trip).tokens
    during_the_next_solve(monkeypatch, lambda: cancel(home))
    harness.decide()
    assert harness.read(there).status == "cancelled"
    assert is_empty(harness)


def test_threads_that_cancel_twice_while_a_worker_decides_leave_the_others(harness, cancel):
    ids = [harness.submit("a", "s", f"{hour:02}:00") for hour in range(7, 19)]
    doomed = random.Random(1).sample(ids, 8)
    with ThreadPoolExecutor(4) as pool:
        deciding = pool.submit(harness.decider.decide_bookings, KEY)
        list(pool.map(cancel, [booking for booking in doomed for _ in "12"]))
        deciding.result()
    harness.decide()
    assert {harness.read(booking).status for booking in doomed} == {"cancelled"}
    assert set(harness.valid_day().rides) == set(ids) - set(doomed)
