import pytest
from click.testing import CliRunner

from app.cli.main import main

WHOLE = "must be a whole number, without a unit, separators or quotes"


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [
        ("RUFBUS_LOG_DAYS", "1 Jahr", WHOLE),
        ("RUFBUS_LOG_DAYS", '"400"', WHOLE),
        ("RUFBUS_RECORD_DAYS", "3.660", WHOLE),
        ("RUFBUS_RECORD_DAYS", "-1", "must be at least 400, or 0 to keep everything"),
        ("RUFBUS_DECISION_SECONDS", "1,5", "must be a number like 1.5, without a unit or quotes"),
        ("RUFBUS_SECRET_KEY", "geheim", "must have at least 32 characters"),
    ],
)
def test_a_slip_in_a_setting_is_named_in_plain_words(tmp_path, variable, value, cause):
    result = CliRunner().invoke(main, ["doctor", f"--data-dir={tmp_path}"], env={variable: value})
    assert (result.exit_code, result.stderr) == (2, f"Error: {variable}: {cause}\n")
