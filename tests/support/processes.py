"""Runs `rufbus` as real processes, on loopback."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

RUFBUS = str(Path(sys.executable).with_name("rufbus"))


def clean_environment(**variables):
    return {k: v for k, v in os.environ.items() if not k.startswith("RUFBUS_")} | variables


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(condition, seconds=120):
    """The first true value of `condition`. The limit only ends a test that hangs."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


def is_ready(url):
    try:
        return httpx.get(f"{url}/readyz", trust_env=False).status_code == 200
    except httpx.TransportError:
        return False


@contextmanager
def running(*arguments, log, **variables):
    with log.open("w") as output:
        environment = clean_environment(**variables)
        process = subprocess.Popen(
            [RUFBUS, *arguments], stdout=output, stderr=output, env=environment
        )
    try:
        yield process
    finally:
        process.send_signal(signal.SIGINT)
        try:
            process.wait(60)
        finally:
            process.kill()


@dataclass
class Served:
    process: subprocess.Popen
    url: str
    token: str | None
    log: Path

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token or self.token}"}
        return httpx.Client(base_url=self.url, headers=headers, timeout=70, trust_env=False)


@contextmanager
def serving(data_dir, *options, **variables):
    """`rufbus serve`, once it is ready."""
    log = data_dir.with_suffix(".log")
    with running(
        "serve", f"--data-dir={data_dir}", "--port=0", *options, log=log, **variables
    ) as process:

        def announced():
            assert process.poll() is None, log.read_text()
            return re.search(r"ready at (\S+)", log.read_text())

        url = eventually(announced, seconds=600)[1]
        eventually(lambda: is_ready(url))
        token = re.search(r"Operator token: (rb_\S+)", log.read_text())
        yield Served(
            process, url, token[1] if token else variables.get("RUFBUS_OPERATOR_TOKEN"), log
        )
