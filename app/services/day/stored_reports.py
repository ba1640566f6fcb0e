"""Reads stored reports against a day's schedules."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta

import sqlalchemy as sa

from app.domain.booking import Ride, Status
from app.domain.reports import Heard, Phase, Report, ReportKind, ReportStatus
from app.domain.times import to_seconds
from app.services.core.day import Day
from app.store.booking import bookings
from app.store.day import phones
from app.store.db.tables import Row

POLLING_WITHIN = timedelta(minutes=5)  # of the last word, for a phone to count as following


def to_reports(day: Day, rows: Sequence[Row]) -> list[Report]:
    """Convert the rows of the reports that stand."""
    return _convert(day, [row for row in rows if row.status == ReportStatus.STANDING])


def taken_back(day: Day, rows: Sequence[Row]) -> list[Report]:
    """The reports that counted once. Empty unless the plan has yet to follow one of them."""
    gone = [row for row in rows if row.status != ReportStatus.STANDING]
    if all(row.applied for row in gone):
        return []
    return _convert(day, [r for r in gone if r.status == ReportStatus.TAKEN_BACK or not r.applied])


def _convert(day: Day, rows: Sequence[Row]) -> list[Report]:
    date, zone = day.key.service_date, day.network.zone
    places: dict[str, dict[str, int]] = {}

    def place(vehicle: str, visit_id: str) -> int | None:
        if vehicle not in places:
            places[vehicle] = {own.id: n for n, own in enumerate(day.visit_ids.get(vehicle, ()))}
        return places[vehicle].get(visit_id)

    def convert(row: Row) -> Report:
        notes = row.notes or {}
        planned = () if row.status == ReportStatus.STANDING else notes.get("planned", ())
        return Report(
            vehicle=row.vehicle_id,
            kind=ReportKind(row.kind),
            at=to_seconds(row.at, date, zone),
            heard_at=to_seconds(row.received_at, date, zone),
            visit=place(row.vehicle_id, row.visit_id),
            riders=tuple(row.riders),
            stop=row.stop,
            phase=row.phase and Phase(row.phase),
            until=row.planned + row.seconds if row.phase else 0,
            fresh=not row.applied,
            confirmed=row.doubt is not None,
            passed_by=tuple(notes.get("passed_by", ())),
            planned=tuple(
                (index, arrive, depart)
                for id_, arrive, depart in planned
                if (index := place(row.vehicle_id, id_)) is not None
            ),
            legs=tuple((own, place(own, id_), stop) for own, id_, stop in notes.get("legs", ())),
            onward=tuple(notes.get("onward", ())),
        )

    return [convert(row) for row in rows]


def restored_rides(
    connection: sa.Connection, day: Day, gone: Iterable[Report], standing: Iterable[Report]
) -> dict[str, Ride]:
    """The rides whose no-show has just been taken back."""

    def absent(reports: Iterable[Report]) -> set[str]:
        return {report.riders[0] for report in reports if report.kind is ReportKind.NO_SHOW}

    ids = absent(report for report in gone if report.fresh) - absent(r for r in standing if r.legs)
    return {
        row.id: Ride(bookings.to_booking(row, day.network.zone), bookings.to_promise(row))
        for row in (bookings.by_ids(connection, ids) if ids else ())
        if row.status == Status.NO_SHOW and row.id not in day.rides
    }


def last_heard(connection: sa.Connection, day: Day) -> Mapping[str, Heard]:
    def seconds(at: datetime) -> int:
        return to_seconds(at, day.key.service_date, day.network.zone)

    return {
        vehicle: Heard(
            seconds(row.heard_at), bool(row.seen_at and row.heard_at - row.seen_at < POLLING_WITHIN)
        )
        for vehicle, row in phones.of_network(connection, day.key.network_id).items()
    }
