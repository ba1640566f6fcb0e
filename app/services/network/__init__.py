"""Storing and editing networks."""
