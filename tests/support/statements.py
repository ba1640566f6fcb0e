"""Records the SQL statements that a piece of work sends."""

from contextlib import contextmanager

import sqlalchemy as sa


@contextmanager
def recorded_statements(engine):
    statements = []

    def record(_connection, _cursor, statement, *_):
        statements.append(statement)

    sa.event.listen(engine, "before_cursor_execute", record)
    try:
        yield statements
    finally:
        sa.event.remove(engine, "before_cursor_execute", record)
