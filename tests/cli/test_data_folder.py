import json
import os

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.cli.output import require_writable
from app.cli.service import settings_of_running
from app.domain.errors import InvalidInputError
from app.embedded.folder import STATE_FILE, read_state
from app.embedded.servers import database_of
from app.settings import Settings
from tests.support.processes import free_port


def test_a_database_that_cannot_be_read_is_named_without_a_traceback(tmp_path):
    (tmp_path / "postgres").mkdir()
    arguments = ["backup", str(tmp_path / "backup.zip"), f"--data-dir={tmp_path}"]
    result = CliRunner().invoke(main, arguments, env={"RUFBUS_DATABASE_URL": None})
    assert result.exit_code == 2
    assert "PG_VERSION: cannot be read" in result.stderr


@pytest.mark.parametrize(
    "command",
    [
        ["token"],
        ["revisions", "demo"],
        ["import-bookings", "demo", "rides.csv"],
        ["size-fleet", "demo", "--date=2030-05-06"],
    ],
)
def test_a_command_says_that_the_service_is_away(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rides.csv").write_text("origin,destination,depart_after\na,b,2030-05-06T09:00\n")
    nowhere = f"127.0.0.1:{free_port()}"
    for url, cause in [
        (None, "typo: no running Rufbus is found here; start it"),
        (f"postgresql://rufbus:secret@{nowhere}/x", "cannot reach Postgres"),
    ]:
        variables = {"RUFBUS_DATABASE_URL": url, "RUFBUS_REDIS_URL": f"redis://{nowhere}"}
        result = CliRunner().invoke(main, [*command, "--data-dir=typo"], env=variables)
        assert result.exit_code == 2 and cause in result.stderr and "secret" not in result.stderr


def test_only_a_service_with_a_living_child_counts_as_running(tmp_path, monkeypatch):
    monkeypatch.delenv("RUFBUS_DATABASE_URL", raising=False)
    with database_of(tmp_path, Settings(), to_read=False):
        state = read_state(tmp_path)
        assert settings_of_running(tmp_path).database_url == state["urls"]["database_url"]
    state["clients"] = [[os.getpid(), -1, 15]]  # a stranger has the number of a child now
    (tmp_path / STATE_FILE).write_text(json.dumps(state))
    assert settings_of_running(tmp_path).database_url is None
    report = CliRunner().invoke(main, ["doctor", f"--data-dir={tmp_path}"]).output
    assert "Rufbus is not running" in report.splitlines()[0]


def test_a_file_that_cannot_be_written_comes_with_the_cause(tmp_path):
    for path, cause in [
        (tmp_path, "it is a folder"),
        (tmp_path / "typo" / "file", f"there is no folder {tmp_path / 'typo'}"),
        (tmp_path / ("x" * 300), "File name too long"),
    ]:
        with pytest.raises(InvalidInputError) as refusal:
            require_writable(path)
        assert refusal.value.cause == f"cannot be written: {cause}"
