"""The travel times and distances of a line: from matrices where given, else from coordinates."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.domain.errors import InvalidInputError
from app.domain.times import DAY
from app.formats.network.network_schema import MatrixEntry, PlaceEntry, TravelEntry

EARTH_RADIUS_KM = 6371.0088

Table = NDArray[np.float64]


def great_circle_km(lat: Table, lon: Table, other_lat: Table, other_lon: Table) -> Table:
    """Takes degrees, and broadcasts."""
    rise, turn = np.radians(other_lat - lat), np.radians(other_lon - lon)
    spread = np.cos(np.radians(lat)) * np.cos(np.radians(other_lat))
    chord = np.sin(rise / 2) ** 2 + spread * np.sin(turn / 2) ** 2
    km: Table = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))
    return km


def line_matrices(
    places: Sequence[PlaceEntry], matrix: MatrixEntry | None, travel: TravelEntry, field: str
) -> tuple[NDArray[np.int32], Table]:
    """Seconds and kilometres between the places, such that no detour is a short cut."""
    seconds, km = given_or_estimated(places, matrix, travel)
    return whole_seconds(seconds, places, field), km


def given_or_estimated(
    places: Sequence[PlaceEntry], matrix: MatrixEntry | None, travel: TravelEntry
) -> tuple[Table, Table]:
    """Seconds and kilometres. They are not finite where nothing is known."""
    km = _straight_km(places, travel) * travel.detour_factor
    seconds = km * 3600 / travel.speed_kmh
    if matrix is not None:
        given = _given(places, matrix.places, matrix.seconds)
        seconds = _complete(given, seconds)
        km = np.where(np.isnan(km), seconds * travel.speed_kmh / 3600, km)
        if matrix.metres is not None:
            km = _complete(_given(places, matrix.places, matrix.metres) / 1000, km)
        seconds, km = _close(np.rint(seconds)), _close(km)
    np.fill_diagonal(seconds, 0)
    np.fill_diagonal(km, 0)
    return seconds, km


def whole_seconds(seconds: Table, places: Sequence[PlaceEntry], field: str) -> NDArray[np.int32]:
    """Round the driving times, and refuse one that is unknown or longer than a day."""
    for origin, destination in np.argwhere(~(seconds <= DAY)):
        way = f"from {places[origin].id!r} to {places[destination].id!r}"
        if np.isfinite(seconds[origin, destination]):
            raise InvalidInputError(field, f"the drive {way} takes more than a day")
        raise InvalidInputError(field, f"no travel time {way}: give coordinates or a matrix")
    return np.rint(seconds).astype(np.int32)


def _straight_km(places: Sequence[PlaceEntry], travel: TravelEntry) -> Table:
    lat, lon, x, y = np.array([(p.lat, p.lon, p.x, p.y) for p in places], dtype=np.float64).T
    on_earth = great_circle_km(lat[:, None], lon[:, None], lat, lon)
    on_plane = np.hypot(x[:, None] - x, y[:, None] - y) * travel.km_per_unit
    return on_plane if np.isnan(on_earth).sum() > np.isnan(on_plane).sum() else on_earth


def _given(places: Sequence[PlaceEntry], order: list[str], rows: list[list[float | None]]) -> Table:
    index = {place: position for position, place in enumerate(order)}
    picks = [index.get(place.id) for place in places]
    cells = [[None if None in (i, j) else rows[i or 0][j or 0] for j in picks] for i in picks]
    return np.array(cells, dtype=np.float64)


def _complete(given: Table, estimate: Table) -> Table:
    """Fill gaps from chains of given cells first, so that a guess never undercuts a known way."""
    closed = _close(given)
    return np.where(np.isfinite(closed), closed, estimate)


def _close(table: Table) -> Table:
    """Shortest paths. Without them, removing a stop could make a route infeasible."""
    closed = np.where(np.isnan(table), np.inf, table)
    np.fill_diagonal(closed, 0)
    for via in range(len(closed)):
        np.minimum(closed, closed[:, via, None] + closed[via], out=closed)
    return closed
