"""The installation's own row, and disabled webhooks"""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    op.add_column("webhooks", sa.Column("disabled_at", sa.DateTime(timezone=True)))
    # A restore runs the migrations again, and leaves this table in place.
    op.create_table(
        "installation",
        sa.Column("id", sa.SmallInteger, autoincrement=False),
        sa.Column("secret_key", sa.LargeBinary, nullable=False),
        sa.Column("retention_since", sa.DateTime(timezone=True)),
        sa.PrimaryKeyConstraint("id", name="installation_pk"),
        if_not_exists=True,
    )
    row = sa.text(
        "INSERT INTO installation (id, secret_key) VALUES (1, :key) ON CONFLICT DO NOTHING"
    )
    op.execute(row.bindparams(key=secrets.token_bytes(32)))
