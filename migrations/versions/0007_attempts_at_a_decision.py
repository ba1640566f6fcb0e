"""Attempts at a decision"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("plans", sa.Column("attempted", sa.Text(), nullable=True))
    op.add_column("plans", sa.Column("attempts", sa.Integer(), server_default="0", nullable=False))
