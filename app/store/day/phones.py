"""When each vehicle was last heard, and which schedule its driver has seen."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from app.store.day.plans import DayKey
from app.store.db.tables import INSTANT, Row, metadata, required, schedules

phones = sa.Table(
    "phones",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("vehicle_id", sa.Text, primary_key=True),
    required("heard_at", INSTANT),
    # The schedule that was last read with the driver's token, and when.
    sa.Column("seen_at", INSTANT),
    sa.Column("seen_date", sa.Date),
    sa.Column("seen_version", sa.BigInteger),
)

# A silent vehicle's day is recovered as soon as it is heard again.
_WAKE = sa.text("""
    UPDATE plans SET review_at = least(review_at, :now)
    WHERE network_id = :network_id
        AND service_date BETWEEN CAST(:now AS date) - 3 AND CAST(:now AS date) + 1
        AND conditions -> 'vehicles' -> CAST(:vehicle AS text) ->> 'silent' = 'true'
    RETURNING network_id, service_date
""")


def note(
    connection: sa.Connection, network_id: str, vehicle: str, now: datetime, **seen: object
) -> list[DayKey]:
    """Note that a vehicle was heard. Returns the days on which it counted as silent."""
    woken = connection.execute(_WAKE, {"network_id": network_id, "vehicle": vehicle, "now": now})
    days = [DayKey(*row) for row in woken]
    values = {"heard_at": now, **seen}
    statement = insert(phones).values(network_id=network_id, vehicle_id=vehicle, **values)
    connection.execute(statement.on_conflict_do_update(phones.primary_key, set_=values))
    return days


def of_network(connection: sa.Connection, network_id: str, **equal: object) -> dict[str, Row]:
    """Read the rows of a network's vehicles.

    `version` is the one that the schedule of `seen_date` has now.
    """
    seen = sa.and_(
        schedules.c.network_id == phones.c.network_id,
        schedules.c.vehicle_id == phones.c.vehicle_id,
        schedules.c.service_date == phones.c.seen_date,
    )
    query = sa.select(phones).filter_by(network_id=network_id, **equal)
    query = query.add_columns(schedules.c.version)
    rows = connection.execute(query.outerjoin_from(phones, schedules, seen))
    return {row.vehicle_id: row for row in rows}
