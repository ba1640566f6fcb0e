"""The stops of GTFS-Flex's groups and zones, and an order in which a line can serve them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.domain.errors import InvalidInputError
from app.formats.file.text import MAX_FILE_BYTES, parse_json
from app.formats.gtfs.model import Feed, Notes
from app.formats.gtfs.stations import Point

ZONES = "locations.geojson"
# The adopted file first, then those of the drafts: its name, the group, and the member.
_MEMBERSHIPS = (
    ("location_group_stops.txt", "location_group_id", ("stop_id", "location_id")),
    ("location_groups.txt", "location_group_id", ("location_id", "stop_id")),
    ("stop_areas.txt", "area_id", ("stop_id",)),
)


def read_areas(feed: Feed, skipped: Notes) -> dict[str, list[str]]:
    """The stops of each zone and group. A group of the drafts may hold zones."""
    zones = dict(_zones(feed, skipped))
    groups: dict[str, list[str]] = defaultdict(list)
    for name, group, members in _MEMBERSHIPS:
        for number, row in feed.files.numbered_rows(name):
            member = next((row[column] for column in members if row.get(column)), "")
            if member in feed.stops or member in zones:
                groups[row.get(group, "")] += zones.get(member, [member])
            elif member:
                skipped.add(name, "the stop is not in stops.txt", f"row {number}")
    return zones | groups


def _zones(feed: Feed, skipped: Notes) -> Iterator[tuple[str, list[str]]]:
    if ZONES not in feed.files:
        return
    try:
        features = list(parse_json(feed.files.read(ZONES, MAX_FILE_BYTES), ZONES)["features"])
    except (InvalidInputError, KeyError, TypeError):
        skipped.add(ZONES, "is no readable collection of features", "the whole file")
        return
    stops = [s for s in feed.stops.values() if s.lat is not None and s.location_type == 0]
    points = np.array([(stop.lon, stop.lat) for stop in stops]).reshape(-1, 2)
    for number, feature in enumerate(features, 1):
        try:
            name = feature["id"] if "id" in feature else feature["properties"]["id"]
            inside = _inside(feature["geometry"], points)
        except (KeyError, TypeError, ValueError, IndexError):
            skipped.add(ZONES, "is no polygon with an id", f"feature {number}")
            continue
        yield str(name), [stops[index].id for index in np.flatnonzero(inside)]


def _inside(geometry: Any, points: NDArray[np.float64]) -> NDArray[np.bool_]:
    """A point is inside if a ray from it crosses the rings an odd number of times."""
    polygons = geometry["coordinates"]
    inside = np.zeros(len(points), dtype=bool)
    for ring in (
        r for p in (polygons if geometry["type"] == "MultiPolygon" else [polygons]) for r in p
    ):
        corners = np.array([corner[:2] for corner in ring], dtype=float)
        (x, y), (next_x, next_y) = corners.T, np.roll(corners, -1, axis=0).T
        boxed = (points >= corners.min(axis=0)) & (points <= corners.max(axis=0))
        for index in np.flatnonzero(boxed.all(axis=1)):
            lon, lat = points[index]
            cut = (y > lat) != (next_y > lat)
            at = x[cut] + (lat - y[cut]) * (next_x - x)[cut] / (next_y - y)[cut]
            inside[index] ^= bool(np.count_nonzero(at > lon) % 2)
    return inside


def propose_order(points: Sequence[Point]) -> list[int]:
    """A short path through all points: nearest neighbours from the rim, improved by 2-opt."""
    xyz = np.array(points)
    path, left = [], np.arange(len(xyz))
    chosen = int(np.linalg.norm(xyz - xyz.mean(axis=0), axis=1).argmax())
    while len(left):
        path.append(int(left[chosen]))
        left = np.delete(left, chosen)
        chosen = int(np.linalg.norm(xyz[left] - xyz[path[-1]], axis=1).argmin()) if len(left) else 0
    order = np.array(path)
    for _ in range(20):
        if not _untangle(order, xyz):
            break
    return [int(index) for index in order]


def _untangle(order: NDArray[np.int64], xyz: NDArray[np.float64]) -> bool:
    """Reverses, from each place on, the stretch that shortens the path most."""
    improved = False
    for start in range(len(order) - 1):
        ahead = xyz[order[start:]]
        gain = np.zeros(len(ahead))
        gain[:-1] = np.linalg.norm(np.diff(ahead, axis=0), axis=1)
        gain[:-1] -= np.linalg.norm(ahead[1:] - ahead[0], axis=1)
        if start:
            from_before = np.linalg.norm(ahead - xyz[order[start - 1]], axis=1)
            gain += from_before[0] - from_before
        if gain.max() > 1e-6:
            end = start + int(gain.argmax()) + 1
            order[start:end] = order[start:end][::-1].copy()
            improved = True
    return improved
