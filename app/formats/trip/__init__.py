"""Printed trips as tables."""
