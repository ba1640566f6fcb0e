"""The shipped Caddyfile in a real Caddy, on loopback and with a certificate of Caddy's own."""

import json
import os
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
import uvicorn

from app.api.main import create_app
from tests.support.full_database import BASE, ride
from tests.support.networks import cross_document
from tests.support.processes import eventually, free_port
from tests.support.service import OPERATOR_TOKEN

CADDYFILE = Path(__file__).parents[2] / "deploy" / "Caddyfile"
OPERATOR = {"Authorization": f"Bearer {OPERATOR_TOKEN}", "Prefer": "wait=0"}
ON_LOOPBACK_ONLY = """
{
    admin off
    default_bind 127.0.0.1
    auto_https disable_redirects
    local_certs
    skip_install_trust
"""


@pytest.fixture
def changed_settings():
    return {"public_plans_per_minute": 1}


@contextmanager
def serving_api(context):
    listener = socket.create_server(("127.0.0.1", 0))
    options = {"log_config": None, "proxy_headers": False, "timeout_graceful_shutdown": 1}
    server = uvicorn.Server(uvicorn.Config(create_app(context), **options))
    thread = threading.Thread(target=server.run, args=[[listener]])
    thread.start()
    try:
        eventually(lambda: server.started)
        yield listener.getsockname()[1]
    finally:
        server.should_exit = True
        thread.join()


@contextmanager
def running_caddy(folder, port, api_port):
    text = CADDYFILE.read_text()
    for shipped, here in {
        "\n{\n": ON_LOOPBACK_ONLY,
        "bus.example.org": f"127.0.0.1:{port}",
        "127.0.0.1:8000": f"127.0.0.1:{api_port}",
    }.items():
        assert text.count(shipped) == 1
        text = text.replace(shipped, here)
    (folder / "Caddyfile").write_text(text)
    environment = dict.fromkeys(["HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"], str(folder))
    with subprocess.Popen([shutil.which("caddy"), "run"], cwd=folder, env=environment) as caddy:
        try:
            yield caddy
        finally:
            caddy.kill()


@pytest.fixture
def caller(harness, tmp_path):
    """Makes a client that calls through the proxy from a given address of the loopback."""
    if not shutil.which("caddy"):
        give_up = pytest.fail if os.environ.get("REQUIRE_PROXY") else pytest.skip
        give_up("the proxy's tests need caddy on PATH")
    port, authority = free_port(), tmp_path / "caddy/pki/authorities/local/root.crt"

    def client(address="127.0.0.2"):
        trust = ssl.create_default_context(cafile=authority)
        transport = httpx.HTTPTransport(verify=trust, local_address=address)
        return httpx.Client(base_url=f"https://127.0.0.1:{port}", transport=transport, timeout=30)

    def answers():
        assert caddy.poll() is None, "Caddy refused its configuration"
        try:
            with client() as probe:
                return probe.get("/healthz").is_success
        except (OSError, httpx.TransportError):
            return False

    with serving_api(harness.context) as api_port, running_caddy(tmp_path, port, api_port) as caddy:
        eventually(answers)
        yield client


def test_each_event_arrives_while_its_stream_is_open(harness, caller):
    harness.load()
    path = f"/v1/bookings/{harness.submit('a', 'd', '08:00')}/events"
    with caller() as client, client.stream("GET", path, headers=OPERATOR) as stream:
        events = (json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:"))
        assert next(events)["status"] == "pending"
        harness.decide()
        assert next(events)["status"] == "accepted"
        assert "max-age" in stream.headers["Strict-Transport-Security"]


def test_a_large_upload_passes_whole(caller):
    # The blanks come first, so a body that was cut short would be no network.
    upload = b" " * 40 * 2**20 + json.dumps(cross_document()).encode()
    with caller() as client:
        assert client.put(BASE, content=upload, headers=OPERATOR).status_code == 201


def test_each_address_has_its_own_limit_and_cannot_claim_another(harness, caller):
    document = cross_document()
    harness.load(document | {"rules": document.get("rules", {}) | {"public_booking": True}})

    def book(address, headers=None):
        with caller(address) as client:
            headers = {"Prefer": "wait=0", **(headers or {})}
            answer = client.post(f"{BASE}/bookings", json=ride("a", "d", "08:00"), headers=headers)
        return answer.status_code

    assert [book("127.0.0.2"), book("127.0.0.2")] == [202, 429]
    for claim in ("127.0.0.3", "127.0.0.3, 127.0.0.1"):
        assert book("127.0.0.2", {"X-Forwarded-For": claim, "X-Real-IP": "127.0.0.3"}) == 429
    assert book("127.0.0.3") == 202
