"""Offering, taking, changing and cancelling bookings."""
