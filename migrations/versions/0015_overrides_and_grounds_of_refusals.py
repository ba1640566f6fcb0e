"""Overrides, and the grounds of refusals"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column("bookings", sa.Column("override_rules", sa.Boolean(), nullable=True))
    op.add_column("bookings", sa.Column("grounds", JSONB(none_as_null=True), nullable=True))
