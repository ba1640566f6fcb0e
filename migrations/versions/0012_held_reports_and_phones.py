"""Held reports, and when each vehicle was last heard"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.add_column(
        "reports", sa.Column("status", sa.Text(), server_default="standing", nullable=False)
    )
    op.add_column("reports", sa.Column("doubt", sa.Text(), nullable=True))
    op.add_column("reports", sa.Column("notes", JSONB(), nullable=True))
    op.add_column("reports", sa.Column("retry_at", sa.DateTime(timezone=True), nullable=True))
    op.create_index(
        "reports_unsettled",
        "reports",
        ["network_id", "service_date"],
        postgresql_where=sa.text("status = 'held' OR retry_at IS NOT NULL"),
    )
    op.create_table(
        "phones",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("vehicle_id", sa.Text(), nullable=False),
        sa.Column("heard_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("seen_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("seen_date", sa.Date(), nullable=True),
        sa.Column("seen_version", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(["network_id"], ["networks.id"], name="phones_network_id_fk"),
        sa.PrimaryKeyConstraint("network_id", "vehicle_id", name="phones_pk"),
    )
