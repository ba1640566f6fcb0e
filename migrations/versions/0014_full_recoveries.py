"""Full recoveries"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("plans", sa.Column("full_review_at", sa.DateTime(timezone=True), nullable=True))
