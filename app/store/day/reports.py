"""What drivers report. A report is stored first and applied to the plan afterwards."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB, insert

from app.domain.reports import ReportStatus
from app.store.day.plans import DayKey, on_day
from app.store.db.tables import INSTANT, Row, metadata, of_a_day, required

reports = sa.Table(
    "reports",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    *of_a_day(),
    required("vehicle_id", sa.Text),
    required("key", sa.Text),
    required("kind", sa.Text),
    required("at", INSTANT),
    required("received_at", INSTANT),
    sa.Column("visit_id", sa.Text),
    sa.Column("stop", sa.Text),
    required("riders", ARRAY(sa.Text)),
    # A delay is `seconds` after `planned`, the time of that `phase` of the visit.
    sa.Column("phase", sa.Text),
    sa.Column("planned", sa.Integer),
    sa.Column("seconds", sa.Integer),
    required("applied", sa.Boolean, server_default="false"),
    required("status", sa.Text, server_default=ReportStatus.STANDING.value),
    sa.Column("doubt", sa.Text),  # why it was held. One that stands with a doubt was confirmed
    sa.Column("notes", JSONB),  # what the day was like before, for taking it back
    sa.Column("retry_at", INSTANT),  # set while it fails to apply
    sa.UniqueConstraint("network_id", "service_date", "vehicle_id", "key"),
    sa.Index(
        "reports_unsettled",
        "network_id",
        "service_date",
        postgresql_where=sa.text("status = 'held' OR retry_at IS NOT NULL"),
    ),
)
_UNSETTLED = sa.text("(status = 'held' OR retry_at IS NOT NULL)")

# Only the newest is kept: a driver's movements are nobody's record.
positions = sa.Table(
    "positions",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("vehicle_id", sa.Text, primary_key=True),
    required("lat", sa.Float),
    required("lon", sa.Float),
    required("at", INSTANT),
)


def add(connection: sa.Connection, day: DayKey, **values: Any) -> bool:
    """Store a report. Returns False when the vehicle has sent this report before."""
    statement = insert(reports).values(**day._asdict(), **values).on_conflict_do_nothing()
    return connection.scalar(statement.returning(reports.c.id)) is not None


def of_day(connection: sa.Connection, day: DayKey, **equal: object) -> Sequence[Row]:
    """Read a day's reports, whatever their status, in the order in which they happened."""
    query = sa.select(reports).where(on_day(reports, day)).filter_by(**equal)
    return connection.execute(query.order_by(reports.c.at, reports.c.id)).all()


def find(connection: sa.Connection, **equal: object) -> Row | None:
    """The newest such report."""
    query = sa.select(reports).filter_by(**equal).order_by(reports.c.id.desc())
    return connection.execute(query.limit(1)).first()


def of_unsettled_vehicles(connection: sa.Connection, network_id: str, first: date) -> Sequence[Row]:
    """The day's reports of each vehicle that has a held or failed one, from a service day on."""
    subject = reports.c.service_date, reports.c.vehicle_id
    own = reports.c.network_id == network_id, reports.c.service_date >= first
    unsettled = sa.select(*subject).where(*own, _UNSETTLED).correlate(None)
    query = sa.select(reports).where(*own, sa.tuple_(*subject).in_(unsettled))
    return connection.execute(query.order_by(reports.c.at, reports.c.id)).all()


def update(connection: sa.Connection, ids: Collection[int], **values: Any) -> None:
    if ids:
        connection.execute(reports.update().where(reports.c.id.in_(ids)).values(values))


def mark_applied(connection: sa.Connection, ids: Collection[int]) -> None:
    update(connection, ids, applied=True, retry_at=None)


def set_aside(connection: sa.Connection, ids: Collection[int], until: datetime) -> None:
    """Keep reports that failed to apply out of the recoveries, unless another has applied them."""
    waiting = reports.update().where(reports.c.id.in_(ids), ~reports.c.applied)
    connection.execute(waiting.values(retry_at=until))


def set_position(
    connection: sa.Connection, network_id: str, vehicle: str, lat: float, lon: float, at: datetime
) -> None:
    fresh = {"lat": lat, "lon": lon, "at": at}
    statement = insert(positions).values(network_id=network_id, vehicle_id=vehicle, **fresh)
    connection.execute(
        statement.on_conflict_do_update(
            positions.primary_key, set_=fresh, where=positions.c.at <= at
        )
    )


def read_positions(connection: sa.Connection, network_id: str) -> dict[str, Row]:
    query = sa.select(positions).filter_by(network_id=network_id)
    return {row.vehicle_id: row for row in connection.execute(query)}
