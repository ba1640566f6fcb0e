"""Finds where the parts of a network file refer to each other, whichever fields it has."""

from collections.abc import Iterator, Mapping
from typing import Any

Content = dict[str, Any]


def texts_in(value: object, under: str | None = None) -> Iterator[str]:
    """Every text in a value at any depth, or only those of the fields called `under`."""
    if isinstance(value, dict):
        for name, part in value.items():
            yield from texts_in(part, None if name == under else under)
    elif isinstance(value, list):
        for part in value:
            if isinstance(part, str | dict | list):  # not a call for each cell of a matrix
                yield from texts_in(part, under)
    elif isinstance(value, str) and under is None:
        yield value


def calendars_used(value: object) -> set[str]:
    return set(texts_in(value, "calendar"))


def swap_calendars(value: Any, others: Mapping[str, object]) -> Any:
    """A copy in which each calendar's id has given way to its value in `others`."""
    if isinstance(value, dict):
        return {
            name: others.get(part, part) if name == "calendar" else swap_calendars(part, others)
            for name, part in value.items()
        }
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [swap_calendars(part, others) for part in value]
    return value
