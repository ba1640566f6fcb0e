"""Makes a year of history in SQL, from copies of one real day."""

import sqlalchemy as sa

from app.store.auth.audit import entries
from app.store.booking.booking_tables import bookings, contacts
from app.store.db.tables import plans, replannings, schedules

DAYS = 365
CONTACT_DAYS = 29  # older ones have been erased

# A copy's ids differ in their first three digits, and so spread over the indexes as real ones do.
# An f in place of the UUID's version keeps them apart from the originals.
PREFIX = "lpad(to_hex(n * 11), 3, '0')"
UUID_START = r"[0-9a-f]{3}([0-9a-f]{5}-[0-9a-f]{4}-)4"


def _copied_id(column):
    return f"{PREFIX} || substr({column}, 4, 11) || 'f' || substr({column}, 16)"


def _earlier(*columns):
    return {column: f"{column} - (n + :ahead) * interval '1 day'" for column in columns}


def add_a_year(engine, day, today):
    """The database must hold no other day. Returns the number of rows of each table."""
    of_day = {"service_date": "service_date - (n + :ahead)"}
    hashes = {name: f"sha256({name} || int4send(n))" for name in ("token_hash", "idempotency_hash")}
    times = _earlier("depart_after", "arrive_by", "created_at", "decided_at")
    blanked = ", ".join(
        f"regexp_replace({name}::text, '{UUID_START}', '@\\1f', 'g') AS blank_{name}"
        for name in ("visits", "riders")
    )
    refilled = {
        "visits": f"replace(blank_visits, '@', {PREFIX})::jsonb",
        "riders": f"replace(blank_riders, '@', {PREFIX})::text[]",
    }
    copies = [
        _copy(plans, of_day),
        _copy(bookings, of_day | hashes | times | {"id": _copied_id("id")}),
        _copy(contacts, {"booking_id": _copied_id("booking_id")}, days=CONTACT_DAYS),
        _copy(schedules, of_day | refilled, columns=f"*, {blanked}"),
        _copy(replannings, of_day | _earlier("at") | {"booking_id": _copied_id("booking_id")}),
        _copy(entries, _earlier("at") | {"subject": _copied_id("subject")}),
    ]
    with engine.begin() as connection:
        connection.exec_driver_sql("SET LOCAL statement_timeout = 0")
        connection.exec_driver_sql("SET LOCAL session_replication_role = replica")  # no key checks
        return {
            name: connection.execute(statement, {"ahead": (day - today).days}).rowcount
            for name, statement in copies
        }


def _copy(table, changed, days=DAYS, columns="*"):
    names = [column.name for column in table.c if not (column.identity or column.computed)]
    values = ", ".join(changed.get(name, name) for name in names)
    return table.name, sa.text(
        f"WITH original AS MATERIALIZED (SELECT {columns} FROM {table.name}) "
        f"INSERT INTO {table.name} ({', '.join(names)}) "
        f"SELECT {values} FROM generate_series({days}, 1, -1) AS n, "
        "LATERAL (SELECT * FROM original WHERE n > 0 OFFSET 0) AS one_day"  # day after day
    )


def settle(engine):
    """What Postgres would have done by itself during the year."""
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        for statement in ("SET statement_timeout = 0", "VACUUM ANALYZE", "CHECKPOINT"):
            connection.exec_driver_sql(statement)
