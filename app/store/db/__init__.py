"""The connection, the schema, and what Postgres itself is asked to do."""
