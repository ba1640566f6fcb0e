"""What real processes write to their logs, also when the database refuses a passenger's data."""

import json
import logging
import os
from datetime import UTC, datetime, timedelta

import httpx
import pytest
import sqlalchemy as sa
from pydantic import TypeAdapter

from app.logs import LineFormatter, UnblockedHandler
from app.services.demo.network import demo_document
from app.settings import Settings
from app.store.db.database import connect
from tests.support.examples import CONTACT, bearer
from tests.support.processes import eventually, free_port, running
from workers.broker import CeleryQueue, create_celery

URL, OPERATOR = "/v1/networks/valley", "chosen-by-the-operator"


def lines_of(log, **fields):
    lines = map(json.loads, log.read_text().rpartition("\n")[0].splitlines())
    return [line for line in lines if fields.items() <= line.items()]


def is_alive(client):
    try:
        return client.get("/healthz").is_success
    except httpx.TransportError:
        return False


def test_a_call_is_followed_by_its_id_and_leaves_nothing_personal(tmp_path, servers, database_url):
    port, api_log, worker_log = free_port(), tmp_path / "api.log", tmp_path / "worker.log"
    redis_url = f"{servers.redis_url.partition('?')[0]}?virtual_host=9"  # no other test's messages
    variables = {
        "RUFBUS_DATABASE_URL": database_url,
        "RUFBUS_REDIS_URL": redis_url,
        "RUFBUS_OPERATOR_TOKEN": OPERATOR,
        "RUFBUS_LOG_LEVEL": "debug",
    }
    soon, engine = datetime.now(UTC) + timedelta(hours=1), connect(database_url)
    ride = {"origin": "markt", "destination": "kloster", "depart_after": soon.isoformat()}
    ride["contact"] = CONTACT
    base_url, headers = f"http://127.0.0.1:{port}", bearer(OPERATOR) | {"Prefer": "wait=60"}
    with (
        running("api", f"--port={port}", log=api_log, **variables),
        running("worker", log=worker_log, **variables),
        httpx.Client(base_url=base_url, headers=headers, timeout=70, trust_env=False) as client,
    ):
        eventually(lambda: is_alive(client))
        client.put(URL, content=demo_document().model_dump_json()).raise_for_status()
        made = client.post(f"{URL}/bookings", json=ride, headers={"X-Request-ID": "call-1"})
        booking = made.json()
        assert (booking["status"], made.headers["X-Request-ID"]) == ("accepted", "call-1")
        eventually(lambda: lines_of(worker_log, request_id="call-1", task="decide"))

        client.get(f"{URL}/bookings", params={"q": CONTACT["phone"], "token": booking["token"]})
        for misplaced in (booking["token"], OPERATOR):
            client.get(f"/v1/bookings/{misplaced}", headers={"X-Request-ID": misplaced})
        client.get(f"/v1/networks/{CONTACT['name']}/stops")
        with engine.begin() as connection:
            connection.execute(sa.text("ALTER TABLE contacts ADD CHECK (false) NOT VALID"))
        failed = client.post(f"{URL}/bookings", json=ride)
        own_id = failed.headers["X-Request-ID"]
        (crash,) = eventually(lambda: lines_of(api_log, request_id=own_id, level="error"))
        assert (failed.status_code, "CheckViolation" in crash["exception"]) == (500, True)

        queue = CeleryQueue(create_celery(Settings(redis_url=redis_url)))
        queue.send("decide", "valley", "no date")
        eventually(lambda: lines_of(worker_log, message="task failed", subject="valley no date"))
    engine.dispose()
    (line,) = lines_of(api_log, request_id="call-1")
    assert (line["route"], line["status"]) == ("/v1/networks/{network}/bookings", 201)
    assert (line["network"], line["subject"], line["role"]) == ("valley", booking["id"], "operator")
    (postgres_log,) = tmp_path.parent.glob("servers[0-9]*/postgres.log")
    assert "violates check constraint" in postgres_log.read_text()
    written = "".join(log.read_text() for log in (api_log, worker_log, postgres_log))
    secrets = [OPERATOR, booking["token"], "Fahrgast", "456789", "Rings"]
    assert [secret for secret in secrets if secret in written] == []


@pytest.mark.parametrize("parse", [int, TypeAdapter(int).validate_python, {}.__getitem__])
def test_an_exception_is_logged_without_the_value_that_caused_it(parse):
    with pytest.raises((ValueError, KeyError)) as caught:
        parse(CONTACT["name"])
    info = caught.type, caught.value, caught.tb
    arguments = "postgresql://rufbus:hunter2@db/rufbus", caught.value
    record = logging.LogRecord("app", logging.ERROR, "", 0, "%s: %s", arguments, info)
    text = LineFormatter(Settings(), as_text=True).format(record)
    assert f"ERROR postgresql://rufbus:***@db/rufbus: {caught.typename}" in text
    assert "Fahrgast" in str(caught.value)
    assert "Fahrgast" not in text


def test_a_log_that_no_one_reads_stops_nothing():
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb", 0) as reader, os.fdopen(writing, "w") as writer:
        handler = UnblockedHandler(writer)
        handler.setFormatter(LineFormatter(Settings(), as_text=False))
        for _ in range(20_000):
            handler.handle(logging.makeLogRecord({"msg": "request"}))
        kept = reader.read(2**24).count(b"\n")
        handler.handle(logging.makeLogRecord({"msg": "request"}))
        assert json.loads(reader.read(4096))["dropped_before"] == 20_000 - kept
