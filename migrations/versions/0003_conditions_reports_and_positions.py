"""Conditions reports and positions"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "positions",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("vehicle_id", sa.Text(), nullable=False),
        sa.Column("lat", sa.Float(), nullable=False),
        sa.Column("lon", sa.Float(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("positions_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("network_id", "vehicle_id", name=op.f("positions_pk")),
    )
    op.create_table(
        "reports",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("vehicle_id", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("visit_id", sa.Text(), nullable=True),
        sa.Column("stop", sa.Text(), nullable=True),
        sa.Column("riders", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("phase", sa.Text(), nullable=True),
        sa.Column("planned", sa.Integer(), nullable=True),
        sa.Column("seconds", sa.Integer(), nullable=True),
        sa.Column("applied", sa.Boolean(), server_default="false", nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"],
            ["plans.network_id", "plans.service_date"],
            name=op.f("reports_network_id_fk"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("reports_pk")),
        sa.UniqueConstraint(
            "network_id",
            "service_date",
            "vehicle_id",
            "key",
            name=op.f("reports_network_id_unique"),
        ),
    )
    op.add_column(
        "plans", sa.Column("conditions", postgresql.JSONB(astext_type=sa.Text()), nullable=True)
    )
    op.add_column("plans", sa.Column("review_at", sa.DateTime(timezone=True), nullable=True))
    op.create_index(
        "plans_to_review",
        "plans",
        ["review_at"],
        unique=False,
        postgresql_where=sa.text("review_at IS NOT NULL"),
    )
    op.add_column(
        "schedules",
        sa.Column(
            "marks", postgresql.JSONB(astext_type=sa.Text()), server_default="[]", nullable=False
        ),
    )
