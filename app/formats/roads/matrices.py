"""Writes road times into a network's lines, so that planning never calls out."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

import httpx

from app.domain.errors import InvalidInputError, UpstreamError
from app.domain.network import Network, Roads
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import MatrixEntry, NetworkDocument
from app.formats.roads.cache import WayCache
from app.formats.roads.services import OffRoadError, RoadService, Spot, TooManyCellsError, Way

# Two places this far apart (some 2 km) are never zero seconds from each other.
_FAR_DEGREES = 0.03
MAX_SHARED_PLACES = 400  # all ways between so many are 160,000 cells, to fetch and to store

Ways = dict[tuple[Spot, Spot], Way | None]


def with_road_times(
    document: NetworkDocument, service: RoadService, cache: Path | None = None
) -> tuple[NetworkDocument, list[str]]:
    """The network and notes. A way that the service does not know keeps the time that it had."""
    spots = {
        place.id: Spot(round(place.lon, 6), round(place.lat, 6))
        for place in (*document.stops, *document.depots)
        if place.lat is not None and place.lon is not None
    }
    if not spots:
        raise InvalidInputError("stops", "road times need stops with lat and lon")
    network, lines, notes, found = build_network(document), [], [], 0
    with httpx.Client() as client:
        fetcher = _Fetcher(client, service, WayCache(service.endpoint, cache))
        for entry in document.lines:
            line = network.lines[entry.id]
            ways = fetcher.between(sorted({spots[p] for p in line.places if p in spots}))
            matrix, known = _matrix(line, spots, ways)
            lines.append(entry.model_copy(update={"matrix": matrix}) if known else entry)
            found += known
            if unknown := len(line.places) * (len(line.places) - 1) - known:
                notes.append(f"Line {line.id}: {unknown} ways are unknown and keep their times.")
        if found and network.shared:
            document, notes_between = _with_ways_between_lines(document, network, spots, fetcher)
            notes += notes_between
    if not found:
        cause = "knows no road between the stops; has it a map of this region?"
        raise UpstreamError(f"{service.provider} {cause}")
    if lost := [place for place, spot in spots.items() if spot in fetcher.off_road]:
        notes.append(f"No road was found near {', '.join(lost[:20])}.")
    summary = f"Travel times are those of a car, from {service.provider} ({fetcher.calls} calls)."
    return document.model_copy(update={"lines": lines}), [summary, *notes]


def _with_ways_between_lines(
    document: NetworkDocument, network: Network, spots: dict[str, Spot], fetcher: "_Fetcher"
) -> tuple[NetworkDocument, list[str]]:
    """Add a matrix of the whole network, for the empty drives of vehicles that change line."""
    places = network.roads.places
    if len(places) > MAX_SHARED_PLACES:
        size = f"the network has more than {MAX_SHARED_PLACES} stops and depots"
        return document, [f"Drives from one line to another stay estimated, as {size}."]
    ways = fetcher.between(sorted({spots[place] for place in places if place in spots}))
    return document.model_copy(update={"matrix": _matrix(network.roads, spots, ways)[0]}), []


def _matrix(line: Roads, spots: dict[str, Spot], ways: Ways) -> tuple[MatrixEntry, int]:
    """The matrix, and how many of its cells the service gave."""
    seconds, metres, known = line.seconds.tolist(), (line.km * 1000).round().tolist(), 0
    placed = [(index, spots[place]) for index, place in enumerate(line.places) if place in spots]
    for (i, origin), (j, destination) in product(placed, repeat=2):
        if i != j and (way := ways.get((origin, destination))):
            seconds[i][j], metres[i][j] = round(way.seconds), round(way.metres)
            known += 1
    return MatrixEntry(places=list(line.places), seconds=seconds, metres=metres), known


class _Fetcher:
    def __init__(self, client: httpx.Client, service: RoadService, cache: WayCache) -> None:
        self._client, self._service, self._cache = client, service, cache
        self._side = service.side
        self.off_road: set[Spot] = set()
        self.calls = 0

    def between(self, spots: Sequence[Spot]) -> Ways:
        ways = self._cache.read(spots)
        while block := self._next_block(spots, ways):
            try:
                fetched = self._ask(*block)
            except TooManyCellsError:
                if self._side == 1:
                    raise
                self._side = min(self._side, max(2, *map(len, block))) // 2
            except OffRoadError:
                if not (lost := self._find_off_road(sorted({*block[0], *block[1]}))):
                    raise
                self.off_road.update(lost)
            else:
                ways |= fetched
                if any(fetched.values()):  # nothing at all may be a server with the wrong map
                    self._cache.write(fetched)
        return ways

    def _next_block(
        self, spots: Sequence[Spot], ways: Ways
    ) -> tuple[list[Spot], list[Spot]] | None:
        """Origins and destinations with ways still to fetch, as many as one call takes."""
        spots = [spot for spot in spots if spot not in self.off_road]
        open_ends = {o: [d for d in spots if (o, d) not in ways] for o in spots}
        destinations = next(filter(None, open_ends.values()), [])[: self._side]
        origins = [spot for spot, ends in open_ends.items() if not {*ends}.isdisjoint(destinations)]
        return (origins[: self._side], destinations) if destinations else None

    def _ask(self, origins: Sequence[Spot], destinations: Sequence[Spot]) -> Ways:
        self.calls += 1
        ways = self._service.ways(self._client, origins, destinations)
        for (one, other), way in ways.items():
            far = max(abs(one.lat - other.lat), abs(one.lon - other.lon) / 2) > _FAR_DEGREES
            if way and not way.seconds and far:
                cause = "gives no time between places far apart; has it a map of this region?"
                raise UpstreamError(f"{self._service.provider} {cause}")
        return ways

    def _find_off_road(self, spots: list[Spot]) -> list[Spot]:
        """By halving, as the index in the server's message is wrong in some versions."""
        try:
            self._ask(spots[:1], spots)
        except OffRoadError:
            if len(spots) == 1:
                return spots
            middle = len(spots) // 2
            return self._find_off_road(spots[:middle]) + self._find_off_road(spots[middle:])
        return []
