"""Networks, bookings, plans and tokens"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "heartbeats",
        sa.Column("queue", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("queue", name=op.f("heartbeats_pk")),
    )
    op.create_table(
        "networks",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("networks_pk")),
    )
    op.create_table(
        "network_revisions",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("document", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("network_revisions_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("network_id", "revision", name=op.f("network_revisions_pk")),
    )
    op.create_table(
        "tokens",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("hash", sa.LargeBinary(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=True),
        sa.Column("vehicle_id", sa.Text(), nullable=True),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.CheckConstraint(
            "(role = 'driver') = (vehicle_id IS NOT NULL)", name=op.f("tokens_driver_has_vehicle")
        ),
        sa.CheckConstraint(
            "role <> 'driver' OR network_id IS NOT NULL", name=op.f("tokens_driver_has_network")
        ),
        sa.CheckConstraint("role IN ('operator', 'driver', 'partner')", name=op.f("tokens_role")),
        sa.ForeignKeyConstraint(["network_id"], ["networks.id"], name=op.f("tokens_network_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("tokens_pk")),
        sa.UniqueConstraint("hash", name=op.f("tokens_hash_unique")),
    )
    op.create_table(
        "plans",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("version", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("improved_version", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("lease_holder", sa.Uuid(), nullable=True),
        sa.Column("lease_until", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["network_id"], ["networks.id"], name=op.f("plans_network_id_fk")),
        sa.ForeignKeyConstraint(
            ["revision", "network_id"],
            ["network_revisions.revision", "network_revisions.network_id"],
            name=op.f("plans_revision_fk"),
        ),
        sa.PrimaryKeyConstraint("network_id", "service_date", name=op.f("plans_pk")),
    )
    op.create_table(
        "bookings",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("sequence", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("destination", sa.Text(), nullable=False),
        sa.Column("depart_after", sa.DateTime(timezone=True), nullable=True),
        sa.Column("arrive_by", sa.DateTime(timezone=True), nullable=True),
        sa.Column("passengers", sa.SmallInteger(), nullable=False),
        sa.Column("wheelchairs", sa.SmallInteger(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("idempotency_hash", sa.LargeBinary(), nullable=True),
        sa.Column("request_hash", sa.LargeBinary(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.Column("earliest_pickup", sa.Integer(), nullable=True),
        sa.Column("latest_pickup", sa.Integer(), nullable=True),
        sa.Column("latest_arrival", sa.Integer(), nullable=True),
        sa.Column("longest_ride", sa.Integer(), nullable=True),
        sa.Column("most_legs", sa.SmallInteger(), nullable=True),
        sa.CheckConstraint(
            "status <> 'accepted' OR num_nulls("
            "earliest_pickup, latest_pickup, latest_arrival, longest_ride, most_legs) = 0",
            name=op.f("bookings_accepted_has_promise"),
        ),
        sa.CheckConstraint(
            "status <> 'rejected' OR reason IS NOT NULL", name=op.f("bookings_rejection_has_reason")
        ),
        sa.CheckConstraint(
            "status IN ('pending', 'accepted', 'rejected', 'cancelled')",
            name=op.f("bookings_status"),
        ),
        sa.CheckConstraint(
            "num_nonnulls(depart_after, arrive_by) > 0", name=op.f("bookings_has_a_time")
        ),
        sa.CheckConstraint(
            "passengers >= 1 AND wheelchairs BETWEEN 0 AND passengers", name=op.f("bookings_party")
        ),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"],
            ["plans.network_id", "plans.service_date"],
            name=op.f("bookings_network_id_fk"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("bookings_pk")),
        sa.UniqueConstraint("idempotency_hash", name=op.f("bookings_idempotency_hash_unique")),
        sa.UniqueConstraint("sequence", name=op.f("bookings_sequence_unique")),
        sa.UniqueConstraint("token_hash", name=op.f("bookings_token_hash_unique")),
    )
    op.create_index(
        "bookings_by_day", "bookings", ["network_id", "service_date", "sequence"], unique=False
    )
    op.create_index("bookings_by_network", "bookings", ["network_id", "sequence"], unique=False)
    op.create_index(
        "bookings_pending",
        "bookings",
        ["network_id", "service_date", "sequence"],
        unique=False,
        postgresql_where=sa.text("status = 'pending'"),
    )
    op.create_table(
        "schedules",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("vehicle_id", sa.Text(), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("visits", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("riders", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"],
            ["plans.network_id", "plans.service_date"],
            name=op.f("schedules_network_id_fk"),
        ),
        sa.PrimaryKeyConstraint(
            "network_id", "service_date", "vehicle_id", name=op.f("schedules_pk")
        ),
    )
    op.create_table(
        "replannings",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("booking_id", sa.Text(), nullable=True),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("seconds", sa.Float(), nullable=False),
        sa.Column("gap", sa.Float(), nullable=True),
        sa.Column("vehicles_changed", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["booking_id"], ["bookings.id"], name=op.f("replannings_booking_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"],
            ["plans.network_id", "plans.service_date"],
            name=op.f("replannings_network_id_fk"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("replannings_pk")),
    )
    op.create_index(
        "replannings_by_day", "replannings", ["network_id", "service_date", "id"], unique=False
    )
