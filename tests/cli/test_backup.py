import json
import random
import zipfile

import pytest
import sqlalchemy as sa
from click.testing import CliRunner
from fastapi.testclient import TestClient

from app.api.main import create_app
from app.cli.main import main
from app.domain.errors import InvalidInputError
from app.embedded.servers import database_of
from app.formats.backup_file import reading
from app.settings import Settings
from app.store.db import table_copy
from app.store.db.database import connect
from tests.support.full_database import FIXTURES, contents, fill
from tests.support.processes import eventually
from tests.support.service import OPERATOR_TOKEN, Harness

SAMPLE = max(FIXTURES.glob("backup-*.zip"))


def rufbus(*arguments, url=None):
    return CliRunner().invoke(main, list(map(str, arguments)), env={"RUFBUS_DATABASE_URL": url})


def refusal(*arguments, url=None):
    result = rufbus(*arguments, url=url)
    assert result.exit_code == 2, result.output
    return result.stderr


def stored(url):
    """The rows, once every other connection has ended."""
    engine = connect(url)

    def is_alone():
        with engine.connect() as connection:
            return not table_copy.is_in_use(connection)

    eventually(is_alone)
    rows = contents(engine)
    engine.dispose()
    return rows


def test_every_row_survives_the_way_through_a_data_folder(
    database_url, empty_database_url, tmp_path
):
    harness = Harness(database_url, webhooks_allow_private=True)
    headers = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
    with TestClient(create_app(harness.context), headers=headers) as client:
        fill(harness, client)
    first, running, stopped = (tmp_path / name for name in ("first", "running", "stopped"))
    folder = f"--data-dir={tmp_path / 'new folder'}"
    assert rufbus("backup", first, url=database_url).exit_code == 0
    assert first.stat().st_mode & 0o777 == 0o600
    assert "stop it first" in refusal("restore", first, "--replace", url=database_url)
    made = rufbus("restore", first, folder)
    assert made.exit_code == 0 and f"{tmp_path / 'new folder'} held no database" in made.stderr
    again = rufbus("restore", first, folder, "--replace")
    assert (again.exit_code, again.stderr) == (0, "")
    with database_of(tmp_path / "new folder", Settings(database_url=None), to_read=False):
        assert rufbus("backup", running, folder).exit_code == 0
        assert "in use" in refusal("restore", first, folder, "--replace")
    assert rufbus("backup", stopped, folder).exit_code == 0
    for file in (running, stopped):
        assert rufbus("restore", file, "--replace", url=empty_database_url).exit_code == 0
        assert stored(empty_database_url) == contents(harness.context.engine)
    harness.context.engine.dispose()


def altered(path, name, change):
    """A sound zip with unsound content."""
    with zipfile.ZipFile(SAMPLE) as source, zipfile.ZipFile(path, "w") as target:
        for member in source.namelist():
            content = source.read(member)
            target.writestr(member, change(content) if member == name else content)
    return path


def from_the_future(manifest):
    return json.dumps(json.loads(manifest) | {"migration": "9999"})


def test_a_refused_restore_loses_nothing(harness, database_url, tmp_path):
    harness.load()
    harness.book("a", "d", "08:00")
    with harness.context.engine.begin() as connection:
        connection.execute(sa.text("CREATE TABLE not_ours AS SELECT 1"))
    harness.context.engine.dispose()
    before = stored(database_url)
    assert "holds data" in refusal("restore", SAMPLE, url=database_url)
    (tmp_path / "cut").write_bytes(SAMPLE.read_bytes()[:-200])
    causes = {
        tmp_path / "absent": "cannot be read",
        tmp_path / "cut": "is damaged",
        altered(tmp_path / "short", "contacts.tsv", lambda _: b""): "is damaged",
        altered(tmp_path / "newer", "manifest.json", from_the_future): "newer release",
        altered(tmp_path / "odd", "contacts.tsv", lambda row: b"x" + row): "nothing was restored",
    }
    for file, cause in causes.items():
        assert cause in refusal("restore", file, "--replace", url=database_url)
        assert stored(database_url) == before
    assert rufbus("restore", SAMPLE, "--replace", url=database_url).exit_code == 0
    assert stored(database_url)["not_ours"] == ["(1)"]


def test_a_flipped_bit_is_refused_or_changes_nothing(tmp_path):
    def read(path):
        with reading(path) as backup:
            return backup.manifest, [list(backup.chunks(name)) for name in backup.manifest.tables]

    sound, rng, refused = read(SAMPLE), random.Random(1), 0
    for _ in range(300):
        content = bytearray(SAMPLE.read_bytes())
        content[rng.randrange(len(content))] ^= 1 << rng.randrange(8)
        (tmp_path / "flipped").write_bytes(content)
        try:
            assert read(tmp_path / "flipped") == sound
        except InvalidInputError:
            refused += 1
    assert refused > 200


@pytest.mark.parametrize("has_url", [False, True])
def test_a_backup_of_nothing_is_refused_and_spares_the_last(has_url, empty_database_url, tmp_path):
    (file := tmp_path / "backup").write_text("the last one")
    url, folder = empty_database_url if has_url else None, f"--data-dir={tmp_path / 'typo'}"
    assert "exists already" in refusal("backup", file, folder, url=url)
    assert "no data" in refusal("backup", file, folder, "--force", url=url)
    assert (list(tmp_path.iterdir()), file.read_text()) == ([file], "the last one")


def test_a_folder_keeps_its_newest_backups_and_loses_none_to_a_failed_one(
    database_url, empty_database_url, tmp_path
):
    old = [tmp_path / f"rufbus-{year}-01-01T033000Z.zip" for year in (2001, 2002, 2998, 2999)]
    by_hand = tmp_path / "rufbus-before-upgrade.zip"
    for file in (*old, by_hand):
        file.touch()
    assert "add --keep" in refusal("backup", tmp_path, url=database_url)
    assert "not a folder" in refusal("backup", by_hand, "--keep=1", url=database_url)
    assert "no data" in refusal("backup", tmp_path, "--keep=1", url=empty_database_url)
    assert set(tmp_path.iterdir()) == {*old, by_hand}
    assert rufbus("backup", tmp_path, "--keep=2", url=database_url).exit_code == 0
    (new,) = set(tmp_path.iterdir()) - {*old, by_hand}
    assert set(tmp_path.iterdir()) == {new, old[-1], by_hand}
    assert rufbus("restore", new, url=empty_database_url).exit_code == 0
