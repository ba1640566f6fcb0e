"""Released functions that the service no longer calls, written in terms of those it does."""
