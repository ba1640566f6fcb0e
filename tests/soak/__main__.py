"""`make soak`. It exits with 1 if the audit finds harm, or if the control finds none."""

import shutil
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import click

from tests.soak.run import draw_faults, soaking
from workers.kernels import compile_kernels


def tally(things):
    return ", ".join(f"{count} {name}" for name, count in Counter(things).most_common())


def tell_findings(title, audit):
    click.echo(f"{title}: {audit.plans_checked} committed plans checked")
    for kind, subjects in audit.findings.items():
        click.echo(f"  {kind}: {len(subjects)}, such as {subjects[0]}")
    if not audit.findings:
        click.echo("  nothing found")


@click.command(context_settings={"show_default": True})
@click.option("--operations", type=click.IntRange(1), default=10_000)
@click.option("--faults", type=click.IntRange(0), default=100)
@click.option("--seed", type=int, default=1)
@click.option("--keep", is_flag=True, help="Keep the logs and the database of a run that passes.")
def main(operations, faults, seed, keep):
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    compile_kernels()
    folder, kinds = Path(tempfile.mkdtemp(prefix="soak-")), draw_faults(faults, seed)
    click.echo(f"The logs and the database are in {folder}", err=True)
    with soaking(folder, seed, operations) as soak:
        started = time.monotonic()

        def tell(text):
            click.echo(f"{time.monotonic() - started:5.0f} s  {text}", err=True)

        audit, ledger = soak.endure(operations, kinds, tell), soak.ledger
        seconds = time.monotonic() - started
        click.echo(f"{len(ledger.done)} operations in {seconds:.0f} s: {tally(ledger.done)}")
        click.echo(f"{len(kinds)} faults: {tally(kinds)}")
        click.echo(f"{soak.repeats()} messages delivered twice")
        click.echo(f"{soak.messages.sent} mails and SMS sent, {soak.messages.received} received")
        click.echo(f"Calls made again: {tally(ledger.retries)}")
        click.echo(
            f"Bookings: {tally(row.reason or row.status for row in audit.bookings.values())}"
        )
        tell_findings("Audit", audit)
        control = soak.control(audit)
        tell_findings("Control, with the version check off", control)
    if audit.findings or "stale plan committed" not in control.findings:
        sys.exit(1)
    if not keep:
        shutil.rmtree(folder)


main()
