"""Which points lie close to each other, as the crow flies."""

import math
from collections.abc import Iterator, Mapping

from scipy.spatial import KDTree

Point = tuple[float, float]  # latitude, longitude

_EARTH_METRES = 6_371_000


def _in_space(point: Point) -> tuple[float, float, float]:
    lat, lon = math.radians(point[0]), math.radians(point[1])
    ring = _EARTH_METRES * math.cos(lat)
    return ring * math.cos(lon), ring * math.sin(lon), _EARTH_METRES * math.sin(lat)


def metres_between(one: Point, other: Point) -> float:
    """The chord, which over a walk differs from the arc by less than a millimetre."""
    return math.dist(_in_space(one), _in_space(other))


def pairs_within(
    metres: float, these: Mapping[str, Point], those: Mapping[str, Point]
) -> Iterator[tuple[str, str, float]]:
    if metres <= 0 or not these or not those:
        return
    names, spots = list(those), [_in_space(point) for point in those.values()]
    own = [_in_space(point) for point in these.values()]
    close = KDTree(spots).query_ball_point(own, metres)
    for name, spot, others in zip(these, own, close, strict=True):
        for other in others:
            yield name, names[other], math.dist(spot, spots[other])
