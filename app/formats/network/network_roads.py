"""Joins the lines' driving times into one table, for vehicles that change line."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.domain.errors import InvalidInputError
from app.domain.network import Line, NetworkRoads, Roads
from app.domain.times import DAY
from app.formats.network.network_schema import NetworkDocument
from app.formats.network.travel import Table, given_or_estimated, whole_seconds

# Estimates take time by the square of the places, and joining matrices by the cube.
MAX_ESTIMATED_PLACES, MAX_JOINED_PLACES = 3000, 1500

Whole = NDArray[np.int32]
UNKNOWN = 2**29  # two of these still add up within 32 bits


class RoadJoiner:
    """Works out a network's roads on the first call, and keeps them."""

    def __init__(self, document: NetworkDocument, lines: Sequence[Line]) -> None:
        entries = {place.id: place for place in (*document.stops, *document.depots)}
        used = dict.fromkeys(place for line in lines for place in line.places)
        self._places = [entries[place] for place in used]
        self._lines, self._matrix, self._travel = lines, document.matrix, document.travel
        self._measured = bool(document.matrix) or any(line.matrix for line in document.lines)
        on_earth = all(place.lat is not None for place in self._places)
        self._located = on_earth or all(place.x is not None for place in self._places)
        self._roads: Roads | None = None

    def require_joinable(self) -> None:
        """Refuse a network that is too large to share, or has two places with no known way."""
        self._require_small_enough()
        if not self._located:
            self()

    def _require_small_enough(self) -> None:
        limit = MAX_JOINED_PLACES if self._measured or not self._located else MAX_ESTIMATED_PLACES
        if len(self._places) > limit:
            cause = (
                f"sharing needs a network of at most {limit:,} stops and depots, and this "
                f"one has {len(self._places):,}; split it, or keep each vehicle on one line"
            )
            raise InvalidInputError("vehicles", cause)

    def __call__(self) -> Roads:
        if self._roads is None:
            self._require_small_enough()
            seconds, km = given_or_estimated(self._places, self._matrix, self._travel)
            ids = tuple(place.id for place in self._places)
            if self._measured or not self._located:
                position = {place: index for index, place in enumerate(ids)}
                rows = [[position[place] for place in line.places] for line in self._lines]
                seconds = _join(seconds, rows, [line.seconds for line in self._lines])
                km = _join(1000 * km, rows, [1000 * line.km for line in self._lines]) / 1000
            # Nobody drives for a day to change line, so such a way only has to be too long.
            seconds = np.where(np.isfinite(seconds), np.minimum(seconds, DAY), seconds)
            self._roads = NetworkRoads(ids, whole_seconds(seconds, self._places, "vehicles"), km)
        return self._roads


def _join(estimate: Table, rows: Sequence[list[int]], tables: Sequence[Table | Whole]) -> Table:
    """Shortest paths over the lines' tables and the estimate, which undercuts none of them."""
    along_lines = np.full(estimate.shape, UNKNOWN, np.int32)
    lines_at = np.zeros(len(estimate), np.int32)
    for own, table in zip(rows, tables, strict=True):
        cells = np.ix_(own, own)
        along_lines[cells] = np.minimum(along_lines[cells], _whole(table))
        lines_at[own] += 1
    on_one_line = along_lines < UNKNOWN
    _close_over(along_lines, np.flatnonzero(lines_at > 1))
    joined = np.minimum(along_lines, _whole(estimate))
    _close_over(joined, np.arange(len(joined)))
    _restore_lines(joined, along_lines, on_one_line & (joined < along_lines))
    return np.where(joined < UNKNOWN // 2, joined, np.inf)


def _whole(table: Table | Whole) -> Whole:
    return np.rint(np.fmin(table, UNKNOWN)).astype(np.int32)


def _close_over(table: Whole, vias: NDArray[np.intp]) -> None:
    through = np.empty_like(table)
    for via in vias:
        np.minimum(table, np.add(table[:, via, None], table[via], out=through), out=table)


def _restore_lines(joined: Whole, along_lines: Whole, undercut: NDArray[np.bool_]) -> None:
    """Lengthen the guessed ways until no chain of them is a short cut between stops of a line.

    Each origin gives every place a height: how far it must be from that origin. A way is at least
    as long as it climbs. Such bounds keep the triangle inequality, and no line's way exceeds them.
    """
    shortest, climb = joined.copy(), np.empty_like(joined)
    for origin in np.flatnonzero(undercut.any(axis=1)):
        ends = np.flatnonzero(undercut[origin])
        needed = (along_lines[origin, ends] - along_lines[:, ends]).max(axis=1)
        height = np.maximum(shortest[origin], needed)
        np.maximum(joined, np.subtract(height, height[:, None], out=climb), out=joined)
