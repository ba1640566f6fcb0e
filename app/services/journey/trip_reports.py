"""Takes in what GTFS-Realtime or the operator says about scheduled trips."""

from collections.abc import Collection
from datetime import date, timedelta
from uuid import uuid4

import sqlalchemy as sa

from app.domain.errors import InvalidInputError
from app.formats.gtfs.trip_updates import read_trip_updates
from app.services.auth import audit
from app.services.auth.caller import Caller
from app.services.core.context import Context
from app.services.core.live_timetable import REPORT, head_of, load, stored_reports
from app.store.network import timetables
from app.timetable.live import Report, Reports, TripOnDay, superseded
from app.timetable.model import Timetable

KEPT_DAYS = 3


def report_trip(
    context: Context, caller: Caller, network_id: str, trip: str, day: date, report: Report | None
) -> None:
    """Store what the operator says about a scheduled trip.

    The operator's word stands over GTFS-Realtime until None withdraws it.
    """
    timetable = load(context, network_id).timetable
    if trip not in timetable.trips:
        raise InvalidInputError("trip", f"there is no trip {trip!r}")
    if not timetable.runs_on(timetable.trips[trip], day):
        raise InvalidInputError("date", f"trip {trip!r} does not run on {day}")
    with context.engine.begin() as connection:
        head_of(connection, network_id, lock=True)
        new = {} if report is None else {(trip, day): report}
        _store(connection, network_id, new, [(trip, day)], operator=True)
        details = {"date": day, "report": report and report._asdict()}
        audit.record(context, connection, caller, network_id, "trip.reported", trip, **details)


def take_realtime(context: Context, network_id: str, data: bytes) -> tuple[int, int]:
    """Store the trip updates of a GTFS-Realtime message.

    Returns how many trip updates were taken, and how many fit no trip.
    """
    timetable, now = load(context, network_id).timetable, context.now()
    updates = read_trip_updates(data, timetable, now)
    with context.engine.begin() as connection:
        newest = head_of(connection, network_id, lock=True).realtime_at
        if newest and updates.made_at and updates.made_at < newest:
            return 0, updates.unmatched
        times = {"realtime_at": updates.made_at or newest}
        if updates.reports or not updates.unmatched:  # one for other trips is no news of ours
            times["realtime_news_at"] = updates.made_at or now
        timetables.update(connection, network_id, **times)
        rows = timetables.reports(connection, network_id)
        old = stored_reports([row for row in rows if not row.by_operator])
        overruled = {(row.trip_id, row.service_date) for row in rows if row.by_operator}
        taken = {
            key: superseded(old.get(key), report)
            for key, report in updates.reports.items()
            if key not in overruled
        }
        gone = [key for key in (*old, *overruled) if key[1] < now.date() - timedelta(KEPT_DAYS)]
        if updates.complete:
            left_out = old.keys() - taken.keys()
            gone += [key for key in left_out if _is_ahead(timetable, key, now.timestamp())]
        changed = {key: report for key, report in taken.items() if report != old.get(key)}
        if changed or gone:
            _store(connection, network_id, changed, gone, operator=False)
    return len(taken), updates.unmatched


def _is_ahead(timetable: Timetable, key: TripOnDay, now: float) -> bool:
    """Whether a trip has yet to leave.

    Feeds also drop a trip once it has run, which does not undo its delay.
    """
    trip = timetable.trips.get(key[0])
    return trip is None or timetable.epoch(key[1]) + trip.departures[0] > now


def _store(
    connection: sa.Connection,
    network_id: str,
    new: Reports,
    gone: Collection[TripOnDay],
    operator: bool,
) -> None:
    timetables.drop_reports(connection, network_id, gone)
    documents = {key: REPORT.dump_python(report, mode="json") for key, report in new.items()}
    timetables.put_reports(connection, network_id, documents, operator)
    timetables.update(connection, network_id, stamp=uuid4())
