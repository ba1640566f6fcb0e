"""Plays the drivers and the operator over the API."""

from datetime import UTC

from app.services.admin.sweep import sweep
from tests.support.service import NETWORK, local

BASE = f"/v1/networks/{NETWORK}"


class Depot:
    def __init__(self, harness, client):
        self.harness, self.client = harness, client

    def call(self, method, path, body=None, status=200, **query):
        url = path if path.startswith("/v1") else BASE + path
        response = self.client.request(method, url, json=body, params=query)
        assert response.status_code == status, response.text
        self.harness.decide()
        return response.json() if response.content else None

    def at(self, clock, **day):
        """Move the clock, and let the sweep and the worker run."""
        self.harness.now = local(clock, **day).astimezone(UTC)
        self.sweep()

    def sweep(self):
        sweep(self.harness.context)
        self.harness.decide()

    def report(self, vehicle, kind, **fields):
        return self.call("POST", f"/vehicles/{vehicle}/events", {"type": kind, **fields})["events"][
            0
        ]

    def schedule(self, vehicle, **query):
        return self.call("GET", f"/vehicles/{vehicle}/schedule", **query)

    def timetable(self, vehicle):
        visits = self.schedule(vehicle)["visits"]
        return [(v["stop"], v["arrive"][11:16], v["depart"][11:16]) for v in visits]

    def troubled(self):
        return {ride["booking"]: ride for ride in self.call("GET", "/attention")["rides"]}

    def vehicles_of(self, booking):
        return [leg.vehicle for leg in self.harness.read(booking.id).legs]
