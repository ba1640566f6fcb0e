"""`rufbus serve` while its children die, and after it has died itself."""

import json
import re
import shlex
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import httpx
import psutil

from tests.support.networks import cross_document
from tests.support.processes import RUFBUS, eventually, is_ready, serving

URL = "/v1/networks/cross"


def book(client, hour, seconds):
    day = datetime.now(UTC).date() + timedelta(2)
    ride = {"origin": "a", "destination": "d", "depart_after": f"{day}T{hour:02}:00"}
    return client.post(f"{URL}/bookings", json=ride, headers={"Prefer": f"wait={seconds}"})


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


def child(served, word):
    children = psutil.Process(served.process.pid).children()
    return next(one for one in children if is_alive(one) and word in " ".join(one.cmdline()))


def kill(process):
    family = [process, *process.children()]
    process.kill()
    eventually(lambda: not any(map(is_alive, family)))


@contextmanager
def unsupervised(served):
    """What is killed meanwhile stays dead."""
    served.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        served.process.send_signal(signal.SIGCONT)


def decided(answer):
    return answer.is_success and answer.json()["status"] != "pending" and answer.json()


def outlive_valkey_and_postgres(served, client, waiting):
    with unsupervised(served):
        kill(child(served, "valkey-server"))
        assert client.get("/readyz").status_code == 503
        stored = book(client, 8, seconds=0)
        assert (stored.status_code, stored.json()["status"]) == (202, "pending")
        url = f"/v1/bookings/{stored.json()['id']}"
        with client.stream("GET", f"{url}/events") as stream:
            events = (json.loads(line[5:]) for line in stream.iter_lines() if line[:5] == "data:")
            assert next(events)["status"] == "pending"
            patient = waiting.submit(book, client, 10, seconds=60)
            hasty = waiting.submit(book, client, 12, seconds=3)
            eventually(lambda: len(client.get(f"{URL}/bookings").json()["bookings"]) == 3)
            kill(child(served, "bin/postgres"))
            for refused in (book(client, 14, seconds=0), client.get(url), client.get("/readyz")):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
            assert (hasty.result().status_code, "token" in hasty.result().json()) == (202, True)
            served.process.send_signal(signal.SIGCONT)
            # A stream that reads again during the outage ends, and its caller asks anew.
            event = next(events, None) or eventually(lambda: decided(client.get(url)))
            assert event["status"] == "accepted"
    assert (patient.result().status_code, patient.result().json()["status"]) == (201, "accepted")


def book_as_printed(served):
    curl = shlex.split(eventually(lambda: re.search("curl (.*)\n", served.log.read_text()))[1])
    return httpx.post(curl[0], json=json.loads(curl[-1]), trust_env=False, timeout=30).json()


def test_the_demo_books_outlives_its_children_and_its_own_death_and_stops_cleanly(tmp_path):
    """One story, because each start takes long."""
    data = tmp_path / "data with spaces"
    with serving(data, "--demo") as first, first.client() as client:
        booking = book_as_printed(first)
        assert (booking["status"], len(booking["legs"])) == ("accepted", 2)
        rival = subprocess.run([RUFBUS, "serve", f"--data-dir={data}"], capture_output=True)
        assert (rival.returncode, b"in use" in rival.stderr) == (2, True)
        client.put(URL, json=cross_document()).raise_for_status()
        api = child(first, " api ")
        with ThreadPoolExecutor() as waiting:
            outlive_valkey_and_postgres(first, client, waiting)
        assert is_alive(api)
        dead = [*child(first, "=decide").children(), child(first, "=decide"), api]
        kill(dead[-2])
        kill(api)
        eventually(lambda: is_ready(first.url))
        assert book(client, 16, seconds=60).json()["status"] == "accepted"
        assert not any(process.is_running() for process in dead)  # a zombie counts as running
        orphans = psutil.Process(first.process.pid).children(recursive=True)
        first.process.kill()
    # A call may be logged after its answer, and that is not what Ctrl-C prints.
    with serving(data, RUFBUS_LOG_LEVEL="warning") as second, second.client(first.token) as client:
        assert not any(map(is_alive, orphans))
        assert second.token is None
        assert client.get(f"/v1/bookings/{booking['id']}").json()["status"] == "accepted"
        kept = client.get(f"{URL}/bookings").json()["bookings"]
        assert [one["status"] for one in kept] == ["accepted"] * 4
        family = psutil.Process(second.process.pid).children(recursive=True)
        before_ctrl_c = second.log.read_text()
    assert (second.process.returncode, second.log.read_text()) == (0, before_ctrl_c)
    assert not any(process.is_running() for process in family)
