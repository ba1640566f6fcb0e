"""What a company that drives for the network sees and does."""
