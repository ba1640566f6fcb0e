"""How reports are shown to drivers and dispatchers."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from pydantic import BaseModel, Field

from app.domain.doubts import EXPLANATIONS, Doubt
from app.domain.reports import PROGRESS, ReportKind, ReportStatus
from app.services.core.day import Day
from app.store.db.tables import Row

DRIVER_UNDO = timedelta(minutes=15)
# Only the dispatcher may end a ride against the evidence.
NEEDS_DISPATCHER = (ReportKind.NO_SHOW,)


class ReportView(BaseModel):
    id: str
    vehicle: str
    date: date
    type: ReportKind
    at: datetime
    stop: str | None
    stop_name: str | None
    bookings: list[str] = Field(description="The riders that it names.")
    seconds: int | None
    status: ReportStatus
    reason: Doubt | None = Field(description="Why it is, or once was, held.")
    detail: str | None = Field(description="The reason as a sentence.")
    open: bool = Field(description="It is held or has failed, and waits for a person.")
    failed: bool = Field(description="The plan could not follow it yet. It is tried again.")
    undo_until: datetime = Field(description="After that, only the dispatcher can take it back.")


def report_views(day: Day, rows: Sequence[Row]) -> list[ReportView]:
    """Show reports. `rows` must hold all of the day's reports of their vehicles."""
    zone, waiting, shown = day.network.zone, open_report_ids(day, rows), []
    stops = {
        (vehicle, known_as.id): visit.stop
        for vehicle in {row.vehicle_id for row in rows} & day.plan.keys()
        for known_as, visit in zip(day.visit_ids[vehicle], day.plan[vehicle], strict=True)
    }
    for row in rows:
        stop = stops.get((row.vehicle_id, row.visit_id)) or (row.notes or {}).get("stop", row.stop)
        shown.append(
            ReportView(
                id=row.key,
                vehicle=row.vehicle_id,
                date=row.service_date,
                type=row.kind,
                at=row.at.astimezone(zone),
                stop=stop,
                stop_name=day.network.stops[stop].name if stop in day.network.stops else stop,
                bookings=row.riders,
                seconds=row.seconds,
                status=row.status,
                reason=row.doubt,
                detail=row.doubt and EXPLANATIONS[row.doubt],
                open=row.id in waiting,
                failed=row.retry_at is not None,
                undo_until=(row.received_at + DRIVER_UNDO).astimezone(zone),
            )
        )
    return shown


def open_report_ids(day: Day, rows: Sequence[Row]) -> set[int]:
    """The reports that wait for a person. A held one does until events overtake it."""
    standing = defaultdict(list)
    for row in rows:
        if row.status == ReportStatus.STANDING:
            standing[row.vehicle_id].append(row)
    return {
        row.id
        for row in rows
        if row.retry_at is not None
        or (row.status == ReportStatus.HELD and not _is_moot(day, row, standing[row.vehicle_id]))
    }


def _is_moot(day: Day, held: Row, standing: Sequence[Row]) -> bool:
    places = {own.id: index for index, own in enumerate(day.visit_ids.get(held.vehicle_id, ()))}
    later = [row for row in standing if row.at >= held.at and row.id > held.id]

    def step(row: Row) -> int:
        return 2 * places.get(row.visit_id, -1) + bool(row.kind == ReportKind.DEPARTED)

    if held.visit_id and held.visit_id not in places:
        return True
    if held.kind == ReportKind.NO_SHOW:
        return any(held.riders[0] in row.riders for row in later)
    return any(row.kind in PROGRESS and step(row) >= step(held) for row in later)


def for_driver(day: Day, rows: Sequence[Row]) -> list[ReportView]:
    """The held reports that the driver is asked about, and the newest one that stands."""
    standing = [row for row in rows if row.status == ReportStatus.STANDING]
    newest = max(standing, key=lambda row: row.id, default=None)
    asked = open_report_ids(day, rows)
    shown = [row for row in rows if row is newest or (row.id in asked and row.retry_at is None)]
    return report_views(day, shown)
