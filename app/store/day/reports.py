"""What drivers report. A report is stored first and applied to the plan afterwards."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, insert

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
    sa.UniqueConstraint("network_id", "service_date", "vehicle_id", "key"),
)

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
    """False when the vehicle has sent this report before."""
    statement = insert(reports).values(**day._asdict(), **values).on_conflict_do_nothing()
    return connection.scalar(statement.returning(reports.c.id)) is not None


def of_day(connection: sa.Connection, day: DayKey, **equal: object) -> Sequence[Row]:
    """In the order in which they happened."""
    query = sa.select(reports).where(on_day(reports, day)).filter_by(**equal)
    return connection.execute(query.order_by(reports.c.at, reports.c.id)).all()


def mark_applied(connection: sa.Connection, ids: Collection[int]) -> None:
    connection.execute(reports.update().where(reports.c.id.in_(ids)).values(applied=True))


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
