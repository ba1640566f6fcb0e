"""Networks small enough to check by hand."""

import time
from datetime import date

from app.domain.booking import Booking
from app.domain.shift import Load
from app.domain.times import parse_clock
from app.formats.network.network_builder import build_network
from app.formats.network.network_file import parse_network
from app.planning.budget import Deadline

DAY = date(2030, 5, 6)  # a Monday


def vehicle(name, line, start="06:00", end="20:00", **more):
    return {"id": name, "line": line, "seats": 4, "shifts": [{"start": start, "end": end}], **more}


def cross_document(**changes):
    """Two lines that cross at c. Neighbouring stops are 5 km and 5 minutes apart.

            n
    a - b - c - d        island (on no line)
            s
    """
    places = {"a": (0, 0), "b": (5, 0), "c": (10, 0), "d": (15, 0), "n": (10, 5), "s": (10, -5)}
    places["island"] = (30, 0)
    return {
        "timezone": "Europe/Berlin",
        "travel": {"speed_kmh": 60, "detour_factor": 1},
        "stops": [{"id": stop, "x": x, "y": y} for stop, (x, y) in places.items()],
        "lines": [
            {"id": "east", "stops": ["a", "b", "c", "d"]},
            {"id": "south", "stops": ["n", "c", "s"]},
        ],
        "vehicles": [vehicle("e1", "east", wheelchairs=1), vehicle("s1", "south", wheelchairs=1)],
        **changes,
    }


def network_of(document):
    return build_network(parse_network(document))


def cross(**changes):
    return network_of(cross_document(**changes))


def booking(name, origin, destination, depart=None, *, by=None, party=(1, 0), booked="00:00"):
    times = [parse_clock(clock) if clock else None for clock in (depart, by)]
    return Booking(name, origin, destination, Load(*party), *times, parse_clock(booked))


def ample():
    """A deadline that no test reaches: they stop by counting iterations."""
    return Deadline.after(120, time.monotonic)
