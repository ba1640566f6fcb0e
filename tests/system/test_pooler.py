"""The service behind a real PgBouncer in transaction mode."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient

from app.api.main import create_app
from app.services.admin.backups import back_up
from app.store.db import heartbeats, notification_log
from app.store.db.database import connect, migrate
from app.store.db.notifications import Listener, network_topic, notify_bookings
from app.store.network.timetables import following
from tests.support.networks import DAY
from tests.support.pgbouncer import pooler
from tests.support.processes import eventually
from tests.support.service import OPERATOR_TOKEN, Harness

HUNG_SECONDS = 30


@pytest.fixture
def pooled(database_url):
    """A harness whose transactions take turns on three sessions of Postgres."""
    with pooler(database_url) as url:
        harness = Harness(url)
        with ExitStack() as stack:
            for _ in range(3):
                stack.enter_context(harness.context.engine.begin()).execute(sa.select(1))
        yield harness
        harness.context.engine.dispose()


def is_polled(engine):
    with engine.connect() as connection:
        return notification_log.READER in heartbeats.times(connection)


def test_a_booking_is_answered_when_it_is_decided_and_leaves_the_sessions_clean(pooled, caplog):
    pooled.load()
    engine, vehicle = pooled.context.engine, pooled.valid_day().duties[0].vehicle.id
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=60"}
    app = create_app(pooled.context)
    with TestClient(app, headers=headers) as client, ThreadPoolExecutor(1) as caller:
        eventually(lambda: is_polled(engine), HUNG_SECONDS)
        for hour in range(10, 17):  # more often than psycopg runs a statement unprepared
            ride = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T{hour}:00"}
            call = caller.submit(client.post, "/v1/networks/cross/bookings", json=ride)
            eventually(lambda: app.state.listener._waiting, HUNG_SECONDS)
            pooled.decide()
            assert call.result(HUNG_SECONDS).json()["status"] == "accepted"
            assert client.get(f"/v1/networks/cross/vehicles/{vehicle}/schedule").is_success
    assert "pooler in transaction mode" in caplog.text
    left = "SELECT current_setting('enable_seqscan'), count(*) FROM pg_prepared_statements"
    for _ in range(8):
        with engine.connect() as connection:
            assert connection.execute(sa.text(left)).one() == ("on", 0)


def test_a_stream_learns_what_changed_in_whatever_order_it_commits(pooled, database_url):
    direct = connect(database_url)  # a worker need not go through the pooler

    async def watch():
        listener, told = Listener(pooled.context.engine), []
        with listener.watch(network_topic("cross")) as changed:
            running = asyncio.create_task(listener.run())

            async def hear():
                await changed.wait_at_most(HUNG_SECONDS)
                told.append(changed.take())

            await hear()
            with direct.begin() as slow:
                notify_bookings(slow, "cross", ["first begun"])
                with direct.begin() as quick:
                    notify_bookings(quick, "cross", ["first committed"])
                await hear()
            await hear()
            running.cancel()
        return told

    assert asyncio.run(watch()) == [None, {"first committed"}, {"first begun"}]
    direct.dispose()


def test_nothing_is_logged_while_no_one_polls(harness):
    with harness.context.engine.begin() as connection:
        notify_bookings(connection, "cross", ["one"])
        assert connection.execute(notification_log.notification_log.select()).all() == []


def test_locks_exclude_and_are_given_back(pooled, tmp_path):
    engine = pooled.context.engine
    for _ in range(4):
        with following(engine, "cross") as first, following(engine, "cross") as second:
            assert (first, second) == (True, False)
    migrate(engine)
    assert back_up(engine, tmp_path / "backup").tables
