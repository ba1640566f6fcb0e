"""The files of a feed, from a zip, a folder or bytes, as rows of text."""

import csv
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING

from app.domain.errors import InvalidInputError
from app.formats.file.code_pages import guess_code_page
from app.formats.file.text import decode_lines, read_file, require_encoding, without_nul
from app.formats.file.zips import open_zip

if TYPE_CHECKING:
    from _csv import Reader

MAX_FEED_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_FILES = 1000

Rows = Iterable[Mapping[str, object]]


@dataclass
class FeedFiles:
    """Files are streamed on each use, so a large feed is never in memory as text."""

    source: str
    openers: Mapping[str, Callable[[], IO[bytes]]]
    encoding: str | None = None
    guessed: dict[str, str] = field(default_factory=dict)  # the code page of files not in Unicode

    def __contains__(self, name: str) -> bool:
        return name in self.openers

    @property
    def names(self) -> list[str]:
        return list(self.openers)

    def read(self, name: str, most_bytes: int = MAX_UNPACKED_BYTES) -> bytes:
        with self._open(name) as file:
            data = b"".join(islice(iter(partial(file.read, 2**20), b""), most_bytes // 2**20 + 1))
        if len(data) > most_bytes:
            where = f"{self.source}, {name}"
            raise InvalidInputError(where, f"is larger than {most_bytes // 2**20} MiB")
        return data

    def rows(self, name: str) -> Iterator[dict[str, str]]:
        """Every column of every row, in the file's order. A missing file has no rows."""
        for _, row in self.numbered_rows(name):
            yield row

    def numbered_rows(self, name: str) -> Iterator[tuple[int, dict[str, str]]]:
        lines = self._lines(name)
        _, header = next(lines, (0, []))
        for number, cells in lines:
            yield number, dict(zip(header, map(str.strip, cells), strict=False))

    def columns(self, name: str, wanted: Sequence[str]) -> Iterator[tuple[int, tuple[str, ...]]]:
        """The quick way through a long file: numbered rows of two or more untrimmed cells."""
        lines = self._lines(name)
        _, header = next(lines, (0, []))
        pick = itemgetter(*(header.index(column) if column in header else -1 for column in wanted))
        for number, cells in lines:
            cells.append("")
            yield number, pick(cells)

    def header(self, name: str) -> list[str]:
        return next(self._lines(name), (0, []))[1]

    def _lines(self, name: str) -> Iterator[tuple[int, list[str]]]:
        """The header in lower case, then the filled rows, padded to its length."""
        if name not in self:
            return
        where = f"{self.source}, {name}"
        with self._open(name) as file:
            lines = decode_lines(file, where, partial(self._code_page, name))
            reader = _csv_reader(without_nul(lines, where))
            try:
                header = [cell.strip().lower() for cell in next(filter(any, reader), [])]
                yield reader.line_num, header
                for cells in filter(any, reader):
                    if len(cells) < len(header):
                        cells += [""] * (len(header) - len(cells))
                    yield reader.line_num, cells
            except csv.Error as error:
                cause = f"{error}; is a quotation mark left open?"
                raise InvalidInputError(f"{where}, row {reader.line_num}", cause) from error

    def _code_page(self, name: str) -> str:
        """One for the whole feed, so that an id reads the same in every file."""
        if self.encoding is None:
            samples = []
            for sampled in {name, "stops.txt", "routes.txt"} & set(self.openers):
                with self._open(sampled) as file:
                    samples.append(file.read(2**22).rpartition(b"\n")[0])
            self.encoding = guess_code_page(b"\n".join(samples))
        return self.guessed.setdefault(name, self.encoding)

    @contextmanager
    def _open(self, name: str) -> Iterator[IO[bytes]]:
        try:
            with self.openers[name]() as file:
                yield file
        except (OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
            raise InvalidInputError(f"{self.source}, {name}", f"cannot be read: {error}") from error


def _csv_reader(lines: Iterator[str]) -> "Reader":
    head = []
    for line in lines:
        head.append(line)
        if line.strip():
            break
    separator = max(",;\t", key="".join(head).count)
    if head and head[-1].strip("\r\n").lower() == f"sep={separator}":  # as Excel marks it
        head[-1] = "\n"
    return csv.reader(chain(head, lines), delimiter=separator, skipinitialspace=True)


def open_feed(feed: Path | bytes, source: str = "feed", encoding: str | None = None) -> FeedFiles:
    """`source` names a feed given as bytes in messages."""
    require_encoding(encoding)
    if isinstance(feed, bytes):
        return FeedFiles(source, _zip_files(feed, source), encoding)
    if feed.is_dir():
        return FeedFiles(str(feed), _folder_files(feed), encoding)
    return open_feed(read_file(feed, MAX_FEED_BYTES), str(feed), encoding)


def _zip_files(data: bytes, source: str) -> dict[str, Callable[[], IO[bytes]]]:
    if len(data) > MAX_FEED_BYTES:
        raise InvalidInputError(source, f"is larger than {MAX_FEED_BYTES // 2**20} MiB")
    archive = open_zip(data, source, MAX_UNPACKED_BYTES, MAX_FILES)
    members = {
        PurePosixPath(info.filename.replace("\\", "/")): info
        for info in archive.infolist()
        if not info.is_dir()
    }
    return {
        path.name.lower(): partial(archive.open, members[path])
        for path in _beside_stop_times(list(members), source)
    }


def _folder_files(folder: Path) -> dict[str, Callable[[], IO[bytes]]]:
    found = [path for path in chain(folder.glob("*"), folder.glob("*/*")) if path.is_file()]
    relative = [PurePosixPath(path.relative_to(folder).as_posix()) for path in found]
    paths = [folder / path for path in _beside_stop_times(relative, str(folder))]
    if sum(path.stat().st_size for path in paths) > MAX_UNPACKED_BYTES:
        raise InvalidInputError(str(folder), f"holds more than {MAX_UNPACKED_BYTES // 2**20} MiB")
    return {path.name.lower(): partial(_open_binary, path) for path in paths}


def _open_binary(path: Path) -> IO[bytes]:
    return path.open("rb")


def _beside_stop_times(paths: list[PurePosixPath], source: str) -> list[PurePosixPath]:
    """The feed is the topmost folder with a stop_times.txt."""
    folders = [path.parent for path in paths if path.name.lower() == "stop_times.txt"]
    if not folders:
        inner = [path.name for path in paths if path.suffix.lower() == ".zip"]
        hint = f"; unpack it and use {inner[0]}" if inner else ""
        raise InvalidInputError(source, f"is not a GTFS feed: it has no stop_times.txt{hint}")
    depth = min(len(folder.parts) for folder in folders)
    first, *others = (folder for folder in folders if len(folder.parts) == depth)
    if others:
        raise InvalidInputError(source, f"holds several feeds, in {first}/ and {others[0]}/")
    return [path for path in paths if path.parent == first and not path.name.startswith(".")]


def write_feed(files: Mapping[str, Rows], base: FeedFiles | None = None) -> bytes:
    """A zip of `files`, and of the other files of `base`. Equal input gives equal bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in dict.fromkeys([*(base.names if base else ()), *files]):
            if name in files:
                content = _table(files[name])
            elif base and name in base.guessed:  # ids must match those in the files written anew
                content = _table(base.rows(name))
            elif base:
                content = base.read(name)
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _table(rows: Rows) -> bytes:
    listed = list(rows)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(chain.from_iterable(listed))))
    writer.writeheader()
    writer.writerows(listed)
    return text.getvalue().encode()
