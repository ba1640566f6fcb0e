"""Prices, collected cash, contractors' tokens and statements"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.add_column("bookings", sa.Column("passenger_types", JSONB(), nullable=True))
    op.add_column("bookings", sa.Column("price", JSONB(), nullable=True))
    op.add_column("bookings", sa.Column("collected", sa.BigInteger(), nullable=True))
    op.add_column("bookings", sa.Column("collected_by", sa.Text(), nullable=True))
    op.create_check_constraint(
        op.f("bookings_cash_has_collector"),
        "bookings",
        "(collected IS NULL) = (collected_by IS NULL)",
    )
    op.add_column("tokens", sa.Column("company_id", sa.Text(), nullable=True))
    op.drop_constraint(op.f("tokens_role"), "tokens")
    op.create_check_constraint(
        op.f("tokens_role"), "tokens", "role IN ('operator', 'driver', 'partner', 'contractor')"
    )
    op.create_check_constraint(
        op.f("tokens_contractor_has_company"),
        "tokens",
        "(role = 'contractor') = (company_id IS NOT NULL AND network_id IS NOT NULL)",
    )
    op.create_table(
        "statements",
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("company_id", sa.Text(), nullable=False),
        sa.Column("month", sa.Date(), nullable=False),
        sa.Column("closed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("document", JSONB(), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("statements_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("network_id", "company_id", "month", name=op.f("statements_pk")),
    )
