"""Writes a backup of today's schema to tests/fixtures, with what the API says of its data.

Run it for each release that has a migration, and keep the files of earlier releases.

python -m scripts.make_backup_fixture
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi.testclient import TestClient

from app.api.main import create_app
from app.embedded.servers import database_of
from app.services.admin.backups import back_up
from app.settings import Settings
from app.store.db import table_copy
from app.store.db.database import migrate
from tests.support.full_database import BASE, FIXTURES, fill
from tests.support.networks import DAY
from tests.support.service import OPERATOR_TOKEN, Harness
from workers.kernels import compile_kernels


def paths(client):
    """Between them, these show every table."""
    yield from ("/v1/networks", "/v1/tokens", BASE)
    whole = ("bookings", "audit", "webhooks", "timetable", "jobs", "fleet", "attention")
    by_day = (f"plans/{DAY}", f"plans/{DAY}/replannings", f"vehicles/r1/schedule?date={DAY}")
    yield from (f"{BASE}/{name}" for name in (*whole, *by_day))
    yield f"{BASE}/journeys?from=City&to=D&at={DAY}T10:00"
    yield f"{BASE}/jobs/{client.get(f'{BASE}/jobs').json()['jobs'][0]['id']}"
    yield f"{BASE}/webhooks/{client.get(f'{BASE}/webhooks').json()[0]['id']}/deliveries"
    for booking in client.get(f"{BASE}/bookings").json()["bookings"]:
        if client.get(journey := f"/v1/bookings/{booking['id']}/journey").is_success:
            yield journey


def write_fixture(engine):
    migrate(engine)
    url = engine.url.render_as_string(hide_password=False)
    harness = Harness(url, webhooks_allow_private=True)
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
    with TestClient(create_app(harness.context), headers=headers) as client:
        tokens, answers = fill(harness, client), []
        for path, token in tokens.items():  # first, as the fleet shows what a driver has read
            client.get(path, headers={"Authorization": f"Bearer {token}"})
        for path, token in (dict.fromkeys(paths(client), OPERATOR_TOKEN) | tokens).items():
            answer = client.get(path, headers={"Authorization": f"Bearer {token}"})
            answers.append({"path": path, "token": token, "body": answer.raise_for_status().json()})
    with engine.connect() as connection:
        file = FIXTURES / f"backup-{table_copy.migration(connection)}.zip"
    back_up(engine, file)
    file.chmod(0o644)
    lines = ",\n".join(json.dumps(answer, ensure_ascii=False) for answer in answers)
    record = f'{{"now": "{harness.now.isoformat()}", "answers": [\n{lines}\n]}}\n'
    file.with_suffix(".json").write_text(record, encoding="utf-8")


compile_kernels()
embedded = Settings(database_url=None)
with TemporaryDirectory() as folder, database_of(Path(folder), embedded, to_read=False) as engine:
    write_fixture(engine)
