import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

import click
import psycopg
import sqlalchemy as sa
from kombu.exceptions import KombuError
from redis import RedisError

from app.cli.service import data_dir_option, settings_of_running
from app.domain.errors import InvalidInputError, RufbusError
from app.embedded.postgres import CLUSTER
from app.embedded.servers import database_of
from app.formats.message.addresses import mail_address
from app.services.admin.doctor import database, machine, mail, processes
from app.services.admin.doctor.findings import Finding, Level
from app.services.admin.doctor.settings import check_names
from app.services.core.context import Context
from app.settings import Settings, read_settings
from workers.broker import QUEUES, CeleryQueue, create_celery

COLOURS = {Level.OK: "green", Level.WARNING: "yellow", Level.FAILED: "red"}
START = "Start the service, or `rufbus serve`. If it stops again, its log says why."


@click.command("doctor")
@data_dir_option
@click.option("--mail-to", metavar="ADDRESS", help="Send a test mail. Otherwise none is sent.")
@click.option(
    "--wait", type=click.IntRange(1, 600), default=15, help="Seconds for the workers to answer."
)
def command(data_dir: Path, mail_to: str | None, wait: int) -> None:
    """Check the installation, and say what to do. It exits with 1 if a check fails."""
    try:
        recipient = mail_to and mail_address(mail_to)
    except ValueError as error:
        raise InvalidInputError("--mail-to", str(error)) from error
    levels = []
    for level, check, text, advice in _examine(data_dir, recipient, wait):
        levels.append(level)
        click.echo(f"{click.style(f'{level:8}', fg=COLOURS[level])} {check:10} {text}")
        if advice:
            click.echo(f"{'':19} {advice}")
    click.echo(f"Failed: {levels.count(Level.FAILED)}. Warnings: {levels.count(Level.WARNING)}.")
    if Level.FAILED in levels:
        sys.exit(1)


def _examine(data_dir: Path, recipient: str | None, wait: int) -> Iterator[Finding]:
    settings, is_embedded = settings_of_running(data_dir), not read_settings().database_url
    yield from check_names(os.environ)
    if not settings.database_url and (obstacle := _why_unreadable(data_dir)):
        yield obstacle
        return
    if not settings.database_url:
        yield Finding(Level.FAILED, "service", f"Rufbus is not running in {data_dir}.", START)
    clock = None
    with ExitStack() as stack:
        try:
            engine = stack.enter_context(database_of(data_dir, settings, to_read=True))
            yield (finding := database.check_database(engine))
            clock = machine.check_clock(engine)
            if finding.level is not Level.FAILED:
                yield from database.check_pooler(engine)
                if settings.database_url:
                    yield from _check_processes(engine, settings, wait)
                yield database.check_backup(engine)
                yield from mail.check_stuck_messages(engine)
        except (sa.exc.SQLAlchemyError, psycopg.Error, RufbusError) as error:
            yield _unusable(error, data_dir, is_embedded)
    yield mail.check_mail(settings, recipient)
    yield machine.check_disk(data_dir, holds_database=is_embedded)
    yield clock or machine.check_clock(None)


def _why_unreadable(data_dir: Path) -> Finding | None:
    """Another user must not start a folder's Postgres: root would take its files over."""
    with suppress(OSError):
        is_own = data_dir.stat().st_uid == os.geteuid()
        may_hold_data = not os.access(data_dir, os.X_OK) or (data_dir / CLUSTER).exists()
        if data_dir.is_dir() and may_hold_data:
            text = f"{data_dir} belongs to another user."
            advice = "Run this command as that user."
            return None if is_own else Finding(Level.FAILED, "service", text, advice)
    advice = "Name the service's folder with --data-dir, or set RUFBUS_DATABASE_URL."
    return Finding(Level.FAILED, "service", f"{data_dir} holds no data of Rufbus.", advice)


def _unusable(error: Exception, data_dir: Path, is_embedded: bool) -> Finding:
    cause = str(getattr(error, "orig", error)).partition("\n")[0]
    advice = "Start Postgres, and check RUFBUS_DATABASE_URL and the network between the two."
    if is_embedded:
        advice = f"Restart the service. If that does not help, read {data_dir / 'postgres.log'}."
    text = f"It cannot be used, so workers and backup are not checked: {cause}"
    return Finding(Level.FAILED, "database", text, advice)


def _check_processes(engine: sa.Engine, settings: Settings, wait: int) -> Iterator[Finding]:
    if not settings.redis_url:
        advice = "Set RUFBUS_REDIS_URL as the workers have it, or start `rufbus serve`."
        yield Finding(Level.FAILED, "broker", "No broker is known.", advice)
        return
    celery = create_celery(settings)

    def call(queue: str) -> None:
        with suppress(KombuError, RedisError, OSError):  # its worker is then reported as silent
            celery.send_task("answer_roll_call", [queue], queue=queue)

    context = Context(engine, CeleryQueue(celery), settings)
    yield (broker := processes.check_broker(context))
    if broker.level is Level.OK:
        yield from processes.check_workers(context, QUEUES, call, wait)
