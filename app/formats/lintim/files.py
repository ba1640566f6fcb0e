"""The files of a LinTim data set: columns by position, with semicolons and `#` for comments."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from app.domain.errors import InvalidInputError
from app.formats.file.text import MAX_FILE_BYTES, decode, read_file, without_nul
from app.formats.file.zips import open_zip
from app.formats.gtfs import cells
from app.formats.gtfs.archive import MAX_FILES, MAX_UNPACKED_BYTES
from app.formats.table.tables import Row

CONFIG = "basis/Config.cnf"
EDGES = "basis/Edge.giv"
EVENTS = "delay-management/Events-expanded.giv"
ACTIVITIES = "delay-management/Activities-expanded.giv"
TRIPS = "delay-management/Trips.giv"
STOPS = "basis/Stop.giv"

COLUMNS = {
    CONFIG: "setting-name setting-value",
    STOPS: "stop-id short-name long-name x-coordinate y-coordinate",
    EDGES: "edge-id left-stop-id right-stop-id length lower-bound upper-bound",
    EVENTS: "event-id periodic-id type time passengers stop-id",
    ACTIVITIES: "activity-id periodic-id type tail-event-id head-event-id lower-bound upper-bound "
    "passengers",
    TRIPS: "start-ID periodic-start-ID start-station start-time end-ID periodic-end-ID end-station "
    "end-time line",
}
_BY_NAME = {PurePosixPath(name).name.lower(): name for name in COLUMNS}
_MARKS = {PurePosixPath(name).name.lower() for name in (EVENTS, ACTIVITIES, TRIPS)}


@dataclass(frozen=True)
class LinTimFiles:
    source: str
    contents: Mapping[str, bytes]

    def rows(self, name: str) -> Iterator[Row]:
        if name not in self.contents:
            raise InvalidInputError(
                self.source, f"is not a whole LinTim data set: {name} is missing"
            )
        where, columns = f"{self.source}, {name}", COLUMNS[name].split()
        text = decode(self.contents[name], where)
        separator = max(";\t,", key=text.count)
        for number, line in enumerate(without_nul(re.split(r"\r\n|\r|\n", text), where), 1):
            try:
                parts = next(csv.reader([line.partition("#")[0]], delimiter=separator))
            except csv.Error as error:
                raise InvalidInputError(f"{where}, row {number}", str(error)) from error
            values = [part.strip().strip('"').strip() for part in parts]
            if not any(values) or values[0].lower() == columns[0].lower():
                continue
            row = Row(where, number, dict(zip(columns, values, strict=False)))
            if name != CONFIG and (len(values) < len(columns) or any(values[len(columns) :])):
                raise row.error(f"has {len(values)} columns, not these: {'; '.join(columns)}")
            yield row


def number_in(row: Row, column: str, most: float = 1e8) -> float:
    value = cells.number(text := row.cells.get(column, ""))
    if value is None or not 0 <= value <= most:
        raise row.error(f"{column}: {text!r} is not a number from 0 to {most:,.0f}")
    return value


def whole_in(row: Row, column: str, most: float = 1e8) -> int:
    if not (value := number_in(row, column, most)).is_integer():
        raise row.error(f"{column}: {row.cells[column]!r} is not a whole number")
    return int(value)


def find_lintim(data: Path | bytes, source: str) -> LinTimFiles | None:
    """The data set in a folder or a zip, or None if that holds something else."""
    if isinstance(data, Path):
        paths = [path for depth in ("*", "*/*") for path in sorted(data.glob(depth))]
        chosen = _choose((path.as_posix() for path in paths), source)
        contents = {name: read_file(Path(path)) for name, path in chosen.items()}
    else:
        archive = open_zip(data, source, MAX_UNPACKED_BYTES, MAX_FILES)
        chosen = _choose(archive.namelist(), source)
        contents = {name: _unpack(archive, member, source) for name, member in chosen.items()}
    return LinTimFiles(source, contents) if contents else None


def _choose(paths: Iterable[str], source: str) -> dict[str, str]:
    names = {path: PurePosixPath(path.replace("\\", "/")).name.lower() for path in paths}
    if _MARKS.isdisjoint(names.values()):
        return {}
    chosen: dict[str, str] = {}
    for path, name in names.items():
        if name in _BY_NAME and (other := chosen.setdefault(_BY_NAME[name], path)) != path:
            raise InvalidInputError(source, f"holds both {other} and {path}; keep one")
    return chosen


def _unpack(archive: zipfile.ZipFile, member: str, source: str) -> bytes:
    where = f"{source}, {member}"
    if archive.getinfo(member).file_size > MAX_FILE_BYTES:
        raise InvalidInputError(where, f"is larger than {MAX_FILE_BYTES // 2**20} MiB")
    try:
        return archive.read(member)
    except (EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InvalidInputError(where, f"cannot be read: {error}") from error


def table_bytes(columns: str, rows: Iterable[Sequence[object]]) -> bytes:
    lines = ["# " + "; ".join(columns.split()), *("; ".join(map(str, row)) for row in rows)]
    return "".join(f"{line}\n" for line in lines).encode()


def zip_bytes(contents: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
