"""Addresses, mail, SMS and calendar entries."""
