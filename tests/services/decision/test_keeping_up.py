"""What lets one worker keep up: batches, a shrinking budget, and days that stay in memory."""

from dataclasses import replace

import pytest

from app.planning.day_planner import DayPlanner
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import cancelling, offers
from app.services.booking.bookings import BookingRequest
from app.services.core.context import Context
from app.services.decision import deciding, decision_budget
from tests.support.processes import eventually
from tests.support.races import during_the_next_solve
from tests.support.service import KEY, NETWORK, local


@pytest.fixture(autouse=True)
def _network(harness, monkeypatch):
    monkeypatch.setattr(deciding, "BATCH_SECONDS", 60)
    harness.load()


def test_waiting_bookings_share_one_commit(harness):
    ids = [harness.submit("a", "s", f"{hour}:00") for hour in range(10, 16)]
    refused = harness.submit("a", "island", "10:00")
    harness.decide()
    day = harness.valid_day()
    assert (list(day.rides), day.version) == (ids, 1)
    assert harness.read(refused).reason == "no_connection"


def test_a_batch_that_is_computed_again_leaves_nothing_behind(harness, monkeypatch):
    kept, doomed, last = (
        harness.submit("a", "d", clock, passengers=4) for clock in ("08:00", "12:00", "12:00")
    )
    context = harness.context
    during_the_next_solve(monkeypatch, lambda: cancelling.cancel(context, ADMINISTRATOR, doomed))
    harness.decide()
    assert list(harness.valid_day().rides) == [kept, last]


def test_a_search_ends_when_others_queue_up_behind_it(harness, monkeypatch):
    seconds = [0]
    monkeypatch.setattr(decision_budget, "monotonic", lambda: seconds[0])
    settings = harness.context.settings.model_copy(update={"decision_seconds": 1})
    harness.submit("a", "d", "08:00")
    context = replace(harness.context, settings=settings)
    with decision_budget.QueueWatch(context, KEY, waiting=1) as watch:
        deadline = decision_budget.shrinking_deadline(context, watch.waiting)
        seconds[0] = 0.3
        assert deadline.left() == pytest.approx(0.7)
        harness.submit("a", "d", "09:00")
        eventually(lambda: watch.waiting() == 2)
    assert deadline.left() == 0


def test_two_processes_follow_each_other_without_building_the_day_again(harness, monkeypatch):
    worker = harness.context
    api = Context(worker.engine, worker.queue, worker.settings, worker.now)
    full = BookingRequest("a", "d", local("08:00"), passengers=4)

    def is_offered():
        return bool(offers.find_offers(api, ADMINISTRATOR, NETWORK, full).offers)

    harness.book("n", "s", "10:00")
    assert is_offered()
    monkeypatch.delattr(DayPlanner, "_load")
    first = harness.book("a", "d", "08:00", passengers=4)
    assert not is_offered()
    cancelling.cancel(api, ADMINISTRATOR, first.id)
    assert is_offered()
    assert harness.book("a", "d", "08:00", passengers=4).status == "accepted"
