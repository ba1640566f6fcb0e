"""Ids, names, stops and travel times of a feed, as a network file holds them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from app.domain.errors import InvalidInputError
from app.formats.gtfs.model import Route
from app.formats.gtfs.own_export import Pairs
from app.formats.gtfs.route_lines import Draft
from app.formats.gtfs.stations import Station
from app.formats.gtfs.terms import printable
from app.formats.network.network_schema import (
    MatrixEntry,
    PlaceEntry,
    TravelEntry,
)
from app.formats.network.travel import line_matrices


class Ids:
    """Hands out ids that a network can hold, as like the feed's as can be."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str, reserved: Mapping[str, object] | None = None) -> str:
        # A slash would not survive in the path of a URL.
        base = name = printable(wanted, 90).replace("/", "_") or "_"
        number = 1
        while name in self._taken or (name != wanted and name in (reserved or ())):
            number += 1
            name = f"{base}.{number}"
        self._taken.add(name)
        return name


def line_name(routes: Sequence[Route], stations: Sequence[Station], *, is_branch: bool) -> str:
    if len(routes) > 1:
        return " / ".join(route.short_name or route.long_name or route.id for route in routes)
    short, long = routes[0].short_name, routes[0].long_name
    if is_branch:
        return f"{short or long} {stations[0].name} – {stations[-1].name}"
    return long if short in long.split() else f"{short} {long}"


def forbidden_entries(pairs: Pairs, stop_ids: Mapping[str, str]) -> list[dict[str, Any]]:
    """The pairs among `stop_ids`, with one entry for all origins that bar the same stops."""
    barred, origins = defaultdict(list), defaultdict(list)
    for origin, destination in sorted(pairs):
        if origin in stop_ids and destination in stop_ids:
            barred[stop_ids[origin]].append(stop_ids[destination])
    for origin, destinations in barred.items():
        origins[tuple(destinations)].append(origin)
    return [
        {"origins": own, "destinations": list(destinations), "both_ways": False}
        for destinations, own in origins.items()
    ]


def stop_entry(station: Station, id: str) -> dict[str, Any]:
    aliases = [name for name in station.platforms if name != id and name == printable(name, 100)]
    lat, lon = (None if value is None else round(value, 6) for value in (station.lat, station.lon))
    return {
        "id": id,
        "name": printable(station.name),
        "lat": lat,
        "lon": lon,
        "aliases": aliases[:100],
        "other_names": [printable(name) for name in station.other_names[:100]],
    }


def line_matrix(draft: Draft) -> list[list[int | None]] | None:
    """Only the timetable's hops. Loading the network chains them.

    The way back takes as long, except on a one-way loop, where it leads on round the loop.
    """
    stops, hops = draft.shape.stops, draft.hops
    if draft.shape.both_ways or not draft.shape.circular:
        hops = {(other, one): seconds for (one, other), seconds in hops.items()} | dict(hops)
    rows = [[hops.get((one, other)) for other in stops] for one in stops]
    return rows if hops else None


def roads_between(
    stations: list[Station], seconds: list[list[int | None]] | None
) -> tuple[Any, Any]:
    """The seconds and kilometres that the network will have between these stations."""
    places = [PlaceEntry.model_construct(id=s.id, lat=s.lat, lon=s.lon) for s in stations]
    matrix = MatrixEntry.model_construct(places=[s.id for s in stations], seconds=seconds)
    return line_matrices(places, matrix if seconds else None, TravelEntry(), "line")


def travel_fault(stations: list[Station], seconds: list[list[int | None]] | None) -> str | None:
    """Why the network would refuse this line, which must not cost it the other lines."""
    try:
        roads_between(stations, seconds)
    except InvalidInputError as error:
        return error.cause
    return None
