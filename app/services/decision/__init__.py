"""What the workers do with a day: decide its bookings and improve its plan."""
