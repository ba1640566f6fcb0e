"""Drivers' schedules and reports."""
