"""Files that earlier releases wrote. They are never edited, and must keep opening."""

import json
from datetime import date, datetime

import pytest
from fastapi.testclient import TestClient

from app.api.main import create_app
from app.formats.backup_file import reading
from app.formats.network.network_file import read_network_file
from app.services.admin.backups import restore
from app.services.admin.sweep import sweep
from tests.support.full_database import BASE, FIXTURES, contents, ride
from tests.support.recorded import assert_same_answers, cut_to
from tests.support.service import OPERATOR_TOKEN, Harness


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("backup-*.zip")), ids=lambda file: file.stem)
def test_an_old_backup_is_migrated_read_whole_and_worked_on(file, empty_database_url):
    record = json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))
    harness = Harness(empty_database_url)
    harness.now, engine = datetime.fromisoformat(record["now"]), harness.context.engine
    with reading(file) as backup:
        restore(engine, backup)
    stored = contents(engine)
    assert all(len(stored[name]) == old.rows > 0 for name, old in backup.manifest.tables.items())
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
    with TestClient(create_app(harness.context), headers=headers) as client:
        assert_same_answers(client, record["answers"])
        sweep(harness.context)  # one booking was pending
        client.post(f"{BASE}/bookings", json=ride("a", "b", "20:00")).raise_for_status()
        harness.decide()
        latest = client.get(f"{BASE}/bookings").json()["bookings"][-2:]
    assert [booking["status"] for booking in latest] == ["accepted", "accepted"]
    harness.valid_day()
    engine.dispose()


def test_a_network_file_of_version_1_keeps_its_meaning():
    file = FIXTURES / "network-1.json"
    document, network = read_network_file(file)
    written = json.loads(file.read_text(encoding="utf-8"))
    read = cut_to(document.model_dump(mode="json"), written)
    assert read.keys() == written.keys()
    assert [name for name in written if read[name] != written[name]] == ["vehicles"]  # 06:00:00

    def hours(day):
        duties = network.duties(date(2030, 5, day))
        return [(duty.vehicle.id, duty.start / 3600, duty.end / 3600) for duty in duties]

    daily = [("e1", 6, 15), ("e1", 15.75, 25.5)]
    assert hours(6) == hours(11) == [*daily, ("r1", 6.5, 18)]
    assert (hours(10), hours(12), hours(30)) == (daily, [*daily, ("r1", 9, 12)], [])
    east, bus = network.lines["east"], network.vehicles["e1"]
    assert (east.drive_seconds("a", "b"), east.drive_seconds("b", "a")) == (300, 310)
    assert (bus.depot, bus.capacity, network.stops["c"].transfer_seconds) == ("yard", (8, 1), 180)
