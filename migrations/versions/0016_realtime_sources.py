"""Realtime sources"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("timetables", sa.Column("realtime_source", JSONB(none_as_null=True)))
    op.add_column("timetables", sa.Column("realtime_due_at", sa.DateTime(timezone=True)))
    op.add_column("timetables", sa.Column("realtime_news_at", sa.DateTime(timezone=True)))
    op.add_column("timetables", sa.Column("realtime_error", sa.Text))
