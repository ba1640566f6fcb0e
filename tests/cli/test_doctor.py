import os
import shutil
from datetime import timedelta
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from app.cli.main import main
from app.embedded.servers import database_of
from app.services.admin.backups import back_up
from app.services.admin.doctor import database, machine, processes
from app.services.admin.doctor.findings import Level
from app.services.admin.health import forget_heartbeats
from app.services.admin.sweep import sweep
from app.services.core.context import system_time
from app.settings import Settings
from app.store.db.database import migrate
from tests.support.messaging import running_gateways
from tests.support.pgbouncer import pooler
from tests.support.processes import free_port


def doctor(folder, *options, **variables):
    """The exit code, and each line with single spaces."""
    result = CliRunner().invoke(main, ["doctor", f"--data-dir={folder}", *options], env=variables)
    assert result.exception is None or isinstance(result.exception, SystemExit), result.exception
    return result.exit_code, "\n".join(" ".join(x.split()) for x in result.output.splitlines())


def test_a_folder_without_data_is_left_alone(tmp_path):
    code, report = doctor(tmp_path / "none")
    assert code == 1 and "--data-dir" in report and not (tmp_path / "none").exists()


def test_a_misspelt_setting_is_named_without_its_value(tmp_path):
    slips = {"RUFBUS_LOG_DAY": "800", "RUFBUS_X": "secret", "rufbus_record_days": "500"}
    _, report = doctor(tmp_path, **slips)
    assert "RUFBUS_LOG_DAY is unknown and ignored.\nDid you mean RUFBUS_LOG_DAYS?" in report
    assert "RUFBUS_X is unknown and ignored.\nCorrect or remove it." in report
    assert report.count("warning settings") == 2 and "secret" not in report


def test_another_user_is_advised_only_for_a_folder_with_data(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    assert "holds no data of Rufbus" in doctor(tmp_path)[1]
    (tmp_path / "postgres").mkdir()
    assert "belongs to another user" in doctor(tmp_path)[1]


def test_a_stopped_folder_is_examined(tmp_path):
    with database_of(tmp_path, Settings(database_url=None), to_read=False) as engine:
        migrate(engine)
    code, report = doctor(tmp_path)
    assert code == 1 and "FAILED service Rufbus is not running" in report
    assert "ok database" in report and "warning backup" in report


def test_each_fault_of_separate_processes_is_named(
    servers, database_url, empty_database_url, tmp_path
):
    nowhere = f"127.0.0.1:{free_port()}"
    for url, redis, expected in [
        (f"postgresql://rufbus:secret@{nowhere}/x", None, "FAILED database It cannot be used"),
        (empty_database_url, None, "rufbus migrate"),
        (database_url, None, "Set RUFBUS_REDIS_URL"),
        (database_url, f"redis://{nowhere}", "FAILED broker"),
        (database_url, f"{servers.redis_url}?virtual_host=9", "rufbus worker --queue notify"),
    ]:
        code, report = doctor(tmp_path, "--wait=1", RUFBUS_DATABASE_URL=url, RUFBUS_REDIS_URL=redis)
        assert code == 1 and expected in report and "secret" not in report
        assert " disk " in report and " clock " in report


def test_a_worker_must_answer_anew_and_the_scheduler_is_told_apart(harness):
    def failures(*answering):
        def call(queue):
            if queue in answering:
                processes.answer_roll_call(harness.context, queue)

        found = processes.check_workers(harness.context, ["decide", "notify"], call, 0.3)
        return [finding.check for finding in found if finding.level is not Level.OK]

    assert failures("decide", "notify") == ["scheduler"]
    sweep(harness.context)
    assert failures("decide", "notify") == []
    assert failures("decide") == ["workers"]


def test_mail_is_sent_only_when_asked(database_url, tmp_path):
    with running_gateways() as gateways:
        variables = gateways.variables | {"RUFBUS_DATABASE_URL": database_url}
        assert "ok mail" in doctor(tmp_path, **variables)[1] and gateways.mails() == []
        assert "ok mail" in doctor(tmp_path, "--mail-to=it@example.org", **variables)[1]
        assert [mail["To"] for mail in gateways.mails()] == ["it@example.org"]
        assert "550" in doctor(tmp_path, "--mail-to=unknown@example.org", **variables)[1]
        assert doctor(tmp_path, "--mail-to=nobody", **variables)[0] == 2
    assert "FAILED mail" in doctor(tmp_path, **variables)[1]


@pytest.mark.parametrize("mode", ["transaction", "session"])
def test_only_a_pooler_that_drops_notifications_is_a_finding(database_url, tmp_path, mode):
    with pooler(database_url, mode) as url:
        report = doctor(tmp_path, RUFBUS_DATABASE_URL=url)[1]
    assert "FAILED database" not in report
    assert ("warning pooler" in report) == (mode == "transaction")


def test_a_backup_ages_across_restarts(harness, tmp_path):
    engine, levels = harness.context.engine, []
    back_up(engine, tmp_path / "backup")
    for days in (0, 2, 6):
        with engine.begin() as connection:
            connection.exec_driver_sql(f"UPDATE heartbeats SET at = at - interval '{days} days'")
        forget_heartbeats(harness.context)
        levels.append(database.check_backup(engine).level)
    assert levels == [Level.OK, Level.WARNING, Level.FAILED]


def test_a_wrong_clock_and_a_full_disk_fail(harness, monkeypatch, tmp_path):
    assert machine.check_clock(harness.context.engine).level is not Level.FAILED
    monkeypatch.setattr(machine, "system_time", lambda: system_time() - timedelta(minutes=5.5))
    assert "5 minutes apart" in machine.check_clock(harness.context.engine).text
    for free, level in [(1e10, Level.OK), (1e9, Level.WARNING), (1e8, Level.FAILED)]:
        monkeypatch.setattr(shutil, "disk_usage", lambda _, n=free: SimpleNamespace(free=n))
        assert machine.check_disk(tmp_path, holds_database=True).level is level
