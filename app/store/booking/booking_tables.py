"""The tables of bookings. A change here needs a migration."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from app.store.db.tables import INSTANT, metadata, of_a_day, required

# A return trip or a weekly series: bookings that were made in one call, with a token for them all.
orders = sa.Table(
    "orders",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("network_id", sa.Text, sa.ForeignKey("networks.id")),
    required("token_hash", sa.LargeBinary, unique=True),
    sa.Column("idempotency_hash", sa.LargeBinary, unique=True),
    required("request_hash", sa.LargeBinary),
)

# Six digits to say on the phone, and more after 900,000 bookings. The factor shares no divisor with
# 900,000, so no two are alike. It scatters them, so that a misheard digit rarely finds another one.
_NUMBER = "sequence / 900000 * 1000000 + 100000 + sequence * 386117 % 900000"

bookings = sa.Table(
    "bookings",
    metadata,
    sa.Column("id", sa.Text, primary_key=True),
    required("sequence", sa.BigInteger, sa.Identity(), unique=True),
    *of_a_day(),
    required("status", sa.Text),
    required("origin", sa.Text),
    required("destination", sa.Text),
    sa.Column("depart_after", INSTANT),
    sa.Column("arrive_by", INSTANT),
    required("passengers", sa.SmallInteger),
    required("wheelchairs", sa.SmallInteger),
    sa.Column("max_transfers", sa.SmallInteger),
    required("token_hash", sa.LargeBinary, unique=True),
    sa.Column("idempotency_hash", sa.LargeBinary, unique=True),
    required("request_hash", sa.LargeBinary),
    required("created_at", INSTANT),
    sa.Column("decided_at", INSTANT),
    sa.Column("reason", sa.Text),
    sa.Column("alternatives", JSONB),
    sa.Column("order_id", sa.Text, sa.ForeignKey("orders.id")),
    sa.Column("paired_with", sa.Text),  # the other half of a return trip
    sa.Column("closed_at", INSTANT),  # by a cancellation, a no-show or a taxi
    sa.Column("cancelled_by", sa.Text),
    sa.Column("cancel_reason", sa.Text),
    sa.Column("passenger_types", JSONB(none_as_null=True)),  # how many of each
    sa.Column("price", JSONB(none_as_null=True)),  # as it was fixed when booked or changed
    sa.Column("collected", sa.BigInteger),  # in minor units
    sa.Column("collected_by", sa.Text),  # the vehicle whose driver holds it
    # The latest change that was asked for. While `changing`, it waits for a worker.
    sa.Column("change", JSONB),
    required("changing", sa.Boolean, server_default="false"),
    # While it waits: it is one of many that were made at once, and lets the others go first.
    required("bulk", sa.Boolean, server_default="false"),
    # The promise, in seconds of the service day.
    sa.Column("earliest_pickup", sa.Integer),
    sa.Column("latest_pickup", sa.Integer),
    sa.Column("latest_arrival", sa.Integer),
    sa.Column("longest_ride", sa.Integer),
    sa.Column("most_legs", sa.SmallInteger),
    sa.Column("transfer_limit", sa.SmallInteger),
    required("number", sa.BigInteger, sa.Computed(_NUMBER, persisted=True)),
    sa.Column("baggage", JSONB(none_as_null=True)),  # with the room that it was given when booked
    sa.Column("override_rules", sa.Boolean),  # a dispatcher has set the deadlines aside
    sa.Column("grounds", JSONB(none_as_null=True)),  # what a rejection tells beside its reason
    sa.CheckConstraint(
        "status IN ('pending', 'accepted', 'rejected', 'cancelled', 'no_show', 'taxi_sent')",
        "status",
    ),
    sa.CheckConstraint("num_nonnulls(depart_after, arrive_by) > 0", "has_a_time"),
    sa.CheckConstraint("passengers >= 1 AND wheelchairs BETWEEN 0 AND passengers", "party"),
    sa.CheckConstraint("status <> 'rejected' OR reason IS NOT NULL", "rejection_has_reason"),
    sa.CheckConstraint(
        "status <> 'accepted' OR num_nulls("
        "earliest_pickup, latest_pickup, latest_arrival, longest_ride, most_legs) = 0",
        "accepted_has_promise",
    ),
    sa.CheckConstraint("(collected IS NULL) = (collected_by IS NULL)", "cash_has_collector"),
    sa.CheckConstraint("NOT changing OR status = 'accepted'", "only_a_ride_changes"),
    sa.Index("bookings_by_order", "order_id", postgresql_where=sa.text("order_id IS NOT NULL")),
    sa.Index(
        "bookings_with_remark", "service_date", postgresql_where=sa.text("cancel_reason <> ''")
    ),
    sa.Index("bookings_by_number", "number", unique=True),
    sa.Index("bookings_by_day", "network_id", "service_date", "sequence"),
    sa.Index("bookings_by_network", "network_id", "sequence"),
    sa.Index(
        "bookings_waiting",
        "network_id",
        "service_date",
        "bulk",
        "sequence",
        postgresql_where=sa.text("status = 'pending' OR changing"),
    ),
)

# Apart from the bookings, so that no event, log line or error about a booking's row holds them.
contacts = sa.Table(
    "contacts",
    metadata,
    sa.Column("booking_id", sa.Text, sa.ForeignKey("bookings.id"), primary_key=True),
    required("name", sa.Text),
    required("phone", sa.Text),
    required("note", sa.Text),
    sa.Column("email", sa.Text),
    sa.Column("language", sa.Text),
    sa.Column("customer_id", sa.Text),  # the record that the dispatcher chose
    sa.Column("number", sa.Text),  # the phone in E.164, if it is a valid one
    sa.Column("booked_by", sa.Text),  # the address with which the booker had signed in
    required("vouched", sa.Boolean, server_default="false"),  # by an operator or a partner app
    *(
        sa.Index(f"contacts_by_{name}", name, postgresql_where=sa.text(f"{name} IS NOT NULL"))
        for name in ("email", "customer_id", "number", "booked_by")
    ),
)
