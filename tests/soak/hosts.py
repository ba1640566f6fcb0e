"""`make soak-hosts`: the service on several hosts, of which some are cut off under traffic.

It needs root and iproute2, and exits with 1 if the audit finds harm.
"""

import os
import random
import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

import click
import httpx

from tests.soak.figures import tell_findings, tell_traffic
from tests.soak.namespaces import joined_hosts
from tests.soak.run import soaking
from tests.soak.traffic import BASE
from tests.support.processes import eventually
from workers.kernels import compile_kernels

CALM_SECONDS, CUT_SECONDS = 5, 12
MAX_REFUSAL_SECONDS = 8
EXPECTED_OPERATIONS = 2000


def cut_worker(soak, hosts):
    """It is cut off inside its commit, with the day's rows locked."""
    with soak.faults.frozen("freeze_in_commit") as booking:
        host = hosts.of_process(soak.faults.victim)
        hosts.cut(host)
    started = time.monotonic()
    soak.traffic.settled(booking)
    seconds = time.monotonic() - started
    click.echo(f"{host} cut off for {CUT_SECONDS} s: its booking was decided after {seconds:.1f} s")
    time.sleep(max(0, CUT_SECONDS - seconds))
    hosts.let_back(host)
    return host


def cut_postgres(soak, hosts):
    """Returns the calls that were not refused in time."""
    hosts.cut("postgres")
    end, answers = time.monotonic() + CUT_SECONDS, []
    headers = {"Authorization": f"Bearer {soak.cluster.token}"}
    with httpx.Client(headers=headers, timeout=CUT_SECONDS, trust_env=False) as client:
        while (started := time.monotonic()) < end:
            status = client.get(f"{soak.cluster.urls[len(answers) % 2]}{BASE}/bookings").status_code
            answers.append((status, time.monotonic() - started))
            time.sleep(0.2)
    hosts.let_back("postgres")
    times = sorted(seconds for _, seconds in answers)
    click.echo(
        f"postgres cut off for {CUT_SECONDS} s: {sum(s == 503 for s, _ in answers)} of"
        f" {len(answers)} calls got 503, in {times[len(times) // 2]:.2f} s at the median"
        f" and {times[-1]:.1f} s at most"
    )
    click.echo(f"postgres let back: a new booking was decided after {time_booking(soak):.1f} s")
    return [one for one in answers if one[0] != 503 or one[1] > MAX_REFUSAL_SECONDS]


def time_booking(soak):
    started = time.monotonic()
    soak.traffic.settled(soak.traffic.book(random.Random(0), f"timed-{started}")["id"])
    return time.monotonic() - started


def endure(soak, hosts):
    started = time.monotonic()
    with soak.traffic.flowing():
        time.sleep(CALM_SECONDS)
        worker = cut_worker(soak, hosts)
        time.sleep(CALM_SECONDS)
        unrefused = cut_postgres(soak, hosts)
        time.sleep(CALM_SECONDS)
    eventually(soak.is_at_rest)
    other = "worker2" if worker == "worker1" else "worker1"
    hosts.cut(other)
    click.echo(f"{worker}, back and alone, decided a booking after {time_booking(soak):.1f} s")
    hosts.let_back(other)
    audit = soak.judge()
    if unrefused:
        audit.findings["no 503 in time"] = unrefused
    tell_traffic(soak, audit, time.monotonic() - started)
    tell_findings("Audit", audit)
    return audit


def _out_of_time(*_):
    raise click.ClickException("the run did not end within its --limit")


@click.command(context_settings={"show_default": True})
@click.option("--seed", type=int, default=1)
@click.option("--limit", type=click.IntRange(1), default=120, help="Fail after these seconds.")
def main(seed, limit):
    if os.geteuid() != 0 or not shutil.which("ip"):
        raise click.ClickException("network namespaces need root and iproute2")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    compile_kernels()
    signal.signal(signal.SIGALRM, _out_of_time)
    signal.alarm(limit)
    folder = Path(tempfile.mkdtemp(prefix="soak-"))
    click.echo(f"The logs and the database are in {folder}", err=True)
    with joined_hosts() as hosts, soaking(folder, seed, EXPECTED_OPERATIONS, hosts) as soak:
        try:
            audit = endure(soak, hosts)
        finally:
            signal.alarm(0)  # it must not cut the removal of the namespaces short
    if audit.findings:
        sys.exit(1)
    shutil.rmtree(folder)


main()
