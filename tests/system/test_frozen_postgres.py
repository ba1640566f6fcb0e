"""A Postgres that is stopped by a signal keeps its connections open, and says nothing."""

import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress

import psutil
import pytest
import sqlalchemy as sa
from fastapi.testclient import TestClient

from app.api.main import create_app
from app.services.admin.backups import back_up
from app.store.db import liveness
from app.store.db.database import connect
from tests.support.networks import DAY
from tests.support.pgbouncer import pooler
from tests.support.service import OPERATOR_TOKEN, Harness

RIDE = {"origin": "a", "destination": "d", "depart_after": f"{DAY}T08:00"}
HUNG_SECONDS = 30


@contextmanager
def frozen(database_url):
    engine = connect(database_url)
    with engine.connect() as connection:
        server = psutil.Process(connection.scalar(sa.text("SELECT pg_backend_pid()"))).parent()
    engine.dispose()
    assert os.getpid() in [parent.pid for parent in server.parents()]
    server.send_signal(signal.SIGSTOP)
    family = [server, *server.children()]
    try:
        _signal_all(family, signal.SIGSTOP)
        yield
    finally:
        _signal_all(family, signal.SIGCONT)


def _signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


@pytest.mark.parametrize("way", [nullcontext, pooler])
def test_calls_get_503_while_it_is_frozen_and_count_once_afterwards(database_url, way):
    with way(database_url) as url, ThreadPoolExecutor(31) as callers:
        harness = Harness(url)
        harness.load()
        vehicle = harness.valid_day().duties[0].vehicle.id
        headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
        with TestClient(create_app(harness.context), headers=headers) as client:

            def book():
                key = {"Idempotency-Key": "once"}
                return client.post("/v1/networks/cross/bookings", json=RIDE, headers=key)

            def poll():
                return client.get(f"/v1/networks/cross/vehicles/{vehicle}/schedule")

            assert [poll().status_code, poll().status_code] == [200, 200]
            with frozen(database_url):
                calls = [callers.submit(call) for call in [poll, *[book] * 30]]
                answers = [call.result(HUNG_SECONDS) for call in calls]
            assert {(one.status_code, one.headers["Retry-After"]) for one in answers} == {
                (503, "2")
            }
            assert book().json()["id"] == book().json()["id"]
            assert poll().status_code == 200
        harness.context.engine.dispose()


def test_a_long_statement_is_not_cut_off(harness, monkeypatch):
    monkeypatch.setattr(liveness, "ANSWER_SECONDS", 1)
    with harness.context.engine.connect() as connection:
        assert connection.scalar(sa.text("SELECT 7 FROM pg_sleep(2.5)")) == 7


def test_a_backup_sits_out_a_freeze(harness, database_url, tmp_path):
    harness.load()
    with ThreadPoolExecutor(1) as thread:
        with frozen(database_url):
            backup = thread.submit(back_up, harness.context.engine, tmp_path / "backup")
            time.sleep(liveness.SILENCE_SECONDS + 2 * liveness.ANSWER_SECONDS + 0.5)
        assert backup.result(HUNG_SECONDS).tables["networks"].rows == 1
