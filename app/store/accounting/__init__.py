"""Cash that drivers collect, and the statements of closed months."""
