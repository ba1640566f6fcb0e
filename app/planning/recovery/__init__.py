"""Brings a plan back in line with what has happened. It never fails for lack of a solution."""
