"""A service day's plan, schedules and reports."""
