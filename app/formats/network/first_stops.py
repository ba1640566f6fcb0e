"""Reads a table of stops for a network that does not exist yet."""

from typing import Any

from pydantic import BaseModel

from app.formats.network.network_schema import NetworkDocument
from app.formats.network.stops_file import apply_stops

# A table is applied to a network, and the smallest network has two stops and a line.
_SCAFFOLD = NetworkDocument.model_validate(
    {
        "timezone": "UTC",
        "stops": [{"id": f"scaffold-{x}", "x": x, "y": 0} for x in (0, 1)],
        "lines": [{"id": "scaffold", "stops": ["scaffold-0", "scaffold-1"]}],
        "vehicles": [],
    }
)


class FirstStops(BaseModel):
    """`stops` and `lines` are entries of a network file."""

    stops: list[dict[str, Any]]
    lines: list[dict[str, Any]]
    notes: list[str]


def read_first_stops(data: bytes, source: str, encoding: str | None = None) -> FirstStops:
    document, _, notes = apply_stops(_SCAFFOLD, data, source, encoding)
    content = document.model_dump(mode="json", exclude_defaults=True)
    return FirstStops(
        stops=content["stops"][len(_SCAFFOLD.stops) :],
        lines=content["lines"][len(_SCAFFOLD.lines) :],
        notes=notes,
    )
