"""Bookings made in bulk"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column(
        "bookings", sa.Column("bulk", sa.Boolean(), server_default="false", nullable=False)
    )
    op.drop_index("bookings_waiting", table_name="bookings")
    op.create_index(
        "bookings_waiting",
        "bookings",
        ["network_id", "service_date", "bulk", "sequence"],
        postgresql_where=sa.text("status = 'pending' OR changing"),
    )
