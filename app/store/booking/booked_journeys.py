"""The scheduled part of a booked journey. Its rides are the bookings of the same order."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from app.store.booking.booking_tables import bookings
from app.store.db.tables import INSTANT, Row, metadata, plans, required
from app.store.network.timetables import timetables

connections = sa.Table(
    "connections",
    metadata,
    sa.Column("order_id", sa.Text, sa.ForeignKey("orders.id"), primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    sa.Column("feeder_id", sa.Text, sa.ForeignKey("bookings.id")),  # the ride to the first hub
    sa.Column("onward_id", sa.Text, sa.ForeignKey("bookings.id")),  # the ride from the last
    required("itinerary", JSONB),
    required("shown", JSONB),  # kept, so that it can be read whatever becomes of the timetable
    required("state", sa.Text),
    required("stamp", sa.Uuid),  # of the timetable, when the rides last followed it
    required("follow_until", INSTANT),
    sa.CheckConstraint("num_nonnulls(feeder_id, onward_id) > 0", "has_a_ride"),
    sa.CheckConstraint("state IN ('planned', 'rerouted', 'broken')", "state"),
    sa.Index("connections_by_end", "follow_until"),
)


def add(connection: sa.Connection, **values: Any) -> None:
    connection.execute(sa.insert(connections), values)


def find(connection: sa.Connection, order_id: str | None) -> Row | None:
    return connection.execute(sa.select(connections).filter_by(order_id=order_id)).first()


def update(connection: sa.Connection, order_id: str, **values: Any) -> None:
    connection.execute(sa.update(connections).filter_by(order_id=order_id).values(values))


_feeder = bookings.alias("feeder")
_feeder_state = plans.c.conditions["rides"].op("->", return_type=JSONB)(_feeder.c.id)
# Empty while the feeder runs as promised. It changes with its lateness and with its flags.
_FEEDER_STAMP = sa.func.concat(
    sa.func.md5(sa.cast(_feeder_state, sa.Text)),
    sa.case((_feeder.c.status == "no_show", _feeder.c.status)),
    sa.case((_feeder.c.cancelled_by == "operator", _feeder.c.status)),
)


def _behind(now: datetime, *columns: Any) -> sa.Select[Any]:
    """Those with an accepted ride that have yet to follow their timetable or their feeder."""
    own = connections.c
    accepted = sa.exists().where(
        bookings.c.order_id == own.order_id, bookings.c.status == "accepted"
    )
    feeders_day = (plans.c.network_id == _feeder.c.network_id) & (
        plans.c.service_date == _feeder.c.service_date
    )
    followed = sa.func.coalesce(own.itinerary["feeder_stamp"].astext, "")
    changed = (own.stamp != timetables.c.stamp) | (followed != _FEEDER_STAMP)
    return (
        sa.select(*columns)
        .join_from(connections, timetables, timetables.c.network_id == own.network_id)
        .outerjoin(_feeder, _feeder.c.id == own.feeder_id)
        .outerjoin(plans, feeders_day)
        .where(changed, own.follow_until > now, accepted)
    )


def behind(connection: sa.Connection, network_id: str, now: datetime) -> Sequence[Row]:
    query = _behind(now, connections, _FEEDER_STAMP.label("feeder_stamp"))
    query = query.where(connections.c.network_id == network_id)
    return connection.execute(query.order_by(connections.c.follow_until)).all()


def networks_behind(connection: sa.Connection, now: datetime) -> Sequence[str]:
    return connection.scalars(_behind(now, connections.c.network_id).distinct()).all()
