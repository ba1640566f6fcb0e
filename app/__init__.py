"""Rufbus: on-demand rides on bus lines."""
