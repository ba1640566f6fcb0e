from datetime import timedelta
from random import Random

import pytest

from app.domain.times import HOUR
from app.services.auth.caller import ANONYMOUS
from app.services.booking import bookings
from app.services.demo import rides
from app.services.demo.network import DEMO, demo_document, load_demo
from app.store.day.plans import DayKey
from tests.support.networks import DAY
from tests.support.service import local

TODAY = DayKey(DEMO, DAY)


@pytest.fixture
def demo(harness, monkeypatch):
    monkeypatch.setattr(rides, "DAYS", (0, 1))  # the past week is filled in the same way
    load_demo(harness.context)
    return harness


def visit(demo, origin, destination, when):
    request = bookings.BookingRequest(origin, destination, when)
    receipt = bookings.book(demo.context, ANONYMOUS, DEMO, request)
    demo.decide()
    return demo.read(receipt.id)


def test_every_hour_has_rides_although_the_day_is_filled_at_noon(demo):
    demo.now = local("12:00")
    rides.fill_demo(demo.context)
    plan = demo.valid_day(TODAY).plan
    hours = {visit.arrive // HOUR for visits in plan.values() for visit in visits}
    assert hours >= set(range(6, 30))


def test_filling_again_adds_only_the_new_day(demo):
    rides.fill_demo(demo.context)
    tomorrow = demo.valid_day(DayKey(DEMO, DAY + timedelta(days=1)))
    demo.wait(days=1)
    rides.fill_demo(demo.context)
    assert demo.valid_day(tomorrow.key).version == tomorrow.version
    assert len(demo.valid_day(DayKey(DEMO, DAY + timedelta(days=2))).rides) > 70


def test_a_ride_that_was_booked_first_keeps_its_legs(demo):
    first = visit(demo, "weiden", "oberau", local("09:00"))
    rides.fill_demo(demo.context)
    assert demo.read(first.id).legs == first.legs
    assert len(demo.valid_day(TODAY).rides) > 50


def test_visitors_find_room_at_every_hour(demo):
    rides.fill_demo(demo.context)
    stops, random = [stop.id for stop in demo_document().stops], Random(1)
    for _ in range(12):
        booking = visit(demo, *random.sample(stops, 2), demo.now + timedelta(minutes=45))
        assert booking.status == "accepted", demo.now
        demo.wait(hours=2)
    printed = visit(demo, "weiden", "oberau", local("09:00", DAY + timedelta(days=1)))
    assert printed.status == "accepted"
