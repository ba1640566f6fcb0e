"""What every use case works with."""
