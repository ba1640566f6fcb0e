"""Messages, customers and further links"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.create_table(
        "message_counts",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("key", sa.LargeBinary(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("day", "key", name=op.f("message_counts_pk")),
    )
    op.create_table(
        "message_outbox",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("booking_id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("message_outbox_pk")),
    )
    op.create_table(
        "booking_links",
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("subject_id", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("booking_links_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("token_hash", name=op.f("booking_links_pk")),
    )
    op.create_table(
        "customer_sessions",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("token_hash", sa.LargeBinary(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("customer_sessions_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("customer_sessions_pk")),
        sa.UniqueConstraint("token_hash", name=op.f("customer_sessions_token_hash_unique")),
    )
    op.create_table(
        "customers",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), server_default="", nullable=False),
        sa.Column("phone", sa.Text(), server_default="", nullable=False),
        sa.Column("number", sa.Text(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("confirmed", sa.Text(), nullable=True),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), server_default="", nullable=False),
        sa.Column("passengers", sa.SmallInteger(), server_default="1", nullable=False),
        sa.Column("wheelchairs", sa.SmallInteger(), server_default="0", nullable=False),
        sa.Column("origin", sa.Text(), nullable=True),
        sa.Column("destination", sa.Text(), nullable=True),
        sa.Column("usual_time", sa.Text(), nullable=True),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.Column("blocked_from", sa.Date(), nullable=True),
        sa.Column("blocked_until", sa.Date(), nullable=True),
        sa.Column("block_reason", sa.Text(), server_default="", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("used_on", sa.Date(), nullable=False),
        sa.CheckConstraint(
            "num_nulls(blocked_from, blocked_until) <> 1 AND blocked_from <= blocked_until",
            name=op.f("customers_block"),
        ),
        sa.CheckConstraint(
            "passengers >= 1 AND wheelchairs BETWEEN 0 AND passengers", name=op.f("customers_party")
        ),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("customers_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("customers_pk")),
    )
    op.create_index("customers_by_email", "customers", ["network_id", "email"], unique=False)
    op.create_index("customers_by_number", "customers", ["network_id", "number"], unique=False)
    op.create_table(
        "sign_in_codes",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("code_hash", sa.LargeBinary(), nullable=True),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("sign_in_codes_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("sign_in_codes_pk")),
    )
    op.create_table(
        "message_watches",
        sa.Column("booking_id", sa.Text(), nullable=False),
        sa.Column("told", postgresql.JSONB(astext_type=sa.Text()), nullable=True),
        sa.Column("differs_since", sa.DateTime(timezone=True), nullable=True),
        sa.Column("check_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["booking_id"],
            ["contacts.booking_id"],
            name=op.f("message_watches_booking_id_fk"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("booking_id", name=op.f("message_watches_pk")),
    )
    op.create_index(
        "watches_to_check",
        "message_watches",
        ["check_at"],
        unique=False,
        postgresql_where=sa.text("check_at IS NOT NULL"),
    )
    op.create_table(
        "notices",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("network_id", sa.Text(), nullable=False),
        sa.Column("booking_id", sa.Text(), nullable=True),
        sa.Column("booking_ids", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("code_id", sa.Text(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("content", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("needs_call", sa.Boolean(), nullable=False),
        sa.Column("phoned_at", sa.DateTime(timezone=True), nullable=True),
        sa.CheckConstraint(
            "num_nonnulls(booking_id, code_id) = 1", name=op.f("notices_has_a_subject")
        ),
        sa.ForeignKeyConstraint(
            ["booking_id"],
            ["contacts.booking_id"],
            name=op.f("notices_booking_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["code_id"], ["sign_in_codes.id"], name=op.f("notices_code_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["network_id"], ["networks.id"], name=op.f("notices_network_id_fk")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("notices_pk")),
    )
    op.create_index(
        "notices_by_booking", "notices", ["booking_ids"], unique=False, postgresql_using="gin"
    )
    op.create_index(
        "notices_by_code",
        "notices",
        ["code_id"],
        unique=False,
        postgresql_where=sa.text("code_id IS NOT NULL"),
    )
    op.create_index("notices_by_contact", "notices", ["booking_id"], unique=False)
    op.create_index("notices_by_network", "notices", ["network_id", "id"], unique=False)
    op.create_index(
        "notices_to_call",
        "notices",
        ["expires_at"],
        unique=False,
        postgresql_where=sa.text("needs_call"),
    )
    op.create_table(
        "messages",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("notice_id", sa.BigInteger(), nullable=False),
        sa.Column("channel", sa.Text(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("next_attempt_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=True),
        sa.CheckConstraint(
            "(status = 'waiting') = (next_attempt_at IS NOT NULL)",
            name=op.f("messages_waiting_is_tried"),
        ),
        sa.CheckConstraint("channel IN ('mail', 'sms')", name=op.f("messages_channel")),
        sa.CheckConstraint(
            "status IN ('waiting', 'sent', 'failed', 'withheld', 'outdated')",
            name=op.f("messages_status"),
        ),
        sa.ForeignKeyConstraint(
            ["notice_id"], ["notices.id"], name=op.f("messages_notice_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("messages_pk")),
    )
    op.create_index("messages_by_notice", "messages", ["notice_id"], unique=False)
    op.create_index(
        "messages_waiting",
        "messages",
        ["recipient", "id"],
        unique=False,
        postgresql_where=sa.text("next_attempt_at IS NOT NULL"),
    )
    op.add_column("contacts", sa.Column("email", sa.Text(), nullable=True))
    op.add_column("contacts", sa.Column("language", sa.Text(), nullable=True))
    op.add_column("contacts", sa.Column("customer_id", sa.Text(), nullable=True))
    op.add_column("contacts", sa.Column("number", sa.Text(), nullable=True))
    op.add_column("contacts", sa.Column("booked_by", sa.Text(), nullable=True))
    op.add_column(
        "contacts", sa.Column("vouched", sa.Boolean(), server_default="false", nullable=False)
    )
    op.create_index(
        "contacts_by_booked_by",
        "contacts",
        ["booked_by"],
        unique=False,
        postgresql_where=sa.text("booked_by IS NOT NULL"),
    )
    op.create_index(
        "contacts_by_customer_id",
        "contacts",
        ["customer_id"],
        unique=False,
        postgresql_where=sa.text("customer_id IS NOT NULL"),
    )
    op.create_index(
        "contacts_by_email",
        "contacts",
        ["email"],
        unique=False,
        postgresql_where=sa.text("email IS NOT NULL"),
    )
    op.create_index(
        "contacts_by_number",
        "contacts",
        ["number"],
        unique=False,
        postgresql_where=sa.text("number IS NOT NULL"),
    )
