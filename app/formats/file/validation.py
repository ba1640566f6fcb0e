"""Turns pydantic's findings into errors that name one field and its cause."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from app.domain.errors import InvalidInputError

Document = TypeVar("Document", bound=BaseModel)


def field_path(location: Sequence[int | str]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)[1:]


def cause_of(finding: Mapping[str, Any]) -> str:
    if finding["type"] == "string_pattern_mismatch":
        return "holds a character that is not allowed"
    if finding["type"] == "model_type":
        return "must be a JSON object"
    return str(finding["msg"]).removeprefix("Value error, ")


def validate(schema: type[Document], data: object) -> Document:
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise InvalidInputError(field_path(first["loc"]) or "network", cause_of(first)) from error
