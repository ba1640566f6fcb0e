import pytest

from app.domain.booking import Status
from app.domain.errors import ConflictError
from app.services.admin.sweep import sweep
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import changing
from app.services.decision.deciding import Decider
from app.store.day import plans
from tests.support.networks import cross_document, vehicle
from tests.support.races import during_the_next_solve
from tests.support.service import KEY, local


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def test_bookings_are_decided_oldest_first(harness):
    first, second = (harness.submit("a", "d", "08:00", passengers=4) for _ in "12")
    harness.decide()
    assert harness.read(first).status is Status.ACCEPTED
    assert harness.read(second).reason == "no_vehicle_free"


def test_the_sweep_makes_up_for_a_lost_message(harness):
    booking = harness.submit("a", "d", "08:00")
    harness.queue.messages.clear()
    harness.decide()
    assert harness.read(booking).status is Status.PENDING
    sweep(harness.context)
    harness.decide()
    assert harness.read(booking).status is Status.ACCEPTED


def test_a_worker_that_was_overtaken_does_not_commit_its_stale_plan(harness, monkeypatch):
    bookings = [harness.submit("a", "d", clock) for clock in ("08:00", "10:00")]

    def take_over():
        with harness.context.engine.begin() as connection:
            plans.update(connection, KEY, lease_until=None)
        Decider(harness.context).decide_bookings(KEY)

    during_the_next_solve(monkeypatch, take_over)
    harness.decide()
    assert list(harness.valid_day().rides) == bookings


def test_a_plan_that_time_overtook_is_computed_again(harness, monkeypatch):
    harness.now = local("08:00")
    booking = harness.submit("b", "d", "08:00")
    during_the_next_solve(monkeypatch, lambda: harness.wait(minutes=1))
    harness.decide()
    assert harness.read(booking).legs[0].depart == local("08:08:03")


def test_an_edit_of_the_network_cannot_drop_a_ride(harness):
    harness.book("a", "s", "08:00")
    with pytest.raises(ConflictError, match=r"would break the promise of 1 .* on 2030-05-06"):
        harness.load(cross_document(vehicles=[vehicle("e1", "east")]))
    assert "s1" in harness.valid_day().network.vehicles


def test_an_added_vehicle_serves_a_day_that_has_bookings(harness):
    harness.book("a", "d", "08:00", passengers=4)
    harness.load(cross_document(vehicles=[vehicle("e1", "east"), vehicle("e2", "east")]))
    assert harness.book("a", "d", "08:00", passengers=4).legs[0].vehicle == "e2"


def test_a_change_that_changes_nothing_is_decided_while_the_vehicle_approaches(harness):
    booking = harness.book("c", "d", "08:00").id
    harness.now = local("07:55")
    changing.request_change(harness.context, ADMINISTRATOR, booking, {"passengers": 1})
    harness.decider.decide_bookings(KEY)
    assert harness.read(booking).change.status == "applied"
