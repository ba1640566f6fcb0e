"""What Postgres says about itself and about work that is stuck, for `rufbus doctor`."""

import sqlalchemy as sa

from app.store.db.database import alembic_config
from app.store.db.tables import Row

_STATE = sa.text("""
    SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
        pg_database_size(current_database()) AS size,
        current_setting('transaction_read_only') = 'on' AS is_read_only,
        'off' NOT IN (current_setting('fsync'), current_setting('synchronous_commit')) AS is_durable
""")
_STUCK_MESSAGES = sa.text("""
    SELECT channel, count(*) AS number, (array_agg(error ORDER BY id DESC))[1] AS error
    FROM messages WHERE next_attempt_at IS NOT NULL AND error IS NOT NULL GROUP BY channel
""")
_RUNNING_JOB = sa.text("SELECT 1 FROM jobs WHERE status = 'running' AND due_at > now()")


def read(connection: sa.Connection) -> Row:
    return connection.execute(_STATE).one()


def known_migrations(connection: sa.Connection) -> list[str]:
    """The newest comes first."""
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(alembic_config(connection))
    return [script.revision for script in scripts.walk_revisions()]


def stuck_messages(connection: sa.Connection) -> list[Row]:
    """By channel, how many wait for another attempt, and the newest one's error."""
    return list(connection.execute(_STUCK_MESSAGES))


def has_running_job(connection: sa.Connection) -> bool:
    return connection.execute(_RUNNING_JOB).first() is not None
