"""The outbox of mail and SMS, and what passengers were told."""
