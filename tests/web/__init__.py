"""A package, so that its browser and service end before other tests begin."""
