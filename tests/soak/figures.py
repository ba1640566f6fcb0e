"""Prints what a soak did and found."""

from collections import Counter

import click


def tally(things):
    return ", ".join(f"{count} {name}" for name, count in Counter(things).most_common())


def tell_traffic(soak, audit, seconds):
    ledger = soak.ledger
    click.echo(f"{len(ledger.done)} operations in {seconds:.0f} s: {tally(ledger.done)}")
    click.echo(f"{soak.repeats()} messages delivered twice")
    click.echo(f"{soak.messages.sent} mails and SMS sent, {soak.messages.received} received")
    click.echo(f"Calls made again: {tally(ledger.retries)}")
    click.echo(f"Bookings: {tally(row.reason or row.status for row in audit.bookings.values())}")
    click.echo(f"Features: {tally(audit.features)}")


def tell_findings(title, audit):
    click.echo(f"{title}: {audit.plans_checked} committed plans checked")
    for kind, subjects in audit.findings.items():
        click.echo(f"  {kind}: {len(subjects)}, such as {subjects[0]}")
    if not audit.findings:
        click.echo("  nothing found")
