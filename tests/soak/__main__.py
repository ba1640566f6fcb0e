"""`make soak`. It exits with 1 if the audit finds harm, or if the control finds none."""

import shutil
import signal
import sys
import tempfile
import time
from pathlib import Path

import click

from tests.soak.figures import tally, tell_findings, tell_traffic
from tests.soak.run import draw_faults, soaking
from workers.kernels import compile_kernels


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

        audit = soak.endure(operations, kinds, tell)
        click.echo(f"{len(kinds)} faults: {tally(kinds)}")
        tell_traffic(soak, audit, time.monotonic() - started)
        tell_findings("Audit", audit)
        control = soak.control(audit)
        tell_findings("Control, with the version check off", control)
    if audit.findings or "stale plan committed" not in control.findings:
        sys.exit(1)
    if not keep:
        shutil.rmtree(folder)


main()
