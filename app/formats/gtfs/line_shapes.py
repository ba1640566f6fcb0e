"""Turns the stop sequences of a route's trips into a few lines, each with every stop once."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

# A variant joins a line if that makes the line at most so much longer than either of them.
DETOUR_KM, DETOUR_SHARE = 1.5, 0.15
# So many of a variant's stops may be out of order, as in the turning loop of a village.
DISORDER_SHARE = 0.25

Distance = Callable[[str, str], float]
Pattern = tuple[str, ...]


@dataclass
class Shape:
    stops: list[str]
    circular: bool
    both_ways: bool = False
    declared: bool = False  # the feed states it, so it is not guessed from the trips


def find_shapes(patterns: Mapping[Pattern, int], km: Distance) -> list[Shape]:
    """`patterns` counts the trips of each stop sequence. The first shape is the main line."""
    weights: Counter[tuple[Pattern, bool]] = Counter()
    for pattern, trips in patterns.items():
        for part in simple_parts(pattern, km):
            weights[part] += trips * len(part[0]) ** 2
    shapes: list[Shape] = []
    for (stops, circular), _ in weights.most_common():
        variant = Shape(list(stops), circular)
        if not any(_absorb(shape, variant, km) for shape in shapes):
            shapes.append(variant)
    for shape in shapes[:0:-1]:  # a line that has grown may now hold a later one
        earlier = shapes[: shapes.index(shape)]
        if any(_absorb(other, shape, km) for other in earlier):
            shapes.pop(len(earlier))
    return shapes


def simple_parts(pattern: Pattern, km: Distance) -> Iterator[tuple[Pattern, bool]]:
    """Sequences without a repeated stop, each with whether it is a loop."""
    once = tuple(dict.fromkeys(pattern))
    if len(once) < 2:
        return
    if pattern[0] != pattern[-1]:
        yield once, False
        return
    retraced = set(pairwise(pattern)) & set(pairwise(pattern[::-1]))
    if 2 * len(retraced) < len(pattern) - 1:
        yield once, True
        return
    # Out and back along the same road is a line, not a loop.
    turn = max(range(1, len(pattern) - 1), key=lambda i: (km(pattern[0], pattern[i]), -i))
    yield tuple(dict.fromkeys(pattern[: turn + 1])), False
    yield tuple(dict.fromkeys(pattern[turn:])), False


def _absorb(line: Shape, variant: Shape, km: Distance) -> bool:
    """Adds the variant's stops to the line, unless it branches off."""
    position = {stop: index for index, stop in enumerate(line.stops)}
    common = [position[stop] for stop in variant.stops if stop in position]
    if not common or (variant.circular and not line.circular and len(common) < len(variant.stops)):
        return False
    steps = [later - earlier for earlier, later in pairwise(common)]
    if line.circular:
        # Going the right way round passes the start of the list once at most.
        backward = sum(step < 0 for step in steps) > max(1, len(steps) / 2)
        steps = [(-step if backward else step) % len(position) for step in steps]
        against = sum(step > len(position) / 2 for step in steps) - 1
    else:
        backward = sum(step < 0 for step in steps) > len(steps) / 2
        against = sum((step < 0) != backward for step in steps)
    if against > DISORDER_SHARE * len(steps) and len(common) < len(variant.stops):
        return False
    ways = (False, True) if len(common) == 1 and not line.circular else (backward,)
    merged = min(
        (_woven(line, variant.stops[::-1] if way else variant.stops, km) for way in ways),
        key=lambda stops: _length(stops, line.circular, km),
    )
    if not _is_short_enough(merged, line, variant, km):
        return False
    line.stops, line.both_ways = merged, line.both_ways or variant.both_ways or backward
    return True


def _woven(line: Shape, stops: Sequence[str], km: Distance) -> list[str]:
    """Each new stop goes where it costs least between its neighbours on the variant."""
    merged, known = list(line.stops), set(line.stops)
    for index, stop in enumerate(stops):
        if stop in known:
            continue
        following = next((later for later in stops[index + 1 :] if later in known), None)
        first = merged.index(stops[index - 1]) + 1 if index else int(line.circular)
        last = merged.index(following) if following else len(merged)
        places = [*range(first, last + 1)] or [first]
        if line.circular and last < first:
            places = [*range(first, len(merged) + 1), *range(1, last + 1)]
        costs = [_added_km(merged, place, stop, line.circular, km) for place in places]
        merged.insert(places[costs.index(min(costs))], stop)
    return merged


def _added_km(stops: list[str], place: int, stop: str, circular: bool, km: Distance) -> float:
    if not circular and place in (0, len(stops)):
        return km(stop, stops[-1 if place else 0])
    before, after = stops[place - 1], stops[place % len(stops)]
    return km(before, stop) + km(stop, after) - km(before, after)


def _is_short_enough(merged: list[str], line: Shape, variant: Shape, km: Distance) -> bool:
    """Neither's riders may be taken far out of their way. Running on past an end costs nothing."""
    if line.circular:
        before = _length(line.stops, True, km)
        return _length(merged, True, km) - before <= max(DETOUR_KM, DETOUR_SHARE * before)
    if len(merged) == len(line.stops):
        return True
    detours = []
    for own in (line.stops, variant.stops):
        held = sorted(merged.index(stop) for stop in own)
        direct = _length([merged[index] for index in held], False, km)
        detour = _length(merged[held[0] : held[-1] + 1], False, km) - direct
        detours.append(detour / max(DETOUR_KM, DETOUR_SHARE * direct))
    # The variant may be an express past the line's bends, so it is judged by the line's own length.
    added = _length(merged, False, km) - _length(line.stops, False, km)
    own_stretch = sum(km(a, b) for a, b in pairwise(variant.stops) if not {a, b} <= {*line.stops})
    return detours[0] <= 1 and (detours[1] <= 1 or added <= min(own_stretch, DETOUR_KM))


def _length(stops: Sequence[str], circular: bool, km: Distance) -> float:
    return sum(km(*step) for step in pairwise([*stops, *stops[:circular]]))
