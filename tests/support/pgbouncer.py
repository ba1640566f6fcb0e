"""A real PgBouncer on loopback, in front of a test's database."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.support.processes import eventually, free_port

CONFIGURATION = """
[databases]
pooled = host={host} port={port} dbname={database} user={user}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {listen_port}
unix_socket_dir =
auth_type = any
pool_mode = {mode}
server_round_robin = 1
"""


@contextmanager
def pooler(database_url, mode="transaction"):
    """Gives the URL through the pooler."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if program is None:
        give_up = pytest.fail if os.environ.get("REQUIRE_PGBOUNCER") else pytest.skip
        give_up("this test needs pgbouncer")
    url, port = sa.make_url(database_url), free_port()
    text = CONFIGURATION.format(
        **url.query, database=url.database, user=url.username, listen_port=port, mode=mode
    )
    with tempfile.NamedTemporaryFile("w") as file:
        Path(file.name).write_text(text)
        Path(file.name).chmod(0o644)
        user = ["--user=nobody"] if os.geteuid() == 0 else []  # whose Postgres it is
        process = subprocess.Popen([program, "--quiet", *user, file.name])
        try:
            eventually(lambda: _listens(port), 30)
            yield f"postgresql://{url.username}@127.0.0.1:{port}/pooled"
        finally:
            process.kill()
            process.wait()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
