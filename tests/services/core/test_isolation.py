"""A crash or a hang in the planner costs that attempt, and no more."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest
import sqlalchemy as sa

from app.domain.reports import ReportKind
from app.planning import day_planner, live
from app.planning.budget import Method
from app.planning.recovery.rescue import Rescue
from app.services.admin import health
from app.services.admin.sweep import sweep
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, changing, offers, orders
from app.services.core import isolation
from app.services.decision import deciding
from app.services.decision.improving import improve_day
from app.services.driver import reporting
from app.store.day import plans
from app.store.db.database import OUTAGE
from tests.support.processes import eventually
from tests.support.races import during_the_next_solve
from tests.support.search_faults import crash, hang
from tests.support.service import KEY, NETWORK, local


@pytest.fixture(autouse=True)
def _network(harness):
    harness.load()


def fail_for_parties_of_three(monkeypatch, whenever=lambda deadline, effort: True):
    """Returns how each of the failed attempts was made."""

    def make_room(model, ride, deadline, effort):
        if model.rides[ride].booking.party.people == 3 and whenever(deadline, effort):
            failures.append(effort.method if deadline.left() else "insertion")
            raise MemoryError
        return live.make_room(model, ride, deadline, effort)

    failures = []
    monkeypatch.setattr(day_planner, "make_room", make_room)
    return failures


def work(harness):
    for _ in range(6):
        sweep(harness.context)
        with suppress(MemoryError):
            harness.decide()


def test_a_booking_that_always_fails_is_refused_and_holds_up_no_other(harness, monkeypatch):
    earlier = harness.book("a", "d", "07:00")
    failures = fail_for_parties_of_three(monkeypatch)
    poison, behind = (
        harness.submit("a", "d", "09:00", passengers=3),
        harness.submit("a", "d", "11:00"),
    )
    work(harness)
    assert (len(failures), failures[2:]) == (4, ["insertion", "insertion"])
    assert harness.read(poison).reason == "planning_failed"
    assert list(harness.valid_day().rides) == [earlier.id, behind]


def test_the_bookings_in_its_batch_cost_one_more_failure_between_them(harness, monkeypatch):
    monkeypatch.setattr(deciding, "BATCH_SECONDS", 600)
    monkeypatch.setattr(deciding, "TURN_SECONDS", 600)
    failures = fail_for_parties_of_three(monkeypatch)
    before = [harness.submit("a", "d", f"{hour}:00") for hour in range(10, 16)]
    harness.submit("a", "d", "17:00", passengers=3)
    work(harness)
    assert (len(failures), list(harness.valid_day().rides)) == (5, before)


def test_a_booking_that_fails_only_with_scip_is_accepted_without(harness, monkeypatch):
    failures = fail_for_parties_of_three(
        monkeypatch, lambda _, effort: effort.method is Method.AUTO
    )
    booking = harness.submit("a", "d", "09:00", passengers=3)
    work(harness)
    assert (len(failures), harness.read(booking).status) == (1, "accepted")


def test_a_change_that_always_fails_leaves_the_ride_as_it_was(harness, monkeypatch):
    ride = harness.book("a", "d", "11:00")  # a near ride would keep its legs without a search
    fail_for_parties_of_three(monkeypatch)
    changing.request_change(harness.context, ADMINISTRATOR, ride.id, {"passengers": 3})
    work(harness)
    after = harness.read(ride.id)
    assert (after.change.reason, after.passengers, after.legs) == ("planning_failed", 1, ride.legs)


def test_a_return_trip_that_always_fails_is_refused_whole(harness, monkeypatch):
    fail_for_parties_of_three(monkeypatch)
    there = bookings.BookingRequest("a", "d", local("08:00"), passengers=3)
    request = orders.OrderRequest(there, orders.Times(local("12:00")), None)
    order = orders.place_order(harness.context, ADMINISTRATOR, NETWORK, request)
    work(harness)
    assert [harness.read(half).reason for half in order.tokens] == ["planning_failed"] * 2


def test_lost_races_do_not_count_as_failures(harness, monkeypatch):
    def overtake():
        with harness.context.engine.begin() as connection:
            plans.update(connection, KEY, version=plans.head(connection, KEY).version + 1)
        if races.pop():
            during_the_next_solve(monkeypatch, overtake)

    races = list(range(6))
    during_the_next_solve(monkeypatch, overtake)
    assert (harness.book("a", "d", "08:00").status, races) == ("accepted", [])


def test_a_plan_that_fails_to_improve_stands_and_is_not_tried_again(harness, monkeypatch):
    harness.book("a", "d", "08:00")
    before = harness.valid_day()
    monkeypatch.setattr(day_planner, "polish", None)
    with pytest.raises(TypeError):
        improve_day(harness.context, KEY)
    improve_day(harness.context, KEY)
    assert harness.valid_day() == before


@pytest.mark.parametrize("fault", [crash, hang])
def test_an_offer_outlives_its_search(harness, monkeypatch, caplog, fault):
    harness.book("a", "d", "08:00", passengers=4)
    monkeypatch.setattr(live, "search", fault)
    monkeypatch.setattr(isolation, "FORK_SPARE_SECONDS", 0.3)
    monkeypatch.setattr(offers, "SEARCH_SHARE", 6)
    request = bookings.BookingRequest("a", "d", local("08:00"))
    found = offers.find_offers(harness.context, ADMINISTRATOR, NETWORK, request)
    assert (found.reason, len(found.alternatives)) == ("no_vehicle_free", 2)
    assert "a search ended with" in caplog.text


def test_a_delay_is_announced_although_replanning_crashes(harness, monkeypatch, caplog):
    ride = harness.book("a", "s", "08:00")
    harness.now = local("08:03")
    monkeypatch.setattr(Rescue, "run", crash)
    delay = reporting.IncomingReport(ReportKind.DELAY, seconds=3600)
    reporting.report(harness.context, ADMINISTRATOR, NETWORK, "e1", [delay])
    harness.decide()
    assert harness.read(ride.id).estimate.late
    assert "Segmentation fault" in caplog.text
    harness.valid_day()


def test_the_watchdog_ends_a_process_that_hangs_and_no_other():
    program = """
import ctypes, time
from app.services.containment import watchdog
watchdog.switch_on(1)
with watchdog.expecting(600):
    with watchdog.expecting(0):
        pass
    time.sleep(1.2)
    print("alive", flush=True)
    with watchdog.expecting(-0.9):
        ctypes.PyDLL(None).sleep(600)
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=120)
    assert (ended.returncode, ended.stdout, b"line 11" in ended.stderr) == (1, b"alive\n", True)


def test_a_process_that_freezes_with_a_day_locked_is_thrown_out(harness, monkeypatch):
    def has_ended():
        health.evict_frozen(harness.context)
        return decided.done()

    monkeypatch.setattr(health, "MAX_FREEZE", timedelta(seconds=0.2))
    booking, engine = harness.submit("a", "d", "08:00"), harness.context.engine
    with engine.begin() as harmless, ThreadPoolExecutor() as other:
        plans.head(harmless, KEY)
        with pytest.raises(OUTAGE), engine.begin() as frozen:
            frozen.execute(sa.text("UPDATE plans SET version = :n"), [{"n": 7}, {"n": 8}])
            decided = other.submit(harness.decide)
            eventually(has_ended)
        assert plans.head(harmless, KEY).version == 1
    assert harness.read(booking).status == "accepted"
