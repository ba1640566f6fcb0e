"""Turns the pickup and drop-off types of a line's trips into its restrictions."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from app.formats.gtfs.line_shapes import Shape
from app.formats.gtfs.route_lines import Calls


def stop_restrictions(stops: Sequence[str], trips: Collection[Calls]) -> dict[str, Any]:
    """The stops at which trips pass through, and none of them lets people on, or off."""
    boards, alights, left, reached = (set[str]() for _ in range(4))
    for calls in trips:
        for call in calls[:-1]:
            (boards if call.boards else left).update(call.stations)
        for call in calls[1:]:
            (alights if call.alights else reached).update(call.stations)
    found = {
        "boarding_only": [stop for stop in stops if stop in reached and stop not in alights],
        "alighting_only": [stop for stop in stops if stop in left and stop not in boards],
    }
    return {name: listed for name, listed in found.items() if listed}


def pair_restrictions(shape: Shape, trips: Collection[Calls]) -> dict[str, Any]:
    """Forbid each ride on the line that no trip offers, unless no trip restricts anything.

    A declared line may have a direction without trips, which is forbidden too.
    """
    if not (shape.declared or any(map(_restricts, trips))):
        return {}
    stops, offered = shape.stops, _offered(trips)
    is_free = shape.circular or shape.both_ways
    possible = {one: set(stops if is_free else stops[i:]) - {one} for i, one in enumerate(stops)}
    reachable = set().union(*possible.values())
    reached = set().union(*(possible[one] & offered[one] for one in stops))
    boarding_only = [one for one in stops if one in reachable and one not in reached]
    alighting_only = [one for one in stops if possible[one] and not possible[one] & offered[one]]
    origins = defaultdict(list)
    for one in stops:
        barred = (possible[one] & reached) - offered[one]
        if barred and one not in alighting_only:
            origins[frozenset(barred | {one} if one not in offered[one] else barred)].append(one)
    pairs = [
        {"origins": own, "destinations": [s for s in stops if s in barred], "both_ways": False}
        for barred, own in origins.items()
    ]
    found = {"boarding_only": boarding_only, "alighting_only": alighting_only}
    return {name: listed for name, listed in (found | {"forbidden_pairs": pairs}).items() if listed}


def _restricts(calls: Calls) -> bool:
    """That nobody gets off at a trip's first stop, or on at its last, goes without saying."""
    last = len(calls) - 1
    return any(
        not (call.boards or (index == last and len(call.stations) == 1))
        or not (call.alights or (index == 0 and len(call.stations) == 1))
        for index, call in enumerate(calls)
    )


def _offered(trips: Collection[Calls]) -> dict[str, set[str]]:
    """Where one can ride to from each station."""
    offered: dict[str, set[str]] = defaultdict(set)
    for calls in trips:
        ahead: set[str] = set()
        for call in reversed(calls):
            ahead |= call.stations if call.alights else set()
            for station in call.stations if call.boards else ():
                offered[station] |= ahead
    return offered
