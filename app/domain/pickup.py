"""When a passenger has to be at the stop, and from when that time is firm."""

from typing import NamedTuple

from app.domain.booking import Promise
from app.domain.rules import Rules


class CallTime(NamedTuple):
    """Boarding starts no sooner than `at`. Once `firm`, only a disruption changes it."""

    at: int
    firm: bool


def firm_window(rules: Rules, pickup: int, now: int) -> tuple[int, int | None] | None:
    """The times between which a near pickup must stay, or None while it is free to move.

    Windows lie on a grid of the clock, so that every pickup within one gives the same window again
    and nothing has to be stored. Without a grid, a near pickup only never moves earlier.
    """
    width = rules.firm_window_seconds
    start = pickup - pickup % width if width else pickup
    if not rules.firm_pickup_minutes or start > now + 60 * rules.firm_pickup_minutes:
        return None
    return start, start + width - 1 if width else None


def call_time(rules: Rules, promise: Promise, pickup: int | None, now: int) -> CallTime:
    """When to be at the stop for a ride whose boarding is planned to start at `pickup`."""
    window = None if pickup is None else firm_window(rules, pickup, now)
    if window is None:
        return CallTime(promise.earliest_pickup, firm=False)
    return CallTime(max(promise.earliest_pickup, window[0]), firm=True)
