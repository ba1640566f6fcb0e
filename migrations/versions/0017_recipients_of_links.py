"""Recipients of links"""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("booking_links", sa.Column("recipient_hash", sa.LargeBinary))
    op.create_index("booking_links_by_subject", "booking_links", ["subject_id"])
