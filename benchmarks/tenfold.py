"""A network and its bookings, copied side by side and joined by a line between neighbours."""

import json
from dataclasses import replace

from app.formats.network.network_builder import build_network
from app.formats.network.network_file import Overrides, parse_network

GAP_UNITS = 5


def multiplied(instance, copies):
    raw, (_, bookings) = json.loads(instance.network_path.read_text()), instance.load()
    by_x = sorted(raw["stops"], key=lambda stop: stop["coordinates"][0])
    west, east = by_x[0], by_x[-1]
    width = east["coordinates"][0] - west["coordinates"][0] + GAP_UNITS
    joined = {"stops": [], "lines": [], "buses": []}
    for copy in range(copies):

        def name(original, copy=copy):
            return f"{copy}/{original}"

        def shifted(point, copy=copy):
            return [point[0] + copy * width, point[1]]

        joined["stops"] += [
            {"id": name(s["id"]), "coordinates": shifted(s["coordinates"])} for s in raw["stops"]
        ]
        joined["buses"] += [
            {"id": name(bus["id"]), "line": name(bus["line"])} for bus in raw["buses"]
        ]
        joined["lines"] += [
            line
            | {
                "id": name(line["id"]),
                "stops": list(map(name, line["stops"])),
                "depot": shifted(line["depot"]),
            }
            for line in raw["lines"]
        ]
        if copy:
            stops = [name(east["id"], copy - 1), name(west["id"])]
            link = {"id": name("link"), "stops": stops, "depot": shifted(west["coordinates"])}
            joined["lines"].append(raw["lines"][0] | link)
            joined["buses"].append({"id": name("link"), "line": name("link")})
    copied = [
        replace(
            b,
            id=f"{copy}/{b.id}",
            origin=f"{copy}/{b.origin}",
            destination=f"{copy}/{b.destination}",
        )
        for copy in range(copies)
        for b in bookings
    ]
    return build_network(parse_network(joined, Overrides(**instance.scale))), copied
