"""The trips and calls with which a network is published."""
