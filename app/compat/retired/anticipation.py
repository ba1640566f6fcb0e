"""The weights of the rule for empty moves that prices have replaced."""

RESPONSE_SECONDS = 600
DRIVING_WEIGHT = 0.15
