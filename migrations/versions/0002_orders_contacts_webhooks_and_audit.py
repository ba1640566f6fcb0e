"""Add orders, contacts, webhooks and the audit trail"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "audit_entries",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=True),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("actor_id", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("details", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("audit_entries_pk")),
    )
    op.create_index("audit_by_network", "audit_entries", ["network_id", "id"], unique=False)
    op.create_index("audit_by_subject", "audit_entries", ["subject", "id"], unique=False)
    op.create_table(
        "orders",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("idempotency_hash", sa.LargeBinary(), nullable=True),
        sa.Column("request_hash", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["network_id"], ["networks.id"], name=op.f("orders_network_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("orders_pk")),
        sa.UniqueConstraint("idempotency_hash", name=op.f("orders_idempotency_hash_unique")),
        sa.UniqueConstraint("token_hash", name=op.f("orders_token_hash_unique")),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("secret", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("resting_until", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("webhooks_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("webhooks_pk")),
    )
    op.create_table(
        "webhook_deliveries",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("webhook_id", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("data", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("next_attempt_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("delivered_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["webhook_id"],
            ["webhooks.id"],
            name=op.f("webhook_deliveries_webhook_id_fk"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("webhook_deliveries_pk")),
    )
    op.create_index("deliveries_by_age", "webhook_deliveries", ["created_at"], unique=False)
    op.create_index(
        "deliveries_by_webhook", "webhook_deliveries", ["webhook_id", "id"], unique=False
    )
    op.create_index(
        "deliveries_waiting",
        "webhook_deliveries",
        ["webhook_id", "id"],
        unique=False,
        postgresql_where=sa.text("next_attempt_at IS NOT NULL"),
    )
    op.create_table(
        "contacts",
        sa.Column("booking_id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["booking_id"], ["bookings.id"], name=op.f("contacts_booking_id_fk")
        ),
        sa.PrimaryKeyConstraint("booking_id", name=op.f("contacts_pk")),
    )
    op.add_column(
        "bookings",
        sa.Column("alternatives", postgresql.JSONB(astext_type=sa.Text()), nullable=True),
    )
    op.add_column("bookings", sa.Column("order_id", sa.Text(), nullable=True))
    op.add_column("bookings", sa.Column("paired_with", sa.Text(), nullable=True))
    op.add_column("bookings", sa.Column("closed_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("bookings", sa.Column("cancelled_by", sa.Text(), nullable=True))
    op.add_column("bookings", sa.Column("cancel_reason", sa.Text(), nullable=True))
    op.add_column(
        "bookings", sa.Column("change", postgresql.JSONB(astext_type=sa.Text()), nullable=True)
    )
    op.add_column(
        "bookings", sa.Column("changing", sa.Boolean(), server_default="false", nullable=False)
    )
    op.drop_index(
        op.f("bookings_pending"),
        table_name="bookings",
        postgresql_where="(status = 'pending'::text)",
    )
    op.create_index(
        "bookings_by_order",
        "bookings",
        ["order_id"],
        unique=False,
        postgresql_where=sa.text("order_id IS NOT NULL"),
    )
    op.create_index(
        "bookings_waiting",
        "bookings",
        ["network_id", "service_date", "sequence"],
        unique=False,
        postgresql_where=sa.text("status = 'pending' OR changing"),
    )
    op.create_foreign_key(op.f("bookings_order_id_fk"), "bookings", "orders", ["order_id"], ["id"])
    op.drop_constraint(op.f("bookings_status"), "bookings")
    op.create_check_constraint(
        op.f("bookings_status"),
        "bookings",
        "status IN ('pending', 'accepted', 'rejected', 'cancelled', 'no_show')",
    )
    op.create_check_constraint(
        op.f("bookings_only_a_ride_changes"), "bookings", "NOT changing OR status = 'accepted'"
    )
