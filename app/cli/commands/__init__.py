"""Each module here has a `command`, named like the module with dashes for underscores."""
