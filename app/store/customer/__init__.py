"""Customer records, and the sign-ins of passengers."""
