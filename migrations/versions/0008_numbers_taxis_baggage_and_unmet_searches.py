"""Short numbers, taxis, baggage, and searches that found no ride"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    number = "sequence / 900000 * 1000000 + 100000 + sequence * 386117 % 900000"
    op.add_column(
        "bookings",
        sa.Column("number", sa.BigInteger(), sa.Computed(number, persisted=True), nullable=False),
    )
    op.create_index("bookings_by_number", "bookings", ["number"], unique=True)
    op.add_column("bookings", sa.Column("baggage", postgresql.JSONB(), nullable=True))
    op.drop_constraint(op.f("bookings_status"), "bookings", type_="check")
    op.create_check_constraint(
        op.f("bookings_status"),
        "bookings",
        "status IN ('pending', 'accepted', 'rejected', 'cancelled', 'no_show', 'taxi_sent')",
    )
    op.create_table(
        "unmet_searches",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("service_date", sa.Date(), nullable=False),
        sa.Column("hour", sa.SmallInteger(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("destination", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("unmet_searches_network_id_fk")
        ),
        sa.PrimaryKeyConstraint(
            "network_id",
            "service_date",
            "hour",
            "origin",
            "destination",
            name=op.f("unmet_searches_pk"),
        ),
    )
