"""Work that waits for a worker: jobs and the outbox."""
