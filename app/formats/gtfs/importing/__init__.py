"""The steps from a feed's drafted lines to a network file and its report."""
