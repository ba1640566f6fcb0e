import pytest

from app.domain.plan import driven_km
from app.planning.day_planner import DayPlanner
from app.services.decision.improving import BUSY_PERIOD, BUSY_REPORTS, improve_day
from tests.support.networks import cross_document, vehicle
from tests.support.service import KEY


@pytest.fixture(autouse=True)
def _wasteful_day(harness):
    """The small vehicle takes the first ride, which could share the big one with the second."""
    harness.load(
        cross_document(
            vehicles=[vehicle("small", "east", seats=1), vehicle("big", "east", depot="n")]
        )
    )
    harness.book("a", "d", "08:00")
    harness.book("a", "d", "08:00", passengers=2)
    assert harness.valid_day().plan["small"]


def kilometres(harness):
    day = harness.valid_day()
    return driven_km(day.network, day.duties, day.plan)


def test_improvement_pools_rides(harness):
    before = kilometres(harness)
    improve_day(harness.context, KEY)
    assert kilometres(harness) == pytest.approx(before - 30)


def test_a_ride_accepted_meanwhile_is_part_of_the_improved_plan(harness, monkeypatch):
    original = DayPlanner.improve

    def improve(*arguments):
        replanning = original(*arguments)  # first, or the booking would use up its budget
        harness.book("d", "c", "08:20", passengers=2)
        return replanning

    monkeypatch.setattr(DayPlanner, "improve", improve)
    improve_day(harness.context, KEY)
    day = harness.valid_day()
    assert (len(day.rides), day.plan["small"]) == (3, ())


def test_improvement_waits_for_a_pause_in_a_stream_of_reports(harness, client):
    for _ in range(BUSY_REPORTS):
        harness.wait(seconds=0.5)
        delay = {"type": "delay", "seconds": 1}
        client.post(f"/v1/networks/{KEY.network_id}/vehicles/big/events", json=delay)
    harness.decide()
    before = kilometres(harness)
    improve_day(harness.context, KEY)
    assert kilometres(harness) == before
    assert [task for task, *_ in harness.queue.messages][-1] == "improve"

    harness.wait(seconds=BUSY_PERIOD.total_seconds())
    improve_day(harness.context, KEY)
    assert kilometres(harness) == pytest.approx(before - 30)
