"""How a booking is shown, and how its changes are announced."""
