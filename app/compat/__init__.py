"""Keeps the paths and names of earlier releases working. Nothing else in `app` uses it."""
