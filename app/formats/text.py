"""Reads the bytes of a text file, whatever saved them."""

import codecs
import io
import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any

from app.domain.errors import InvalidInputError

MOST_FILE_BYTES = 64 * 2**20
MOST_LINE_LENGTH = 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_file(path: Path, most_bytes: int = MOST_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InvalidInputError(str(path), f"cannot be read: {error.strerror}") from error
    if len(data) > most_bytes:
        raise InvalidInputError(str(path), f"is larger than {most_bytes // 2**20} MiB")
    return data


def decode(data: bytes, source: str) -> str:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or ["utf-8-sig", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InvalidInputError(source, "is not text in a known encoding; save it as UTF-8")


def parse_json(data: bytes, source: str) -> Any:
    try:
        return json.loads(decode(data, source))
    except json.JSONDecodeError as error:
        where = f"{source}, row {error.lineno}, column {error.colno}"
        raise InvalidInputError(where, f"is not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InvalidInputError(source, "is nested too deeply or has too long a number") from error


def decode_stream(
    file: IO[bytes], source: str, encoding: str | None, guessed: Callable[[str], None]
) -> Iterator[str]:
    """The lines of a file of any length. `guessed` hears of a code page that nothing declares."""
    head = file.read(4)
    file.seek(0)
    encoding = next((name for mark, name in _MARKS if head.startswith(mark)), encoding)
    if encoding is None and not _is_utf8(file):
        encoding = "cp1252"
        guessed(encoding)
    file.seek(0)
    text = io.TextIOWrapper(file, encoding or "utf-8-sig", errors="replace", newline="")
    for line in iter(partial(text.readline, MOST_LINE_LENGTH), ""):
        if len(line) == MOST_LINE_LENGTH:
            raise InvalidInputError(source, f"has a row of over {MOST_LINE_LENGTH} characters")
        yield line


def _is_utf8(file: IO[bytes]) -> bool:
    try:
        for _ in codecs.iterdecode(iter(partial(file.read, 2**20), b""), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True
