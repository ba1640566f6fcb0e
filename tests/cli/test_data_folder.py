from click.testing import CliRunner

from app.cli.main import main


def test_a_database_that_cannot_be_read_is_named_without_a_traceback(tmp_path):
    (tmp_path / "postgres").mkdir()
    arguments = ["backup", str(tmp_path / "backup.zip"), f"--data-dir={tmp_path}"]
    result = CliRunner().invoke(main, arguments, env={"RUFBUS_DATABASE_URL": None})
    assert result.exit_code == 2
    assert "PG_VERSION: cannot be read" in result.stderr
