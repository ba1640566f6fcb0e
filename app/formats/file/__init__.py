"""What all readers share: text, zips and error messages."""
