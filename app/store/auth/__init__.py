"""Tokens and the audit trail."""
