"""What an edit adds to a network, changes in it and removes from it.

The comparison walks the document, so a field that the format gains is compared without more code.
"""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from pydantic import BaseModel, Field

from app.formats.network.network_references import Content, calendars_used, swap_calendars, texts_in
from app.formats.network.network_schema import NetworkDocument

_NOTHING: tuple[object, ...] = (None, "", [], {})
_TOO_LARGE_TO_SHOW = "matrix"
# The fields that hold ids, and the list in which each id has its name.
_REFERS_TO = {
    "stops": "stops",
    "stop": "stops",
    "depot": "depots",
    "line": "lines",
    "lines": "lines",
    "company": "companies",
    "zones": "stops",
    **dict.fromkeys(("boarding_only", "alighting_only", "forbidden_pairs"), "stop_groups"),
}
# Lists in which a value's meaning comes from its position, so that none goes or comes by itself.
_POSITIONAL = ("times", "arrivals", "prices", "stages_km")
_HOLD_AMOUNTS = {"fares", "rates", "prices"}


class Difference(BaseModel):
    kind: str = Field(description="The field of the network file.", examples=["lines", "rules"])
    id: str | None = Field(default=None, description="Of the entry, if that field lists entries.")
    name: str = Field(default="", description="Of the entry.")
    path: list[str] = Field(default=[], description="The way to a value inside it.")
    before: Any = Field(default=None, description="Of a list, only the items that go.")
    after: Any = Field(default=None, description="Of a list, only the items that come.")
    names: dict[str, str] = Field(default={}, description="Of the ids in these two values.")
    part: str = Field(default="", description="Names the trip or passenger type on the path.")
    currency: str | None = Field(default=None, description="Of the amounts in the values.")


class Changes(BaseModel):
    added: list[Difference] = []
    changed: list[Difference] = []
    removed: list[Difference] = []

    def lists(self) -> dict[str, Any]:
        """The three lists, to pass on to an answer."""
        return {name: getattr(self, name) for name in Changes.model_fields}


class _Found(NamedTuple):
    verb: str
    path: tuple[str, ...]
    before: Any = None
    after: Any = None


def compare(before: NetworkDocument | None, after: NetworkDocument) -> Changes:
    """`before` is None for a new network."""
    new = after.model_dump(mode="json", exclude_none=True)
    if before is None:
        old = {name: value for name, value in new.items() if not isinstance(value, list)}
        old["name"] = ""
    else:
        old = before.model_dump(mode="json", exclude_none=True)
    used = calendars_used(old) | calendars_used(new)
    old, new = _with_days_in_place(old, used), _with_days_in_place(new, used)
    names, changes = _names(old, new), Changes()
    for found in _walk((), old, new):
        difference = _difference(found, names)
        difference.part = _part_name(found.path, new) or _part_name(found.path, old)
        if _HOLD_AMOUNTS.intersection(found.path):
            difference.currency = after.currency
        getattr(changes, found.verb).append(difference)
    return changes


def _with_days_in_place(content: Content, used: set[str]) -> Content:
    """Imports make up the ids of calendars, so a shift is compared by its days themselves."""
    calendars = content.get("calendars", [])
    days = {entry["id"]: {k: v for k, v in entry.items() if k != "id"} for entry in calendars}
    unused = [entry for entry in calendars if entry["id"] not in used]
    return {**swap_calendars(content, days), "calendars": unused}


def _names(*contents: Content) -> dict[str, dict[str, str]]:
    names: dict[str, dict[str, str]] = {}
    for content in contents:
        for kind, entries in content.items():
            if _lists_entries(entries):
                names.setdefault(kind, {}).update((e["id"], e.get("name", "")) for e in entries)
    stops = names.get("stops", {})
    return names | {kind: stops | names.get(kind, {}) for kind in ("depots", "stop_groups")}


def _part_name(path: tuple[str, ...], content: Content) -> str:
    """Name the passenger type on a path, or the trip, which people know by its first time."""
    match path:
        case ("fares", "passenger_types", id, *_):
            types = content.get("fares", {}).get("passenger_types", [])
            return next((one["name"] or id for one in types if one["id"] == id), "")
        case ("lines", line, "trips", id, *_):
            lines = (one for one in content.get("lines", []) if one["id"] == line)
            trips = (trip for one in lines for trip in one.get("trips", []))
            return next((trip["times"][0][:5] for trip in trips if trip["id"] == id), "")
    return ""


def _difference(found: _Found, names: dict[str, dict[str, str]]) -> Difference:
    kind, *path = found.path
    entry = path.pop(0) if path and path[0] in names.get(kind, ()) else None
    known = names.get(_REFERS_TO.get(path[-1], ""), {}) if path else {}
    return Difference(
        kind=kind,
        id=entry,
        name=names[kind][entry] if entry else "",
        path=path,
        before=found.before,
        after=found.after,
        names={id: known[id] for id in texts_in([found.before, found.after]) if known.get(id)},
    )


def _lists_entries(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(one, dict) and "id" in one for one in value)


def _walk(path: tuple[str, ...], old: Any, new: Any) -> Iterator[_Found]:
    if old == new or (old in _NOTHING and new in _NOTHING):
        return
    verb = "added" if old in _NOTHING else "removed" if new in _NOTHING else "changed"
    present = [value for value in (old, new) if value is not None]
    if path[-1:] == (_TOO_LARGE_TO_SHOW,):
        yield _Found(verb, path)
    elif all(isinstance(value, dict) for value in present):
        old, new = old or {}, new or {}
        for name in old | new:
            if path[-1:] == ("dates",) and (name in old) != (name in new):  # [] is a day off here
                verb = "added" if name in new else "removed"
                yield _Found(verb, (*path, name), old.get(name), new.get(name))
            else:
                yield from _walk((*path, name), old.get(name), new.get(name))
    elif all(map(_lists_entries, present)):
        yield from _walk_entries(path, old or [], new or [])
    elif all(isinstance(value, list) for value in present) and path[-1] not in _POSITIONAL:
        yield from _walk_items(path, old or [], new or [])
    else:
        yield _Found(verb, path, old, new)


def _walk_entries(
    path: tuple[str, ...], old: list[Content], new: list[Content]
) -> Iterator[_Found]:
    before, after = ({entry["id"]: entry for entry in entries} for entries in (old, new))
    for id in before | after:
        if id in before and id in after:
            yield from _walk((*path, id), before[id], after[id])
        else:
            yield _Found("added" if id in after else "removed", (*path, id))


def _walk_items(path: tuple[str, ...], old: list[Any], new: list[Any]) -> Iterator[_Found]:
    gone, come = _without(old, new), _without(new, old)
    if all(isinstance(item, dict) for item in (*old, *new)):
        # Their order means nothing. As many going as coming were edited, like a shift's hours.
        if gone and len(gone) == len(come):
            yield _Found("changed", path, gone, come)
            return
    elif _without(old, gone) != _without(new, come):
        yield _Found("changed", path, old, new)
    if gone:
        yield _Found("removed", path, before=gone)
    if come:
        yield _Found("added", path, after=come)


def _without(items: list[Any], others: list[Any]) -> list[Any]:
    left, kept = Counter(json.dumps(other, sort_keys=True) for other in others), []
    for item in items:
        key = json.dumps(item, sort_keys=True)
        left[key] -= 1
        if left[key] < 0:
            kept.append(item)
    return kept
