"""Timetables and connections"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "timetables",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("feed", sa.LargeBinary(), nullable=False),
        sa.Column("digest", sa.LargeBinary(), nullable=False),
        sa.Column("notes", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column(
            "settings", postgresql.JSONB(astext_type=sa.Text()), server_default="{}", nullable=False
        ),
        sa.Column("stamp", sa.Uuid(), nullable=False),
        sa.Column("realtime_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("timetables_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("network_id", name=op.f("timetables_pk")),
    )
    op.create_table(
        "trip_reports",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("trip_id", sa.Text(), nullable=False),
        sa.Column("report", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("by_operator", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"],
            ["timetables.network_id"],
            name=op.f("trip_reports_network_id_fk"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "network_id", "service_date", "trip_id", name=op.f("trip_reports_pk")
        ),
    )
    op.create_table(
        "connections",
        sa.Column("order_id", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("feeder_id", sa.Text(), nullable=True),
        sa.Column("onward_id", sa.Text(), nullable=True),
        sa.Column("itinerary", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("shown", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("stamp", sa.Uuid(), nullable=False),
        sa.Column("follow_until", sa.DateTime(timezone=True), nullable=False),
        sa.CheckConstraint(
            "state IN ('planned', 'rerouted', 'broken')", name=op.f("connections_state")
        ),
        sa.CheckConstraint(
            "num_nonnulls(feeder_id, onward_id) > 0", name=op.f("connections_has_a_ride")
        ),
        sa.ForeignKeyConstraint(
            ["feeder_id"], ["bookings.id"], name=op.f("connections_feeder_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("connections_network_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["onward_id"], ["bookings.id"], name=op.f("connections_onward_id_fk")
        ),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("connections_order_id_fk")),
        sa.PrimaryKeyConstraint("order_id", name=op.f("connections_pk")),
    )
    op.create_index("connections_by_end", "connections", ["follow_until"], unique=False)
