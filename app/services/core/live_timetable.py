"""A network's timetable, ready for searches in each process."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from threading import Lock
from uuid import UUID

import sqlalchemy as sa
from cachetools import LRUCache
from pydantic import BaseModel, TypeAdapter

from app.domain.errors import NotFoundError
from app.domain.network import Network
from app.formats.gtfs.feed import read_feed
from app.formats.gtfs.timetable import timetable_of
from app.formats.network.timetable_settings import HubEntry, TimetableSettings
from app.services.core.context import Context
from app.store.db.database import snapshot
from app.store.db.tables import Row
from app.store.network import timetables
from app.timetable.delays import DelayModel
from app.timetable.hubs import Hub, find_hubs
from app.timetable.live import Report, TripOnDay
from app.timetable.model import Timetable
from app.timetable.options import Options
from app.timetable.passage import Passage
from app.timetable.planner import JourneyPlanner

REPORT = TypeAdapter(Report)

_by_digest: LRUCache[bytes, JourneyPlanner] = LRUCache(8)
_by_stamp: LRUCache[tuple[UUID, Network], "LiveTimetable"] = LRUCache(8)
_lock, _reading = Lock(), Lock()


class TimetableSummary(BaseModel):
    stops: int
    lines: int
    trips: int
    first_day: date | None
    last_day: date | None
    hubs: list[HubEntry]
    notes: list[str]
    settings: TimetableSettings


@dataclass(frozen=True, eq=False)
class LiveTimetable:
    """The timetable with the settings and reports of one `stamp`, beside its network."""

    stamp: UUID
    network: Network
    planner: JourneyPlanner
    settings: TimetableSettings
    notes: list[str]

    @property
    def timetable(self) -> Timetable:
        return self.planner.timetable

    @cached_property
    def delays(self) -> DelayModel:
        return self.settings.delay_model()

    @cached_property
    def hubs(self) -> list[Hub]:
        settings = self.settings
        if not settings.hubs:
            return find_hubs(self.network, self.timetable, settings.hub_metres, settings.walking())
        return [
            Hub(**dict(hub))
            for hub in settings.hubs
            if hub.stop in self.network.stops and hub.timetable_stop in self.timetable.stops
        ]

    def passage(self, origin: str, destination: str, step_free: bool) -> Passage:
        options = Options(self.settings.walking(), step_free=step_free)
        return Passage(self.planner, origin, destination, options, self.delays)

    def summary(self) -> TimetableSummary:
        timetable = self.timetable
        first_day, last_day = timetable.period or (None, None)
        return TimetableSummary(
            stops=len(timetable.served),
            lines=len(timetable.lines),
            trips=len(timetable.trips),
            first_day=first_day,
            last_day=last_day,
            hubs=[HubEntry.model_construct(**hub._asdict()) for hub in self.hubs],
            notes=self.notes,
            settings=self.settings,
        )


def head_of(connection: sa.Connection, network_id: str, *, lock: bool = False) -> Row:
    head = timetables.head(connection, network_id, lock=lock)
    if head is None:
        raise NotFoundError(f"network {network_id!r} has no timetable")
    return head


def stored_reports(rows: list[Row]) -> dict[TripOnDay, Report]:
    return {(row.trip_id, row.service_date): REPORT.validate_python(row.report) for row in rows}


def load(context: Context, network_id: str) -> LiveTimetable:
    with snapshot(context.engine) as connection:
        network = context.catalogue.current(connection, network_id)
        head = head_of(connection, network_id)
        with _lock:
            live, planner = _by_stamp.get((head.stamp, network)), _by_digest.get(head.digest)
        if live:
            return live
        feed = b"" if planner else timetables.feed(connection, network_id)
        reports = stored_reports(list(timetables.reports(connection, network_id)))
    planner = (planner or _read_once(head.digest, feed)).with_reports(reports)
    settings = TimetableSettings.model_validate(head.settings)
    live = LiveTimetable(head.stamp, network, planner, settings, head.notes)
    with _lock:
        return _by_stamp.setdefault((head.stamp, network), live)


def _read_once(digest: bytes, feed: bytes) -> JourneyPlanner:
    with _reading:  # calls that arrive together wait for the first
        with _lock:
            planner = _by_digest.get(digest)
        planner = planner or JourneyPlanner(timetable_of(read_feed(feed)))
        with _lock:
            return _by_digest.setdefault(digest, planner)


def remember(digest: bytes, planner: JourneyPlanner) -> None:
    """Keep a feed that has just been read, so that `load` need not read it again."""
    with _lock:
        _by_digest[digest] = planner
