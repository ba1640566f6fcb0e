"""Reads the bytes of a text file, whatever saved them."""

import codecs
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import IO, Any

from app.domain.errors import InvalidInputError
from app.formats.file.code_pages import guess_code_page

MAX_FILE_BYTES = 64 * 2**20
MAX_LINE_LENGTH = 2**20
MAX_NESTING = 32
TOO_DEEP = f"is nested more than {MAX_NESTING} levels deep"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNMARKED = ((rb"([^\0]\0){2}", "utf-16-le"), (rb"(\0[^\0]){2}", "utf-16-be"))
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_STRAY = re.compile(r"[\udc80-\udcff]")
_PADDING = "\ufeff\x1a\0"  # byte-order marks, and the end-of-file marks of old programs


def read_file(path: Path, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if path.stat().st_size > most_bytes else file.read(most_bytes + 1)
            too_large = max(len(data), path.stat().st_size) > most_bytes
    except OSError as error:
        raise InvalidInputError(str(path), f"cannot be read: {error.strerror}") from error
    if too_large:
        raise InvalidInputError(str(path), f"is larger than {most_bytes // 2**20} MiB")
    return data


def decode(
    data: bytes, source: str, encoding: str | None = None, notes: list[str] | None = None
) -> str:
    """`notes` learns of a code page that had to be guessed."""
    guessed: list[str] = []

    def code_page() -> str:
        if not guessed:
            guessed.append(encoding or guess_code_page(data))
        return guessed[0]

    text = "".join(decode_lines(io.BytesIO(data), source, code_page, len(data) + 1))
    if guessed and not encoding and notes is not None:
        notes.append(f"The file is not UTF-8 and was read as {guessed[0]}.")
    return text


def decode_lines(
    file: IO[bytes], source: str, code_page: Callable[[], str], longest: int = MAX_LINE_LENGTH
) -> Iterator[str]:
    """Each line is UTF-8 if it can be, as files pasted together mix it with a code page."""
    wide = _wide_encoding(file.read(4))
    file.seek(0)
    text = io.TextIOWrapper(file, wide or "latin-1", newline="")
    number = 0
    try:
        for number, line in enumerate(iter(partial(text.readline, longest), ""), 1):
            if len(line) == longest:
                where = f"{source}, row {number}"
                raise InvalidInputError(where, f"is longer than {longest:,} characters")
            if not (wide or line.isascii()):
                line = _decode_line(line.encode("latin-1"), code_page)
            yield line.strip(_PADDING)
    except UnicodeError as error:
        cause = f"is not text in {wide or code_page()}; save the file as UTF-8"
        raise InvalidInputError(f"{source}, row {number + bool(wide)}", cause) from error


def _wide_encoding(head: bytes) -> str | None:
    marked = (name for mark, name in _MARKS if head.startswith(mark))
    unmarked = (name for pattern, name in _UNMARKED if re.match(pattern, head))
    return next(marked, None) or next(unmarked, None)


def _decode_line(line: bytes, code_page: Callable[[], str]) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        line = line.removeprefix(codecs.BOM_UTF8)
    text = line.decode(errors="surrogateescape")
    if 2 * len(_STRAY.findall(text)) >= sum(not letter.isascii() for letter in text):
        return line.decode(code_page(), errors="replace")
    return _STRAY.sub(  # UTF-8 with a stray byte
        lambda byte: byte[0].encode(errors="surrogateescape").decode(code_page(), "replace"), text
    )


def without_nul(lines: Iterable[str], source: str) -> Iterator[str]:
    """For files whose ids are kept as they are: Postgres cannot store that character."""
    for number, line in enumerate(lines, 1):
        if "\0" in line:
            raise InvalidInputError(f"{source}, row {number}", "holds a NUL character")
        yield line


def require_encoding(name: str | None) -> None:
    try:
        b"\x00\x00\x00\x00".decode(name or "utf-8", errors="replace")
    except (LookupError, ValueError) as error:
        raise InvalidInputError("encoding", f"{name!r} is not an encoding like cp1252") from error


def is_too_deep(json_text: bytes) -> bool:
    """Told without parsing. Brackets inside strings do not count."""
    if json_text.count(b"[") + json_text.count(b"{") <= MAX_NESTING:
        return False
    unescaped = json_text.replace(b"\\\\", b"").replace(b'\\"', b"")
    brackets = b"".join(unescaped.translate(None, _NOT_STRUCTURE).split(b'"')[::2])
    depths = accumulate(1 if bracket in b"[{" else -1 for bracket in brackets)
    return any(depth > MAX_NESTING for depth in depths)


def parse_json(data: bytes, source: str) -> Any:
    text = decode(data, source)
    if not text.strip():
        raise InvalidInputError(source, "is empty")
    if data.startswith(b"PK\x03\x04"):
        raise InvalidInputError(source, "is a zip, not JSON; `rufbus import-gtfs` reads a feed")
    if is_too_deep(text.encode(errors="replace")):
        raise InvalidInputError(source, TOO_DEEP)
    try:
        return json.loads(text, object_pairs_hook=partial(_without_repeats, source))
    except json.JSONDecodeError as error:
        where = f"{source}, row {error.lineno}, column {error.colno}"
        raise InvalidInputError(where, f"is not valid JSON: {_json_fault(error)}") from error
    except ValueError as error:
        raise InvalidInputError(source, "has too long a number") from error


def _without_repeats(source: str, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON lets the last of two equal keys win, which would lose the first without a word."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields and fields[key] != value:
            raise InvalidInputError(source, f"the field {key!r} appears twice in one object")
        fields[key] = value
    return fields


def _json_fault(error: json.JSONDecodeError) -> str:
    before, found = error.doc[: error.pos].rstrip()[-1:], error.doc[error.pos : error.pos + 1]
    if before == "," and found in ("]", "}"):
        return "remove the comma after the last entry"
    if found in ("/", "#"):
        return "it cannot hold comments"
    if found and found in "'“”„‘’":
        return 'write text in straight double quotes (")'
    return error.msg if found else "it ends too early"
