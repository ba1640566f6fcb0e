"""Results go to standard output or a file, progress to standard error."""

import os
import time
from collections.abc import Iterable
from pathlib import Path

import click

from app.domain.errors import InvalidInputError

FILE = click.Path(path_type=Path)


def printable(text: object) -> str:
    """Replace control characters with spaces, so that a feed's names cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def require_writable(path: Path | None, sparing: Iterable[Path | None] = ()) -> None:
    """Check that a result can be written.

    Fail before the work, not after it. `sparing` are the command's other files.
    """
    if path is None:
        return
    if cause := _why_unwritable(path):
        raise InvalidInputError(str(path), f"cannot be written: {cause}")
    if any(other and other.resolve() == path.resolve() for other in sparing):
        raise InvalidInputError(str(path), "would overwrite another file of this command")


def _why_unwritable(path: Path) -> str | None:
    try:
        if path.is_dir():
            return "it is a folder"
        if not path.parent.is_dir():
            return f"there is no folder {path.parent}"
        is_allowed = os.access(path if path.exists() else path.parent, os.W_OK)
    except OSError as error:  # such as a folder that this user may not enter
        return error.strerror
    return None if is_allowed else "this user may not write there, or the disk is read-only"


def write_result(text: str, path: Path | None) -> None:
    if path is None:
        click.echo(text)
        return
    try:
        path.write_text(text + "\n", encoding="utf-8")
    except OSError as error:
        raise InvalidInputError(str(path), f"cannot be written: {error.strerror}") from error


class Ticker:
    """Reports progress at most once a second."""

    def __init__(self) -> None:
        self._started = time.monotonic()
        self._next = self._started

    def tell(self, text: str) -> None:
        if (now := time.monotonic()) >= self._next:
            self._next = now + 1
            click.echo(f"{now - self._started:5.0f} s  {text}", err=True)
