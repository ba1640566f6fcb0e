"""The price of a ride."""
