"""Chooses the trips of a booked journey: those that were booked, for as long as they can be had."""

from collections.abc import Callable
from typing import NamedTuple

from app.domain.times import HOUR
from app.timetable.journey import Journey
from app.timetable.passage import KeptLeg, Passage

MAX_WAIT = 3 * HOUR  # a replacement that is later than this is for the dispatcher to settle


class Way(NamedTuple):
    """Trips, and when the passenger is at their origin for them."""

    legs: tuple[KeptLeg, ...]
    depart: int


class Rerouting(NamedTuple):
    journey: Journey
    feeder_missed: bool  # the trips that it would have taken leave before its late feeder is in


def reroute(
    passage: Passage,
    booked: Way,
    present: Way,
    now: int,
    late_until: int | None,
    can_reach: Callable[[Journey], bool],
) -> Rerouting | None:
    """Find the way that a journey takes now, or None if there is none worth waiting for.

    `late_until` is when a late feeder brings the passenger to the origin. `can_reach` says
    whether the passenger can still be there for an earlier departure than the present one.
    """
    found = _mended(passage, booked, now, late_until)
    if present != booked and not (
        found and _can_switch(passage, present, found.journey, now, can_reach)
    ):
        found = _mended(passage, present, now, late_until)
    return found


def _mended(passage: Passage, way: Way, now: int, late_until: int | None) -> Rerouting | None:
    journey, missed = passage.mended(way.legs, way.depart, now), False
    if journey and late_until is not None and journey.depart < late_until:
        later = passage.best(max(now, late_until))
        journey, missed = later[0] if later else None, True
    if journey is None or not journey.trip_legs:
        return None
    last, wanted = journey.trip_legs[-1], way.legs[-1]
    replaced = (last.trip.id, last.day) != (wanted.trip, wanted.day)
    return (
        None if replaced and last.arrive > wanted.arrive + MAX_WAIT else Rerouting(journey, missed)
    )


def _can_switch(
    passage: Passage, present: Way, other: Journey, now: int, can_reach: Callable[[Journey], bool]
) -> bool:
    """Whether the passenger has not yet passed the place where the two ways part."""
    for number, (kept, leg) in enumerate(zip(present.legs, other.trip_legs, strict=False)):
        if kept[:4] == KeptLeg.of(leg)[:4]:
            continue
        taken = passage.find_again(kept)
        if leg.depart <= now or (taken and taken.runs and taken.depart <= now):
            return False
        return number > 0 or other.depart >= present.depart or can_reach(other)
    return True
