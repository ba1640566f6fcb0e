"""The network file, and the tables that change a network."""
