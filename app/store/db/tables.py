"""The schema. A change here needs a migration."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

metadata = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_name)s_fk",
        "uq": "%(table_name)s_%(column_0_name)s_unique",
        "ck": "%(table_name)s_%(constraint_name)s",
    }
)

INSTANT = sa.DateTime(timezone=True)
Row = sa.Row[Any]


def required(name: str, kind: Any, *args: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *args, nullable=False, **options)


def stamp(table: sa.Table) -> sa.ColumnElement[str]:
    """The transaction that last wrote a row. While it is the same, so is the row."""
    return sa.literal_column(f"{table.name}.xmin", sa.Text)


def among(column: sa.ColumnElement[str], values: Iterable[str]) -> sa.ColumnElement[bool]:
    """Like IN, with one statement for any number of values."""
    return column == sa.any_(sa.literal(list(values), ARRAY(sa.Text)))


def find_row(connection: sa.Connection, table: sa.Table, **equal: object) -> Row | None:
    nulls = tuple((name, value is None) for name, value in equal.items())
    return connection.execute(_lookup(table, nulls), equal).first()


@cache
def _lookup(table: sa.Table, nulls: tuple[tuple[str, bool], ...]) -> sa.Select[Any]:
    """Building a statement takes longer than running it, so those of every call are built once."""
    equal: dict[str, Any] = {
        name: None if is_null else sa.bindparam(name) for name, is_null in nulls
    }
    return sa.select(table).filter_by(**equal)


def of_a_day() -> tuple[sa.Column[Any], sa.Column[Any], sa.ForeignKeyConstraint]:
    """The columns that tie a row to a network-day."""
    return (
        required("network_id", sa.Text),
        required("service_date", sa.Date),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"], ["plans.network_id", "plans.service_date"]
        ),
    )


networks = sa.Table(
    "networks",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("revision", sa.Integer),
)

# A past day is read with the network that it ran on, so its revision stays.
network_revisions = sa.Table(
    "network_revisions",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("revision", sa.Integer, primary_key=True),
    required("document", JSONB),
    required("created_at", INSTANT),
)

# Whatever changes a day's visits or promises raises `version` in the same transaction.
plans = sa.Table(
    "plans",
    metadata,
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id"), primary_key=True),
    sa.Column("service_date", sa.Date, primary_key=True),
    required("revision", sa.Integer),
    required("version", sa.BigInteger, server_default="0"),
    required("improved_version", sa.BigInteger, server_default="0"),
    sa.Column("lease_holder", sa.Uuid),
    sa.Column("lease_until", INSTANT),
    sa.Column("attempted", sa.Text),  # the booking or change that a worker last set out to decide
    required("attempts", sa.Integer, server_default="0"),
    sa.Column("conditions", JSONB),  # null on an undisturbed day
    sa.Column("review_at", INSTANT),  # when the day must next be brought up to date
    # From then on, that must look at every vehicle and ride, and not only at those with news.
    sa.Column("full_review_at", INSTANT),
    sa.Index("plans_to_review", "review_at", postgresql_where=sa.text("review_at IS NOT NULL")),
    sa.ForeignKeyConstraint(
        ["revision", "network_id"], ["network_revisions.revision", "network_revisions.network_id"]
    ),
)

# `visits` is a list of [stop, arrive, depart, board, alight], and `marks` one of [id, delay].
schedules = sa.Table(
    "schedules",
    metadata,
    *of_a_day(),
    required("vehicle_id", sa.Text),
    required("version", sa.BigInteger),
    required("visits", JSONB),
    required("marks", JSONB, server_default="[]"),
    required("riders", ARRAY(sa.Text)),
    sa.PrimaryKeyConstraint("network_id", "service_date", "vehicle_id"),
)

replannings = sa.Table(
    "replannings",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    *of_a_day(),
    required("at", INSTANT),
    sa.Column("booking_id", sa.Text, sa.ForeignKey("bookings.id")),
    required("method", sa.Text),
    required("seconds", sa.Float),
    sa.Column("gap", sa.Float),
    required("vehicles_changed", sa.Integer),
    sa.Index("replannings_by_day", "network_id", "service_date", "id"),
)

tokens = sa.Table(
    "tokens",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("hash", sa.LargeBinary, unique=True),
    required("role", sa.Text),
    sa.Column("network_id", sa.Text, sa.ForeignKey("networks.id")),
    sa.Column("vehicle_id", sa.Text),
    required("label", sa.Text),
    required("created_at", INSTANT),
    sa.Column("revoked_at", INSTANT),
    sa.Column("company_id", sa.Text),
    sa.CheckConstraint("role IN ('operator', 'driver', 'partner', 'contractor')", "role"),
    sa.CheckConstraint(
        "(role = 'contractor') = (company_id IS NOT NULL AND network_id IS NOT NULL)",
        "contractor_has_company",
    ),
    sa.CheckConstraint("(role = 'driver') = (vehicle_id IS NOT NULL)", "driver_has_vehicle"),
    sa.CheckConstraint("role <> 'driver' OR network_id IS NOT NULL", "driver_has_network"),
)

heartbeats = sa.Table(
    "heartbeats",
    metadata,
    sa.Column("queue", sa.Text, primary_key=True),
    required("at", INSTANT),
)
