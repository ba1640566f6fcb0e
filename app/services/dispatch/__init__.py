"""What the dispatcher sees of the day, and does to it."""
