"""A data folder and a backup that the release's own code made: scripts/make_release_fixture.py."""

import json
import tarfile
from datetime import datetime

import pytest
import sqlalchemy as sa
from click.testing import CliRunner
from fastapi.testclient import TestClient
from standardwebhooks import Webhook

from app.api.main import create_app
from app.cli.main import main
from app.embedded.servers import database_of
from app.formats.backup_file import reading
from app.services.admin.sweep import sweep
from app.services.webhook.delivering import deliver
from app.settings import Settings
from app.store.db import table_copy
from app.store.db.database import migrate
from tests.support.full_database import BASE, FIXTURES, contents, ride
from tests.support.networks import DAY
from tests.support.receiver import receiving
from tests.support.recorded import assert_same_answers
from tests.support.service import Harness

RELEASE = FIXTURES / "release"
RECORD = json.loads((RELEASE / "record.json").read_text(encoding="utf-8"))


def holding(given):
    return {"Authorization": f"Bearer {given['token']}", "Prefer": "wait=0"}


@pytest.fixture
def from_data_folder(tmp_path):
    with tarfile.open(RELEASE / "data-folder.tar.xz") as archive:
        archive.extraction_filter = lambda member, _: member  # Postgres checks the modes
        archive.extractall(tmp_path)
    with database_of(tmp_path / "data", Settings(database_url=None), to_read=False) as engine:
        with engine.connect() as connection:
            assert table_copy.migration(connection) == "0007"
        migrate(engine)  # as `rufbus serve` does
        yield engine.url.render_as_string(hide_password=False)


@pytest.fixture
def from_backup(empty_database_url):
    variables = {"RUFBUS_DATABASE_URL": empty_database_url}
    result = CliRunner().invoke(main, ["restore", str(RELEASE / "backup.zip")], env=variables)
    assert result.exit_code == 0, result.output
    return empty_database_url


@pytest.fixture(params=["from_data_folder", "from_backup"])
def harness(request):
    url = request.getfixturevalue(request.param)
    harness = Harness(url, operator_token=None, webhooks_allow_private=True)
    harness.now = datetime.fromisoformat(RECORD["now"])
    yield harness
    harness.context.engine.dispose()


def test_what_the_release_stored_opens_whole_and_is_worked_on(harness):
    stored = contents(harness.context.engine)
    with reading(RELEASE / "backup.zip") as backup:
        rows = {name: table.rows for name, table in backup.manifest.tables.items()}
    assert {name: len(stored[name]) for name in rows} == rows
    with TestClient(create_app(harness.context), headers=holding(RECORD["operator"])) as client:
        # These are read with the operator's and driver's tokens, and those of passengers' links.
        assert_same_answers(client, RECORD["answers"])
        assert client.get("/v1/me", headers=holding(RECORD["revoked"])).status_code == 401
        check_bookings_go_on(harness, client)
        check_journey_follows_its_train(harness, client)
        check_link_cancels(harness, client)
        check_webhook_gets_old_and_new_events(harness, client)
    harness.valid_day()


def check_bookings_go_on(harness, client):
    sweep(harness.context)  # one booking was pending
    body, partner = ride("a", "b", "20:00"), holding(RECORD["partner"])
    client.post(f"{BASE}/bookings", json=body, headers=partner).raise_for_status()
    harness.decide()
    latest = client.get(f"{BASE}/bookings").json()["bookings"][-2:]
    assert [booking["status"] for booking in latest] == ["accepted", "accepted"]


def check_journey_follows_its_train(harness, client):
    def pickup():
        path = f"/v1/bookings/{RECORD['journey']['bookings'][0]['id']}"
        booking = client.get(path, headers=holding(RECORD["journey"])).json()
        return datetime.fromisoformat(booking["pickup_window"]["earliest"])

    before = pickup()
    delay = {"trip": "IN.1", "date": str(DAY), "delay_seconds": 2400}
    client.post(f"{BASE}/timetable/delays", json=delay).raise_for_status()
    harness.decide()
    assert (pickup() - before).total_seconds() == 2400 - 600  # the release knew of ten minutes


def check_link_cancels(harness, client):
    link = next(old for old in RECORD["answers"] if old["path"].startswith("/v1/orders/"))
    client.post(f"{link['path']}/cancel", headers=holding(link)).raise_for_status()
    harness.decide()
    rides = client.get(link["path"], headers=holding(link)).json()["bookings"]
    assert [one["status"] for one in rides] == ["cancelled", "cancelled"]


def check_webhook_gets_old_and_new_events(harness, client):
    hook = RECORD["webhook"]
    waiting = next(old["body"] for old in RECORD["answers"] if old["path"].endswith("/deliveries"))
    with receiving() as receiver:
        with harness.context.engine.begin() as connection:
            connection.execute(sa.text("UPDATE webhooks SET url = :url"), {"url": receiver.url})
        called = None
        while called != len(receiver.calls):
            called = len(receiver.calls)
            deliver(harness.context, hook["id"])
    ids = [headers["webhook-id"] for _, headers, _ in receiver.calls]
    assert len(set(ids)) == len(ids) > len(waiting)
    assert {f"{hook['id']}_{old['id']}" for old in waiting} < set(ids)
    for _, headers, body in receiver.calls:
        sent_at = datetime.fromtimestamp(int(headers["webhook-timestamp"]), harness.now.tzinfo)
        signature = Webhook(hook["secret"]).sign(headers["webhook-id"], sent_at, body.decode())
        assert headers["webhook-signature"] == signature
