"""Who is calling, and the audit trail of what they did."""
