"""Reads a network file, in the product's format or the benchmark's."""

from dataclasses import dataclass
from pathlib import Path

from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.formats.benchmark_network import from_benchmark, is_benchmark_network
from app.formats.network_builder import build_network
from app.formats.network_schema import NetworkDocument
from app.formats.text import parse_json, read_file
from app.formats.validation import validate


@dataclass(frozen=True)
class Overrides:
    """Values given beside the file. They complete the benchmark's format, and win over ours."""

    speed_kmh: float | None = None
    km_per_unit: float | None = None
    timezone: str | None = None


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
    return validate(NetworkDocument, data)


def read_network(path: Path, overrides: Overrides = NO_OVERRIDES) -> Network:
    data = parse_json(read_file(path), str(path))
    try:
        return build_network(parse_network(data, overrides))
    except InvalidInputError as error:
        raise InvalidInputError(f"{path}, {error.field}", error.cause) from error
