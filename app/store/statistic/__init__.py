"""Queries behind figures and metrics."""
