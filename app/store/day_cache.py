"""Reads a day's schedules and rides, fetching only the rows that changed since the last time."""

from collections.abc import Callable, Mapping
from threading import Lock
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from cachetools import LRUCache

from app.domain.booking import Ride
from app.store.booking import bookings
from app.store.day import plans
from app.store.day.plans import DayKey, Schedule

MAX_ROWS = 30_000

T = TypeVar("T")
Stamped = dict[str, tuple[str, T]]


class _Rows(NamedTuple):
    schedules: Stamped[Schedule]
    rides: Stamped[Ride]

    def size(self) -> int:
        return min(MAX_ROWS, 10 + len(self.schedules) + len(self.rides))


class DayCache:
    """Keeps the rows of the days that were read last.

    A row's stamp names the transaction that wrote it, so no writer has to tell the cache. Do not
    read through it between two writes of a row in one transaction.
    """

    def __init__(self) -> None:
        self._days: LRUCache[tuple[DayKey, ZoneInfo], _Rows] = LRUCache(MAX_ROWS, _Rows.size)
        self._lock = Lock()

    def read(
        self, connection: sa.Connection, day: DayKey, zone: ZoneInfo
    ) -> tuple[dict[str, Schedule], dict[str, Ride]]:
        with self._lock:
            known = self._days.get((day, zone), _Rows({}, {}))
        rows = _Rows(
            _refresh(
                known.schedules,
                plans.schedule_stamps(connection, day),
                lambda vehicles: plans.read_schedules(connection, day, vehicles),
            ),
            _refresh(
                known.rides,
                bookings.ride_stamps(connection, day),
                lambda ids: bookings.rides(connection, day, zone, ids),
            ),
        )
        with self._lock:
            self._days[day, zone] = rows
        return _values(rows.schedules), _values(rows.rides)


def _refresh(
    known: Stamped[T], stamps: Mapping[str, str], fetch: Callable[[list[str]], Mapping[str, T]]
) -> Stamped[T]:
    stale = [name for name, stamp in stamps.items() if name not in known or known[name][0] != stamp]
    fresh = fetch(stale) if stale else {}
    known = known | {name: (stamps[name], fresh[name]) for name in stale}
    return {name: known[name] for name in stamps}


def _values(stamped: Stamped[T]) -> dict[str, T]:
    return {name: value for name, (_, value) in stamped.items()}
