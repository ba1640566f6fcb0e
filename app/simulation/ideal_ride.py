"""What a ride is measured against: the straight line, and the fastest journey."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from app.domain.network import Stop
from app.formats.network.travel import great_circle_km
from app.planning.routes.router import Router


class Ideal(NamedTuple):
    seconds: int
    km: float


@lru_cache(maxsize=100_000)
def fastest_journey(router: Router, origin: str, destination: str) -> Ideal | None:
    fastest = router.fastest(origin, destination)
    journeys = router.tree(origin, destination, *fastest).journeys if fastest else ()
    if not fastest or not journeys:
        return None
    lines = router.network.lines
    km = sum(lines[leg.line].drive_km(leg.origin, leg.destination) for leg in journeys[0])
    return Ideal(fastest.seconds, km)


def straight_km(one: Stop, other: Stop) -> float | None:
    """None for stops that are known only from a travel matrix."""
    degrees = np.array([one.lat, one.lon, other.lat, other.lon], dtype=np.float64)
    plane = np.array([[one.x_km, one.y_km], [other.x_km, other.y_km]], dtype=np.float64)
    distances = (float(great_circle_km(*degrees)), math.dist(*plane))
    return next((km for km in distances if not math.isnan(km)), None)
