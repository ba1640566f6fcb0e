"""A loopback server that answers as openrouteservice and OSRM do, limits and quirks included."""

import json
import math
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit


def road_seconds(origin, destination):
    """Of two (lon, lat). Eastwards takes longer, so a swap of either kind shows."""
    return round(math.dist(origin, destination) * (9000 if destination[0] > origin[0] else 6000))


class RoadServer(HTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.calls, self.most_cells, self.key = 0, None, None
        self.refusals = {}  # the status of a call, by its number
        self.has_road = lambda lon, lat: 9 < lon < 12 and 49 < lat < 52
        self.is_cut_off = lambda lon, lat: False
        self.heeds_radiuses = True
        self.odd_cell = None  # the seconds from the first origin to the second destination

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path != "/v2/matrix/driving-car":
            return self._send(404, {})
        if self.headers["Authorization"] != self.server.key:
            return self._send(403, {"error": "Access to this API has been disallowed"})
        sides = [[body["locations"][int(i)] for i in body[s]] for s in ("sources", "destinations")]
        if len(sides[0]) * len(sides[1]) > (self.server.most_cells or 2500):
            return self._send(400, {"error": {"code": 6004, "message": "Too many routes"}})
        return self._matrix(*sides, lost=None)

    def do_GET(self):
        url = urlsplit(self.path)
        query = {name: value[0].split(";") for name, value in parse_qs(url.query).items()}
        listed = url.path.removeprefix("/table/v1/driving/").split(";")
        spots = [[float(part) for part in spot.split(",")] for spot in listed]
        sides = [[spots[int(i)] for i in query[side]] for side in ("sources", "destinations")]
        if len(sides[0]) * len(sides[1]) > (self.server.most_cells or 10_000):
            return self._send(400, {"code": "TooBig", "message": "Too many table coordinates"})
        limited = self.server.heeds_radiuses and len(query.get("radiuses", ())) == len(spots)
        if limited and not all(self.server.has_road(*spot) for spot in spots):
            return self._send(400, {"code": "NoSegment", "message": "Could not find a segment"})
        return self._matrix(*sides, lost=0)

    def _matrix(self, origins, destinations, lost):
        def cell(*ends):
            if not all(self.server.has_road(*end) for end in ends):
                return lost
            return None if any(self.server.is_cut_off(*e) for e in ends) else road_seconds(*ends)

        seconds = [
            [cell(origin, destination) for destination in destinations] for origin in origins
        ]
        if self.server.odd_cell is not None:
            seconds[0][1] = self.server.odd_cell
        metres = [[cell and 15 * cell for cell in row] for row in seconds]
        self._send(200, {"code": "Ok", "durations": seconds, "distances": metres})

    def _send(self, status, body):
        self.server.calls += 1
        if refusal := self.server.refusals.get(self.server.calls):
            status, body = refusal, {"error": "Quota exceeded"}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass
