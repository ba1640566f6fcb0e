"""The backup file: a zip with a manifest, and each table in the text format of COPY."""

import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from app.domain.errors import InvalidInputError

MANIFEST = "manifest.json"
MAX_MANIFEST_BYTES = 2**20
CHUNK_BYTES = 2**20
# What zipfile raises depends on which byte is wrong.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, RuntimeError, ValueError)

SqlName = Annotated[str, Field(pattern=r"^[a-z0-9_]{1,63}$")]


class TableEntry(BaseModel):
    columns: list[SqlName]
    rows: int


class Manifest(BaseModel):
    format: Literal["rufbus-backup"] = "rufbus-backup"
    version: Literal[1] = 1
    made_at: datetime
    migration: SqlName
    tables: dict[SqlName, TableEntry]
    sequences: dict[SqlName, int]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


class BackupWriter:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive

    def add_table(self, name: str, rows: Iterable[bytes]) -> int:
        """Returns how many rows there were."""
        count = 0
        with self._archive.open(f"{name}.tsv", "w", force_zip64=True) as member:
            for row in rows:
                member.write(row)
                count += 1
        return count

    def add_manifest(self, manifest: Manifest) -> None:
        self._archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))


@contextmanager
def writing(path: Path) -> Iterator[BackupWriter]:
    """The file appears whole or not at all, and only its owner can read it."""
    try:
        with TemporaryDirectory(dir=path.parent, prefix=".rufbus-backup-") as folder:
            draft = Path(folder, "draft")
            draft.touch(0o600)
            with draft.open("wb") as file:
                with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                    yield BackupWriter(archive)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise InvalidInputError(str(path), f"cannot be written: {error.strerror}") from error


class Backup:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        with archive.open(MANIFEST) as member:
            self.manifest = Manifest.model_validate_json(member.read(MAX_MANIFEST_BYTES))

    def chunks(self, table: str) -> Iterator[bytes]:
        with self._archive.open(f"{table}.tsv") as member:
            while chunk := member.read(CHUNK_BYTES):
                yield chunk

    def verify(self) -> None:
        """Reading a member to its end tests its checksum."""
        for name, table in self.manifest.tables.items():
            if sum(chunk.count(b"\n") for chunk in self.chunks(name)) != table.rows:
                raise ValueError(f"rows of {name} are missing")


@contextmanager
def reading(path: Path) -> Iterator[Backup]:
    """A backup that has been read through once and found whole."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise InvalidInputError(str(path), f"cannot be read: {error.strerror}") from error
    with file:
        try:
            backup = Backup(path, zipfile.ZipFile(file))
            backup.verify()
        except _DAMAGE as error:
            cause = "is damaged, or is not a backup that this release of Rufbus can read"
            raise InvalidInputError(str(path), cause) from error
        yield backup
