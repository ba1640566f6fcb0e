"""Keeps fetched ways on disk, so that a repeated or interrupted run spends no quota twice."""

import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from hashlib import sha256
from pathlib import Path

from platformdirs import user_cache_path

from app.domain.errors import InvalidInputError
from app.domain.times import DAY
from app.formats.roads.services import Spot, Way

KEEP_SECONDS = 90 * DAY  # roads change

_TABLE = """CREATE TABLE IF NOT EXISTS ways (
    service TEXT, from_lon REAL, from_lat REAL, to_lon REAL, to_lat REAL,
    seconds REAL, metres REAL, fetched REAL,
    PRIMARY KEY (service, from_lon, from_lat, to_lon, to_lat)) WITHOUT ROWID"""


class WayCache:
    def __init__(self, endpoint: str, path: Path | None = None) -> None:
        self._service = sha256(endpoint.encode()).hexdigest()[:16]  # a URL may hold a password
        self._path = path or user_cache_path("rufbus") / "road-times.sqlite"

    def read(self, origins: Sequence[Spot]) -> dict[tuple[Spot, Spot], Way | None]:
        query = """SELECT to_lon, to_lat, seconds, metres FROM ways
            WHERE service = ? AND from_lon = ? AND from_lat = ? AND fetched > ?"""
        oldest = time.time() - KEEP_SECONDS
        with self._connection() as cache:
            return {
                (origin, Spot(lon, lat)): None if seconds is None else Way(seconds, metres)
                for origin in origins
                for lon, lat, seconds, metres in cache.execute(
                    query, (self._service, *origin, oldest)
                )
            }

    def write(self, ways: Mapping[tuple[Spot, Spot], Way | None]) -> None:
        now = time.time()
        rows = (
            (self._service, *origin, *destination, *(way or (None, None)), now)
            for (origin, destination), way in ways.items()
        )
        with self._connection() as cache:
            cache.executemany("REPLACE INTO ways VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self._path)) as cache, cache:
                cache.execute(_TABLE)
                yield cache
        except (OSError, sqlite3.Error) as error:
            cause = f"cannot be used as a cache ({error}); set RUFBUS_ROAD_CACHE"
            raise InvalidInputError(str(self._path), cause) from error
