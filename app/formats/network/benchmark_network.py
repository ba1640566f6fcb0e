"""Reads the network format of Barth, Reiter and Schmidt's benchmark."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field

from app.domain.errors import InvalidInputError
from app.formats.file.validation import validate
from app.formats.network.network_schema import Clock, Coordinate, Id, Part

SEATS = 6
# The format has no calendar, so every date is a service day and any may be booked.
HORIZON_DAYS = 3660


class _Entry(Part):
    model_config = ConfigDict(extra="ignore")
    id: Id


class _Stop(_Entry):
    coordinates: tuple[Coordinate, Coordinate]


class _Line(_Entry):
    stops: list[Id]
    depot: tuple[Coordinate, Coordinate]
    start: Annotated[Clock, Field(alias="startTime")]
    end: Annotated[Clock, Field(alias="endTime")]
    capacity: int = SEATS


class _Bus(_Entry):
    line: Id


class _Network(Part):
    model_config = ConfigDict(extra="ignore")
    stops: list[_Stop]
    lines: list[_Line]
    buses: list[_Bus]


def is_benchmark_network(data: object) -> bool:
    return isinstance(data, dict) and "buses" in data and "vehicles" not in data


def from_benchmark(data: object) -> dict[str, Any]:
    """The same network in the product's format, under the benchmark's rules."""
    network = validate(_Network, data)
    lines = {line.id: line for line in network.lines}
    for index, bus in enumerate(network.buses):
        if bus.line not in lines:
            raise InvalidInputError(f"buses[{index}].line", f"there is no line {bus.line!r}")
    return {
        "timezone": "Europe/Berlin",
        "rules": {"horizon_days": HORIZON_DAYS},
        "travel": {"detour_factor": 1},
        "stops": [
            {"id": s.id, "x": s.coordinates[0], "y": s.coordinates[1]} for s in network.stops
        ],
        "depots": [
            {"id": f"depot-{line.id}", "x": line.depot[0], "y": line.depot[1]}
            for line in lines.values()
        ],
        "lines": [{"id": line.id, "stops": line.stops} for line in network.lines],
        "vehicles": [
            {
                "id": bus.id,
                "line": bus.line,
                "depot": f"depot-{bus.line}",
                "seats": lines[bus.line].capacity,
                "shifts": [{"start": lines[bus.line].start, "end": lines[bus.line].end}],
            }
            for bus in network.buses
        ],
    }
