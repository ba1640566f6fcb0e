from app.services.decision.anticipating import anticipate
from tests.support.networks import cross_document
from tests.support.service import local


def test_the_drivers_schedule_gets_a_move_after_bookings_at_short_notice(harness):
    rules = {"anticipation": True, "pickup_window_seconds": 300, "prices": {"ride": 100_000}}
    harness.load(cross_document(rules=rules))
    for booked, pickup in (("07:50", "08:00"), ("08:20", "08:35")):
        harness.now = local(booked)
        harness.book("a", "d", pickup)
    harness.now = local("09:30")
    anticipate(harness.context)
    last = harness.valid_day().plan["e1"][-1]
    assert (last.stop, last.board, last.alight) == ("c", (), ())
