"""Notification log"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import ARRAY

revision = "0019"
down_revision = "0018"


def upgrade() -> None:
    op.create_table(
        "notification_log",
        sa.Column("transaction_id", sa.BigInteger, nullable=False),
        sa.Column("topics", ARRAY(sa.Text), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_index("notification_log_by_transaction", "notification_log", ["transaction_id"])
