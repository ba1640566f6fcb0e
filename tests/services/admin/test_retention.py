from dataclasses import replace
from datetime import timedelta

import pytest
from pydantic import ValidationError

from app.domain.errors import NotFoundError
from app.services.accounting.driven_days import read_driven_day
from app.services.admin import retention
from app.services.core.catalogue import Catalogue
from app.services.network import revisions
from app.settings import Settings
from tests.support.full_database import BASE, contents, fill
from tests.support.networks import DAY, cross_document
from tests.support.service import KEY, NETWORK

LOGS = {"replannings", "trip_reports", "positions", "phones"}
RECORDS = {"reports", "audit_entries", "jobs", "booking_links"}


def shrunk_after(harness, days, **settings):
    before, later = contents(harness.context.engine), harness.now + timedelta(days)
    retention.delete_expired(
        replace(harness.context, settings=Settings(**settings), now=lambda: later)
    )
    return {name for name, rows in contents(harness.context.engine).items() if rows != before[name]}


@pytest.mark.parametrize("changed_settings", [{"webhooks_allow_private": True}])
def test_logs_and_records_go_in_turn_and_never_at_the_first_start(harness, client):
    def figures():
        paths = f"/figures?from={DAY}&to={DAY}", f"/companies/taxi/statements/{DAY:%Y-%m}"
        return [client.get(BASE + path).raise_for_status().json() for path in paths]

    fill(harness, client)
    before = figures()
    assert shrunk_after(harness, 5000) == set()
    assert shrunk_after(harness, 5399) == set()
    assert shrunk_after(harness, 9000, log_days=0, record_days=0) == set()
    assert shrunk_after(harness, 5400) == LOGS
    assert figures() == before
    assert shrunk_after(harness, 399, record_days=400) == set()
    assert shrunk_after(harness, 440, record_days=400) == RECORDS
    assert figures()[1] == before[1]
    assert revisions.list_revisions(harness.context, NETWORK).revisions[0].actor


def test_a_revision_stays_while_a_day_is_read_with_it(harness, monkeypatch):
    def edit(number):
        harness.load(cross_document() | {"name": f"edit {number}"})

    def driven(day):
        with harness.context.engine.connect() as connection:
            key = KEY._replace(service_date=day)
            return read_driven_day(replace(harness.context, catalogue=Catalogue()), connection, key)

    monkeypatch.setattr(retention, "KEPT_REVISIONS", 1)
    edit(1)
    harness.book("a", "d", "08:00")
    for number in range(2, 12):
        harness.wait(hours=7)
        edit(number)
    days = [DAY + timedelta(n) for n in range(4)]
    before = [driven(day).network.name for day in days]
    assert "network_revisions" in shrunk_after(harness, 100, log_days=30)
    assert [driven(day).network.name for day in days] == before
    first = revisions.list_revisions(harness.context, NETWORK, limit=3)
    rest = revisions.list_revisions(harness.context, NETWORK, first.next_cursor, limit=3)
    assert [one.revision for one in first.revisions] == [11, 10, 6]
    assert (rest.revisions[0].revision, rest.next_cursor) == (3, None)
    with pytest.raises(NotFoundError):
        revisions.read_revision(harness.context, NETWORK, 5)


def test_a_period_that_would_take_running_work_is_refused():
    with pytest.raises(ValidationError, match="at least 400, or 0"):
        Settings(record_days=30)
