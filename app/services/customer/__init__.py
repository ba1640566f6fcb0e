"""The records of regulars, and passengers who sign in with a code."""
