"""Has the code of the first release make a data folder and a backup, for tests/fixtures/release.

It needs that commit in the clone. The files that it once wrote stay as they are.

python scripts/make_release_fixture.py
"""

import json
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

RELEASE = "6b5cd50"
ROOT = Path(__file__).resolve().parents[1]
TARGET = ROOT / "tests" / "fixtures" / "release"
LEFT_OUT = ("postgres.log", "postmaster.opts")  # they name paths, and no start reads them


def write_data(folder):
    """Runs in the release's checkout, so these are its modules under their names of then."""
    from app.store.database import migrate
    from fastapi.testclient import TestClient

    import app
    from app.api.main import create_app
    from app.embedded.servers import database_of
    from app.settings import Settings
    from tests.support.full_database import fill
    from tests.support.service import OPERATOR_TOKEN, Harness
    from workers.kernels import compile_kernels

    assert Path(app.__file__).is_relative_to(Path.cwd()), "this is not the release's code"
    compile_kernels()
    with database_of(folder, Settings(database_url=None), to_read=False) as engine:
        migrate(engine)
        url = engine.url.render_as_string(hide_password=False)
        harness = Harness(url, webhooks_allow_private=True)
        headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
        with TestClient(create_app(harness.context), headers=headers) as client:
            record = fill_and_record(client, lambda: fill(harness, client))
        harness.context.engine.dispose()
    text = json.dumps({"now": harness.now.isoformat(), **record}, ensure_ascii=False)
    (TARGET / "record.json").write_text(text.replace('{"path"', '\n{"path"') + "\n", "utf-8")


def fill_and_record(client, fill):
    """The secrets that the release gave out, and what it then showed to their holders."""
    made, base, day = {}, "/v1/networks/cross", "2030-05-06"

    def keep(answer):
        if answer.request.method == "POST":
            made[answer.request.url.path.rpartition("/")[2]] = json.loads(answer.read())

    def read(path, token):
        answer = client.get(path, headers={"Authorization": f"Bearer {token}"})
        return {"path": path, "token": token, "body": answer.raise_for_status().json()}

    def issue(role):
        return client.post("/v1/tokens", json={"role": role}).raise_for_status().json()

    client.event_hooks["response"].append(keep)
    tokens = fill()
    operator, partner, revoked = map(issue, ("operator", "partner", "operator"))
    client.delete(f"/v1/tokens/{revoked['id']}").raise_for_status()
    journey, webhook = made["journey-bookings"], made["webhooks"]
    names = ["bookings", "audit", "webhooks", f"webhooks/{webhook['id']}/deliveries", "timetable"]
    names += ["jobs", "fleet", "attention", f"plans/{day}", f"plans/{day}/replannings"]
    paths = ["/v1/networks", "/v1/tokens", base, *(f"{base}/{name}" for name in names)]
    answers = [read(path, operator["token"]) for path in paths]
    answers += [read(path, token) for path, token in tokens.items()]
    ride = journey["bookings"][0]
    answers += [read(f"/v1/bookings/{ride['id']}/journey", journey["token"])]
    given = {"operator": operator, "partner": partner, "revoked": revoked, "webhook": webhook}
    return given | {"journey": journey, "answers": answers}


def without_owner(member):
    if Path(member.name).name in LEFT_OUT:
        return None
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


def main():
    TARGET.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        checkout, folder = Path(scratch, "checkout"), Path(scratch, "data")
        checkout.mkdir()
        source = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=source, cwd=checkout, check=True)

        def run_release(*arguments):
            environment = {"PYTHONPATH": checkout, "NUMBA_CACHE_DIR": Path(scratch, "kernels")}
            subprocess.run([sys.executable, *arguments], cwd=checkout, env=environment, check=True)

        run_release(Path(__file__).resolve(), folder)
        backup = TARGET / "backup.zip"
        run_release("-m", "app.cli", "backup", backup, "--data-dir", folder, "--force")
        backup.chmod(0o644)
        with tarfile.open(TARGET / "data-folder.tar.xz", "w:xz", preset=9) as archive:
            archive.add(folder, "data", filter=without_owner)


if __name__ == "__main__":
    write_data(Path(sys.argv[1])) if sys.argv[1:] else main()
