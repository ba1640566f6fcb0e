"""The API's searches run in a helper process, and the API itself never forks."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from app.domain.reports import ReportKind
from app.services.auth.caller import ADMINISTRATOR
from app.services.booking import bookings, cancelling, offers
from app.services.core.search_helper import helper
from app.services.day.working_copy import WorkingCopy
from app.services.driver import reporting
from tests.support.networks import cross_document
from tests.support.processes import eventually
from tests.support.search_faults import crash, hang, parent
from tests.support.service import NETWORK, local


@pytest.fixture(scope="module", autouse=True)
def _helper():
    # Unlike the API's command, this one can import the tests.
    helper.switch_on([sys.executable, "-m", "app.cli.search_helper"])
    helper.await_start()
    yield
    helper.switch_off()


@pytest.fixture(autouse=True)
def _no_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")


def test_an_offer_is_searched_for_on_the_day_as_it_now_is(harness, monkeypatch, caplog):
    def find():
        return offers.find_offers(harness.context, ADMINISTRATOR, NETWORK, request)

    harness.load()
    answers, run = [], helper.run
    monkeypatch.setattr(helper, "run", lambda *own: answers.append(run(*own)) or answers[-1])
    full = harness.book("a", "d", "08:00", passengers=4)
    request = bookings.BookingRequest("a", "d", local("08:00"))
    assert find().reason == "no_vehicle_free"
    assert answers == ["no_vehicle_free"]
    cancelling.cancel(harness.context, ADMINISTRATOR, full.id)
    with WorkingCopy(harness.context, NETWORK, 0.05) as working_copy:
        wish = bookings.check_request(harness.valid_day().network, request, harness.now)
        assert working_copy.attempt(wish, 0.05) == find().offers[0]
    assert len(answers) == 2
    assert not caplog.text


def test_a_recovery_moves_a_ride_off_a_broken_vehicle(harness, caplog):
    document = cross_document()
    document["vehicles"].append({**document["vehicles"][0], "id": "spare"})
    harness.load(document)
    ride = harness.book("a", "d", "08:00")
    broken, report = ride.legs[0].vehicle, reporting.IncomingReport(ReportKind.BREAKDOWN)
    reporting.report(harness.context, ADMINISTRATOR, NETWORK, broken, [report])
    harness.decide()
    assert [leg.vehicle != broken for leg in harness.read(ride.id).legs] == [True]
    assert "a search" not in caplog.text
    harness.valid_day()


def test_a_crash_or_a_hang_costs_that_search_alone():
    before = helper.run(parent, 1)
    with ThreadPoolExecutor() as pool:
        hanging = pool.submit(helper.run, hang, 0)
        assert helper.run(crash, 1) is None
        assert helper.run(parent, 1) == before
        assert not hanging.done()
        assert hanging.result() is None
    assert before not in (None, os.getpid())


def test_a_helper_that_has_died_is_started_again():
    before = helper.run(parent, 1)
    os.kill(before, signal.SIGKILL)
    eventually(lambda: helper.run(parent, 30) not in (None, before))
