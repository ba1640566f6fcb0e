"""Limits on transfers"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("bookings", sa.Column("max_transfers", sa.SmallInteger(), nullable=True))
    op.add_column("bookings", sa.Column("transfer_limit", sa.SmallInteger(), nullable=True))
