"""The files of deploy/, as far as they can be tried without root and a running systemd."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from app.cli.main import main
from app.settings import Settings

DEPLOY = Path(__file__).parents[2] / "deploy"
UNITS = sorted(DEPLOY.glob("rufbus*.service")) + sorted(DEPLOY.glob("*.timer"))


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze on PATH")
def test_systemd_has_no_remark_on_the_units(tmp_path):
    for unit in UNITS:
        text = unit.read_text().replace("/usr/local/bin/rufbus", str(DEPLOY / "rufbus"))
        (tmp_path / unit.name).write_text(text)
    command = ["systemd-analyze", "verify", *tmp_path.iterdir()]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    remarks = [line for line in result.stderr.splitlines() if "rufbus" in line]
    assert (result.returncode, remarks) == (0, [])


def test_the_units_give_commands_and_options_that_exist():
    lines = [line for unit in UNITS for line in unit.read_text().splitlines()]
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("ExecStart=")]
    assert [name for name, *_ in commands] == ["backup", "serve"]
    for name, *arguments in commands:
        main.get_command(None, name).make_context(name, arguments)


def through_wrapper(folder, settings):
    """Runs the wrapper as if we were the service's user, around a program that shows its world."""
    (folder / "settings").write_bytes(settings.encode())
    script = (DEPLOY / "rufbus").read_text().replace("$(id -un)", "rufbus")
    script = script.replace("/opt/rufbus/bin/rufbus", "env")
    script = script.replace("/etc/rufbus/rufbus.env", "settings")
    options = {"cwd": folder, "env": {"PATH": os.defpath}, "capture_output": True, "text": True}
    result = subprocess.run(["sh", "-c", script], check=False, **options)
    return dict(line.split("=", 1) for line in result.stdout.splitlines()), result.stderr


def test_every_example_in_the_settings_file_is_a_valid_setting(tmp_path):
    text = (DEPLOY / "rufbus.env").read_text().replace("#RUFBUS_", "RUFBUS_")
    variables, _ = through_wrapper(tmp_path, text)
    given = {k[7:].lower(): v for k, v in variables.items() if k.startswith("RUFBUS_")}
    assert len(given) == text.count("\nRUFBUS_")
    assert Settings(**given).mail_from == "Talbus <bus@example.org>"


def test_a_setting_is_taken_as_it_is_written(tmp_path):
    text = "  # a=b\r\n\r\nA=$(false) & `x` \\ #=\r\nB=\"in quotes\"\nC='too'\nD=no end of line"
    variables, _ = through_wrapper(tmp_path, text)
    expected = ["$(false) & `x` \\ #=", "in quotes", "too", "no end of line"]
    assert [variables[name] for name in "ABCD"] == expected


@pytest.mark.parametrize("line", ["A = secret", "export A=secret", "secret", "=secret"])
def test_a_broken_line_is_named_and_not_quoted(line, tmp_path):
    refusal = "Error: settings, line 2: must look like NAME=value\n"
    assert through_wrapper(tmp_path, f"# first\n{line}\n") == ({}, refusal)
