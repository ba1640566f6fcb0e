"""Updates a network from a newer import of its feed, and keeps what the feed does not hold."""

from collections.abc import Container
from itertools import count

from app.formats.file.validation import validate
from app.formats.network.network_builder import build_network
from app.formats.network.network_references import Content, calendars_used, swap_calendars, texts_in
from app.formats.network.network_schema import NetworkDocument

MAX_NAMED = 20
_NAMING_STOPS = (
    *("stop", "stops", "depot", "places"),
    *("boarding_only", "alighting_only", "origins", "destinations"),
)


def update_from_feed(
    stored: NetworkDocument, imported: NetworkDocument
) -> tuple[NetworkDocument, list[str]]:
    """The stored network with the feed's stops and lines, and notes on what is left to do.

    Only the fields that the import has set are taken from it, so any other field stays. No
    vehicle is made up for a new line: it would take bookings that nobody drives.
    """
    content = stored.model_dump(mode="json", exclude_none=True)
    feed = imported.model_dump(mode="json", exclude_none=True, exclude_unset=True)
    used_before = calendars_used(content)
    lines = swap_calendars(feed["lines"], _add_calendars(content, imported, feed["lines"]))
    content["stops"] = _merged(content["stops"], feed["stops"])
    content["lines"] = _merged(content["lines"], lines)
    own_details = {name: value for name, value in content.get("agency", {}).items() if value}
    content["agency"] = feed.get("agency", {}) | own_details
    unused = used_before - calendars_used(content)
    content["calendars"] = [entry for entry in content["calendars"] if entry["id"] not in unused]
    _drop_abandoned_stops(content, stored)
    updated = validate(NetworkDocument, content)
    build_network(updated)  # a file that is written must load
    return updated, _notes(stored, imported, updated)


def has_trips_of(stored: NetworkDocument, routes: Container[str]) -> bool:
    """Whether a line of these routes is printed, so that an update must bring its trips."""
    return any(line.trips and line.id in routes for line in stored.lines)


def _add_calendars(content: Content, imported: NetworkDocument, lines: object) -> dict[str, str]:
    """Add the calendars of the feed's lines. Returns the id that each has in the network."""
    needed, ids = calendars_used(lines), {}
    own = {entry["id"]: entry for entry in content["calendars"]}
    for calendar in (entry for entry in imported.calendars if entry.id in needed):
        entry = calendar.model_dump(mode="json", exclude_none=True)
        for number in count(1):
            entry["id"] = calendar.id if number == 1 else f"{calendar.id}.{number}"
            if own.setdefault(entry["id"], entry) == entry:
                break
        ids[calendar.id] = entry["id"]
    content["calendars"] = list(own.values())
    return ids


def _merged(stored: list[Content], imported: list[Content]) -> list[Content]:
    entries = {entry["id"]: entry for entry in stored}
    for new in imported:
        old = entries.get(new["id"], {})
        entry = entries[new["id"]] = old | new
        for names in {"aliases", "other_names"} & entry.keys():
            entry[names] = list(dict.fromkeys(old.get(names, []) + new.get(names, [])))
        if _has_road_times(old) and not _has_road_times(new) and old["stops"] == new["stops"]:
            entry["matrix"] = old["matrix"]
    return list(entries.values())


def _has_road_times(line: Content) -> bool:
    """A feed's times come without distances."""
    return "metres" in line.get("matrix", {})


def _drop_abandoned_stops(content: Content, stored: NetworkDocument) -> None:
    """Drop the stops that have left their lines, unless another part names them."""
    served = {stop for line in content["lines"] for stop in line["stops"]}
    left = {stop for line in stored.lines for stop in line.stops} - served
    named = {
        stop
        for field in _NAMING_STOPS
        for kind, part in content.items()
        if kind != "stops"
        for stop in texts_in(part, field)
    }
    gone = left - named
    content["stops"] = [stop for stop in content["stops"] if stop["id"] not in gone]


def _notes(
    stored: NetworkDocument, imported: NetworkDocument, updated: NetworkDocument
) -> list[str]:
    names = {line.id: line.name or line.id for line in updated.lines}
    served = {line for vehicle in updated.vehicles for line in vehicle.served_lines(names)}
    before, in_feed = ({line.id for line in one.lines} for one in (stored, imported))
    notes = ["The rules, holidays, closures, vehicles and shifts stay as they are."]
    if idle := [names[line] for line in names if line not in before | served]:
        notes.append(f"New lines, which still need shifts: {', '.join(idle[:MAX_NAMED])}.")
    if kept := [names[line] for line in names if line not in in_feed]:
        notes.append(f"Lines that are not in this import, and stay: {', '.join(kept[:MAX_NAMED])}.")
    return notes
