"""The tables of messages. A change here needs a migration.

What concerns a booking hangs on its contact, so that erasing the contact erases it too.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from app.store.db.tables import INSTANT, metadata, required


def _of_a_contact(**options: Any) -> sa.Column[Any]:
    contact = sa.ForeignKey("contacts.booking_id", ondelete="CASCADE")
    return sa.Column("booking_id", sa.Text, contact, **options)


# A booking has changed. Writers only append here, so they never wait for the worker that reads.
outbox = sa.Table(
    "message_outbox",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    required("booking_id", sa.Text),
)

# What a passenger was last told, and when to compare that with the ride again.
watches = sa.Table(
    "message_watches",
    metadata,
    _of_a_contact(primary_key=True),
    sa.Column("told", JSONB),
    sa.Column("differs_since", INSTANT),
    sa.Column("check_at", INSTANT),
    sa.Index("watches_to_check", "check_at", postgresql_where=sa.text("check_at IS NOT NULL")),
)

# One thing to tell. It is about the rides in `booking_ids`, or it carries a code.
notices = sa.Table(
    "notices",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    _of_a_contact(),  # the first of its rides
    required("booking_ids", ARRAY(sa.Text)),
    sa.Column("code_id", sa.Text, sa.ForeignKey("sign_in_codes.id", ondelete="CASCADE")),
    required("kind", sa.Text),
    required("content", JSONB),
    required("created_at", INSTANT),
    required("expires_at", INSTANT),
    required("needs_call", sa.Boolean),  # unless one of its messages gets through
    sa.Column("phoned_at", INSTANT),
    sa.CheckConstraint("num_nonnulls(booking_id, code_id) = 1", "has_a_subject"),
    sa.Index("notices_by_network", "network_id", "id"),
    sa.Index("notices_by_contact", "booking_id"),
    sa.Index("notices_by_code", "code_id", postgresql_where=sa.text("code_id IS NOT NULL")),
    sa.Index("notices_by_booking", "booking_ids", postgresql_using="gin"),
    sa.Index("notices_to_call", "expires_at", postgresql_where=sa.text("needs_call")),
)

# A notice on its way by one channel. Its link or code is made when it is sent, and never stored.
messages = sa.Table(
    "messages",
    metadata,
    sa.Column("id", sa.BigInteger, sa.Identity(), primary_key=True),
    required("notice_id", sa.BigInteger, sa.ForeignKey("notices.id", ondelete="CASCADE")),
    required("channel", sa.Text),
    required("recipient", sa.Text),
    required("status", sa.Text),
    sa.Column("error", sa.Text),
    required("attempts", sa.Integer, server_default="0"),
    sa.Column("next_attempt_at", INSTANT),
    sa.Column("sent_at", INSTANT),
    sa.CheckConstraint("channel IN ('mail', 'sms')", "channel"),
    sa.CheckConstraint("status IN ('waiting', 'sent', 'failed', 'withheld', 'outdated')", "status"),
    sa.CheckConstraint("(status = 'waiting') = (next_attempt_at IS NOT NULL)", "waiting_is_tried"),
    sa.Index("messages_by_notice", "notice_id"),
    sa.Index(
        "messages_waiting",
        "recipient",
        "id",
        postgresql_where=sa.text("next_attempt_at IS NOT NULL"),
    ),
)

# For the daily limits. `key` is a hash, and outlasts an erasure, which must not lift a limit.
counts = sa.Table(
    "message_counts",
    metadata,
    sa.Column("day", sa.Date, primary_key=True),
    sa.Column("key", sa.LargeBinary, primary_key=True),
    required("count", sa.Integer),
)
