"""Records the OpenAPI document after additions: python -m scripts.openapi_record"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from app.api.document import BYTES, FILE_TYPES
from app.api.main import create_app
from app.settings import Settings
from workers.broker import create_context

RECORD = Path(__file__).parents[1] / "tests/api/openapi_record.json"
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")

Fact = tuple[str, str, float | None]  # its kind, its place, and the value of a bound


def current_document() -> dict:
    """Making the app connects to nothing."""
    settings = Settings(database_url="postgresql:///unused", redis_url="memory://")
    return create_app(create_context(settings)).openapi()


def breaks(recorded: dict, current: dict) -> list[str]:
    """What could fail a program that was written against the recorded document."""
    old, new = ({(kind, place): n for kind, place, n in _facts(d)} for d in (recorded, current))
    found = [f"lost: {place}" for kind, place in old.keys() - new.keys() if kind == "offers"]
    for (kind, place), bound in new.items():
        if kind == "demands" and (kind, place) not in old:
            if ("offers", place.rpartition(" ")[0]) in old:  # inside a new part, anything goes
                found.append(f"newly required: {place}")
        elif kind in UPPER_BOUNDS + LOWER_BOUNDS and ("offers", place) in old:
            before = old.get((kind, place))
            if before is None or (bound < before if kind in UPPER_BOUNDS else bound > before):
                found.append(f"narrower {kind}: {place}")
    return sorted(found)


def _facts(document: dict) -> Iterator[Fact]:
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield "offers", route, None
            for parameter in operation.get("parameters", ()):
                place = f"{route} {parameter['in']}:{parameter['name']}"
                yield from _schema_facts(schemas, parameter["schema"], place, is_input=True)
                if parameter.get("required"):
                    yield "demands", place, None
            body = operation.get("requestBody", {})
            yield from _content_facts(schemas, body, f"{route} body", is_input=True)
            if body.get("required"):
                yield "demands", f"{route} body", None
            for status, answer in operation["responses"].items():
                yield "offers", f"{route} {status}", None
                yield from _content_facts(schemas, answer, f"{route} {status}", is_input=False)


def _content_facts(schemas: dict, message: dict, place: str, *, is_input: bool) -> Iterator[Fact]:
    for media_type, content in message.get("content", {}).items():
        schema = content.get("schema", {})
        if is_input and media_type in FILE_TYPES:  # an upload is read whatever its content type
            media_type = BYTES
        yield from _schema_facts(schemas, schema, f"{place} {media_type}", is_input=is_input)


def _schema_facts(
    schemas: dict, schema: dict, place: str, *, is_input: bool, inside: tuple[str, ...] = ()
) -> Iterator[Fact]:
    """Named schemas are written out, so that renaming one loses nothing."""
    yield "offers", place, None
    if name := schema.get("$ref", "").rpartition("/")[2]:
        if name in inside:
            return
        schema, inside = schemas[name], (*inside, name)
    parts = [(place, part) for key in ("anyOf", "oneOf", "allOf") for part in schema.get(key, ())]
    parts += [(f"{place} {field}", part) for field, part in schema.get("properties", {}).items()]
    parts += [(f"{place} [{n}]", part) for n, part in enumerate(schema.get("prefixItems", ()))]
    for key in ("items", "additionalProperties", "propertyNames"):
        if isinstance(schema.get(key), dict):
            parts.append((f"{place} [{key}]", schema[key]))
    for inner, part in parts:
        yield from _schema_facts(schemas, part, inner, is_input=is_input, inside=inside)
    for value in schema.get("enum", [schema["const"]] if "const" in schema else []):
        yield "offers", f"{place} = {value}", None
    if "type" in schema and (is_input or schema["type"] != "null"):
        yield "offers", f"{place} as {schema['type']}", None
    for field in schema.get("required", ()):
        if is_input:
            yield "demands", f"{place} {field}", None
        else:
            yield "offers", f"{place} {field} in every answer", None
    for bound in schema.keys() & {*UPPER_BOUNDS, *LOWER_BOUNDS} if is_input else ():
        yield bound, place, schema[bound]


def record_text(document: dict) -> str:
    """A line for each path and each schema, so that a change shows where it is."""

    def lines(entries: dict) -> str:
        return ",\n".join(f"{json.dumps(k)}: {json.dumps(entries[k])}" for k in sorted(entries))

    paths, schemas = lines(document["paths"]), lines(document["components"]["schemas"])
    return f'{{"paths": {{\n{paths}\n}}, "components": {{"schemas": {{\n{schemas}\n}}}}}}\n'


if __name__ == "__main__":
    document = current_document()
    if RECORD.exists() and (broken := breaks(json.loads(RECORD.read_text()), document)):
        sys.exit("\n".join(["Not recorded, as this would break clients:", *broken]))
    RECORD.write_text(record_text(document))
