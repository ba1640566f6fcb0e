"""Cash that drivers collect, what vehicles cost, and monthly statements."""
