"""Runs the shell blocks of the README and the guides against one real demo service.

A block that cannot run here stands below a line `<!-- not run: the reason -->`.
"""

import os
import subprocess
from pathlib import Path

from tests.support.manual import GUIDES, README, name_of, shell_blocks
from tests.support.processes import RUFBUS, clean_environment, eventually, serving

DOCUMENTED_URL = "http://127.0.0.1:8000"


def run_blocks(page, served, home):
    """Runs a page's blocks in one shell and an empty folder, and returns what they print."""
    script = "".join(block.text for block in shell_blocks(page) if block.is_run)
    environment = clean_environment(
        PATH=f"{Path(RUFBUS).parent}{os.pathsep}{os.environ['PATH']}",
        XDG_DATA_HOME=str(home),  # makes the service's data folder the default one
        RUFBUS_URL=served.url,  # the install guide sets these two in blocks that need root
        RUFBUS_OPERATOR_TOKEN=served.token,
        no_proxy="127.0.0.1",
    )
    folder = home / page.stem
    folder.mkdir()
    command = ["bash", "-e", "-o", "pipefail", "-c", script.replace(DOCUMENTED_URL, served.url)]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, f"{name_of(page)}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def test_the_commands_work_as_written(tmp_path):
    with (
        serving(tmp_path / "rufbus", "--demo", RUFBUS_IMPROVE_SECONDS="0") as served,
        served.client() as operator,
    ):
        assert '"status":"accepted"' in run_blocks(README, served, tmp_path)
        for guide in GUIDES:
            run_blocks(guide, served, tmp_path)

        def imported():
            bookings = operator.get("/v1/networks/mine/bookings").json()["bookings"]
            return [booking["status"] for booking in bookings]

        eventually(lambda: "pending" not in imported())
        assert imported() == ["accepted", "accepted"]
