"""Words what an edit does to a network."""

import json
from collections.abc import Iterator

from app.formats.network.network_changes import Changes, Difference

MAX_LISTED = 20  # of the additions and changes; every removal is listed
MAX_VALUE_LENGTH = 200


def describe(changes: Changes) -> Iterator[str]:
    for verb, differences in (("adds", changes.added), ("changes", changes.changed)):
        yield from (f"{verb}: {_line(one)}" for one in differences[:MAX_LISTED])
        if len(differences) > MAX_LISTED:
            yield f"{verb}: {len(differences) - MAX_LISTED} more"
    yield from (f"removes: {_line(one)}" for one in changes.removed)


def _line(difference: Difference) -> str:
    entry = f"[{difference.id}]" if difference.id else ""
    where = ".".join([difference.kind + entry, *difference.path])
    values = [_value(one) for one in (difference.before, difference.after) if one is not None]
    return " ".join(filter(None, [where, " to ".join(values) or difference.name]))


def _value(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= MAX_VALUE_LENGTH else f"{text[:MAX_VALUE_LENGTH]}…"
