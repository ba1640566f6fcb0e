"""Reading, changing and recovering a network's service day."""
