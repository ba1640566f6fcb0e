from datetime import timedelta

from app.services.demo.network import demo_document
from tests.support.service import local


def test_the_demo_can_be_booked_at_any_hour(harness):
    harness.load(demo_document().model_dump(mode="json"))
    for half_hours in range(2, 50):
        when = local("06:00") + timedelta(minutes=30 * half_hours + 24 * 60 * half_hours)
        booking = harness.book("grossmoos", "kloster", None, arrive_by=when)
        assert booking.status == "accepted", when
