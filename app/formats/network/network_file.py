"""Reads a network file, in the product's format or the benchmark's, and writes ours."""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.formats.file.text import parse_json, read_file
from app.formats.file.validation import validate
from app.formats.network.benchmark_network import from_benchmark, is_benchmark_network
from app.formats.network.network_builder import build_network
from app.formats.network.network_schema import NetworkDocument


@dataclass(frozen=True)
class Overrides:
    """Values given beside the file. They complete the benchmark's format, and win over ours."""

    speed_kmh: float | None = None
    km_per_unit: float | None = None
    timezone: str | None = None
    shared_fleet: bool = False  # every vehicle may serve every line


NO_OVERRIDES = Overrides()


def parse_network(data: object, overrides: Overrides = NO_OVERRIDES) -> NetworkDocument:
    if is_benchmark_network(data):
        data = from_benchmark(data)
    if isinstance(data, dict):
        travel = {"speed_kmh": overrides.speed_kmh, "km_per_unit": overrides.km_per_unit}
        given = {name: value for name, value in travel.items() if value is not None}
        if isinstance(own := data.get("travel", {}), dict):
            data = data | {"travel": own | given}
        if overrides.timezone is not None:
            data = data | {"timezone": overrides.timezone}
    document = validate(NetworkDocument, data)
    return share_fleet(document) if overrides.shared_fleet else document


def share_fleet(document: NetworkDocument) -> NetworkDocument:
    """Let every vehicle serve every line. It keeps its home line, its depot and its shifts."""
    vehicles = []
    for vehicle in document.vehicles:
        home = vehicle.line or (vehicle.lines[0] if isinstance(vehicle.lines, list) else None)
        vehicles.append(vehicle.model_copy(update={"line": home, "lines": "all"}))
    return document.model_copy(update={"vehicles": vehicles})


def read_network(path: Path, overrides: Overrides = NO_OVERRIDES) -> Network:
    return read_network_file(path, overrides)[1]


def read_network_file(
    path: Path, overrides: Overrides = NO_OVERRIDES
) -> tuple[NetworkDocument, Network]:
    data = parse_json(read_file(path), str(path))
    try:
        document = parse_network(data, overrides)
        return document, build_network(document)
    except InvalidInputError as error:
        raise InvalidInputError(f"{path}, {error.field}", error.cause) from error


def network_text(document: NetworkDocument) -> str:
    """The file, with one entry to a line so that it can be edited by hand."""
    content = {"format": document.format, "version": document.version}
    fields = []
    dump = partial(json.dumps, ensure_ascii=False)
    for name, value in (content | document.model_dump(mode="json", exclude_defaults=True)).items():
        if isinstance(value, list) and value:
            entries = ",\n".join(f"    {dump(entry)}" for entry in value)
            fields.append(f'  "{name}": [\n{entries}\n  ]')
        else:
            fields.append(f'  "{name}": {dump(value)}')
    return "{\n" + ",\n".join(fields) + "\n}"
