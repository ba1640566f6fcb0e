"""Checks this machine's disk and clock."""

import shutil
import subprocess
from datetime import timedelta
from pathlib import Path

import sqlalchemy as sa

from app.services.admin.doctor.findings import Finding, Level, in_words
from app.services.core.context import system_time

LOW_BYTES, FULL_BYTES = 2e9, 5e8
CLOCK_OFF, CLOCK_WRONG = timedelta(seconds=2), timedelta(seconds=30)


def check_disk(folder: Path, *, holds_database: bool) -> Finding:
    existing = next(part for part in (folder, *folder.absolute().parents) if part.exists())
    free = shutil.disk_usage(existing).free
    text = f"{free / 1e9:,.1f} GB are free in {existing}."
    if not holds_database:
        text += " The disk of your own Postgres is not checked."
    if free >= LOW_BYTES:
        return Finding(Level.OK, "disk", text)
    advice = "Move old backups and logs away, or enlarge the disk. A full one stops all booking."
    return Finding(Level.FAILED if free < FULL_BYTES else Level.WARNING, "disk", text, advice)


def check_clock(engine: sa.Engine | None) -> Finding:
    """Compare the clock with that of the database, if there is one, and ask systemd about it."""
    advice = "Switch on time synchronisation on each machine: `timedatectl set-ntp true`."
    if engine and (offset := _offset(engine)) > CLOCK_OFF:
        text = f"This machine's clock and the database's are {in_words(offset)} apart."
        level = Level.FAILED if offset > CLOCK_WRONG else Level.WARNING
        return Finding(level, "clock", text, advice)
    text = f"It is {system_time():%Y-%m-%d %H:%M:%S} UTC"
    match _ntp_state():
        case "yes":
            return Finding(Level.OK, "clock", f"{text}, set by a time server.")
        case "no":
            return Finding(Level.WARNING, "clock", f"{text}, and no time server sets it.", advice)
    return Finding(Level.OK, "clock", f"{text}. Whether a time server sets it is not known.")


def _offset(engine: sa.Engine) -> timedelta:
    with engine.connect() as connection:
        before = system_time()
        theirs = connection.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
        offset: timedelta = max(before - theirs, theirs - system_time())
    return offset


def _ntp_state() -> str:
    command = ["timedatectl", "show", "--property=NTPSynchronized", "--value"]
    try:
        result = subprocess.run(command, capture_output=True, text=True, timeout=5, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return result.stdout.strip()
