"""Bookings, and what belongs to them."""
