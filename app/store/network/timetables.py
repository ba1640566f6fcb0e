"""A network's timetable, and what has been reported about its trips."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any
from uuid import uuid4

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, insert

from app.store.db.tables import INSTANT, Row, metadata, required

FOLLOWING_LOCK = 0x434F4E4E

timetables = sa.Table(
    "timetables",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    required("feed", sa.LargeBinary),
    required("digest", sa.LargeBinary),
    required("notes", JSONB),
    required("settings", JSONB, server_default="{}"),
    required("stamp", sa.Uuid),  # new with each change of the feed, the settings or the reports
    sa.Column("realtime_at", INSTANT),  # of the newest GTFS-Realtime message
    sa.Column("realtime_source", JSONB(none_as_null=True)),  # where the feed is fetched from
    sa.Column("realtime_due_at", INSTANT),
    sa.Column("realtime_news_at", INSTANT),  # as realtime_at, or when a message without one came
    sa.Column("realtime_error", sa.Text),
)

trip_reports = sa.Table(
    "trip_reports",
    metadata,
    sa.Column(
        "network_id",
        sa.Text,
        sa.ForeignKey("timetables.network_id", ondelete="CASCADE"),
        primary_key=True,
    ),
    sa.Column("service_date", sa.Date, primary_key=True),
    sa.Column("trip_id", sa.Text, primary_key=True),
    required("report", JSONB),
    required("by_operator", sa.Boolean),
)


def head(connection: sa.Connection, network_id: str, *, lock: bool = False) -> Row | None:
    """Read a timetable's row without its feed."""
    columns = [column for column in timetables.c if column.name != "feed"]
    query = sa.select(*columns).filter_by(network_id=network_id)
    return connection.execute(query.with_for_update(key_share=True) if lock else query).first()


def feed(connection: sa.Connection, network_id: str) -> bytes:
    query = sa.select(timetables.c.feed).filter_by(network_id=network_id)
    return bytes(connection.execute(query).scalar_one())


def put(connection: sa.Connection, network_id: str, **values: Any) -> None:
    values["stamp"] = uuid4()
    statement = insert(timetables).values(network_id=network_id, **values)
    connection.execute(statement.on_conflict_do_update(index_elements=["network_id"], set_=values))


def update(connection: sa.Connection, network_id: str, **values: Any) -> None:
    connection.execute(sa.update(timetables).filter_by(network_id=network_id).values(values))


def delete(connection: sa.Connection, network_id: str) -> None:
    connection.execute(sa.delete(timetables).filter_by(network_id=network_id))


def with_due_realtime(connection: sa.Connection, now: datetime) -> list[str]:
    due = sa.select(timetables.c.network_id).where(timetables.c.realtime_due_at <= now)
    return list(connection.scalars(due))


def reports(connection: sa.Connection, network_id: str) -> Sequence[Row]:
    return connection.execute(sa.select(trip_reports).filter_by(network_id=network_id)).all()


def put_reports(
    connection: sa.Connection, network_id: str, new: Mapping[tuple[str, date], Any], operator: bool
) -> None:
    statement = insert(trip_reports).values(network_id=network_id, by_operator=operator)
    statement = statement.on_conflict_do_update(
        index_elements=["network_id", "service_date", "trip_id"],
        set_={"report": statement.excluded.report, "by_operator": operator},
    )
    if rows := [{"trip_id": t, "service_date": day, "report": r} for (t, day), r in new.items()]:
        connection.execute(statement, rows)


def drop_reports(
    connection: sa.Connection, network_id: str, trips: Collection[tuple[str, date]]
) -> None:
    named = sa.delete(trip_reports).filter_by(
        network_id=network_id, trip_id=sa.bindparam("trip"), service_date=sa.bindparam("day")
    )
    if trips:
        connection.execute(named, [{"trip": trip, "day": day} for trip, day in trips])


@contextmanager
def following(engine: sa.Engine, network_id: str) -> Iterator[bool]:
    """Whether this process is the one that may move the network's connections now."""
    key = sa.literal(FOLLOWING_LOCK, sa.Integer), sa.func.hashtext(network_id)
    with engine.begin() as connection:  # a session's lock would stay behind in a pooler
        yield bool(connection.scalar(sa.select(sa.func.pg_try_advisory_xact_lock(*key))))
