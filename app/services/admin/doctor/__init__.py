"""The checks of `rufbus doctor`."""
