"""Holders of public bookings, and tallies of decisions"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.create_table(
        "holders",
        sa.Column("booking_id", sa.Text(), nullable=False),
        sa.Column("holder", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["booking_id"], ["bookings.id"], name=op.f("holders_booking_id_fk")
        ),
        sa.PrimaryKeyConstraint("booking_id", name=op.f("holders_pk")),
    )
    op.create_index("bookings_by_holder", "holders", ["holder"], unique=False)
    op.create_index(
        "bookings_with_remark",
        "bookings",
        ["service_date"],
        unique=False,
        postgresql_where=sa.text("cancel_reason <> ''"),
    )
    op.create_table(
        "tallies",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("bucket", sa.Float(), nullable=False),
        sa.Column("decisions", sa.Integer(), nullable=False),
        sa.Column("seconds", sa.Float(), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id", "service_date"],
            ["plans.network_id", "plans.service_date"],
            name=op.f("tallies_network_id_fk"),
        ),
        sa.PrimaryKeyConstraint(
            "network_id", "service_date", "outcome", "bucket", name=op.f("tallies_pk")
        ),
    )
