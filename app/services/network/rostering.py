"""The operator's everyday edits of a network: shifts, holidays, vehicles and closures."""

from collections.abc import Callable
from datetime import date, datetime, timedelta

from app.domain.errors import ConflictError, NotFoundError
from app.formats.file.validation import validate
from app.formats.network.network_schema import (
    ClosureEntry,
    NetworkDocument,
    VehicleEntry,
    WorkEntry,
)
from app.services.network.network_edits import Content, Edit

KEPT_FOR = timedelta(days=7)  # older entries are dropped; past days keep their own revision


def set_shifts(vehicle: str, day: date, shifts: list[WorkEntry] | None, now: datetime) -> Edit:
    """Set a vehicle's shifts on one date. None gives the vehicle its regular shifts again."""
    entries = None if shifts is None else [shift.model_dump(mode="json") for shift in shifts]

    def change(content: Content) -> None:
        entry = next((entry for entry in content["vehicles"] if entry["id"] == vehicle), None)
        if entry is None:
            raise NotFoundError(f"there is no vehicle {vehicle!r}")
        oldest = (now - KEPT_FOR).date().isoformat()
        dates = entry.get("dates", {}) | {day.isoformat(): entries}
        entry["dates"] = {on: own for on, own in dates.items() if own is not None and on >= oldest}

    return edit_of(change, "vehicle.shifts_changed", vehicle, date=day, shifts=entries)


def set_holiday(day: date, *, is_holiday: bool) -> Edit:
    def change(content: Content) -> None:
        others = set(content.get("holidays", ())) - {day.isoformat()}
        content["holidays"] = sorted(others | {day.isoformat()} if is_holiday else others)

    return edit_of(change, "holiday.added" if is_holiday else "holiday.removed", day.isoformat())


def add_vehicle(vehicle: VehicleEntry) -> Edit:
    def change(content: Content) -> None:
        _add(content["vehicles"], vehicle.model_dump(mode="json", exclude_none=True), "vehicle")

    return edit_of(change, "vehicle.added", vehicle.id, line=vehicle.line)


def add_closure(closure: ClosureEntry) -> Edit:
    entry = closure.model_dump(mode="json", exclude_none=True)

    def change(content: Content) -> None:
        _add(content.setdefault("closures", []), entry, "closure")

    return edit_of(change, "closure.added", closure.id, **entry)


def remove_closure(closure_id: str) -> Edit:
    def change(content: Content) -> None:
        closures = content.get("closures", [])
        content["closures"] = [entry for entry in closures if entry["id"] != closure_id]
        if content["closures"] == closures:
            raise NotFoundError(f"there is no closure {closure_id!r}")

    return edit_of(change, "closure.removed", closure_id)


def _add(entries: list[Content], entry: Content, kind: str) -> None:
    """Add an entry under a new id. Adding the very same entry again is harmless."""
    if entry in entries:
        return
    if any(other["id"] == entry["id"] for other in entries):
        raise ConflictError(f"there is already a {kind} {entry['id']!r}")
    entries.append(entry)


def edit_of(
    change: Callable[[Content], None], action: str, subject: str, /, **details: object
) -> Edit:
    """Make an edit from a function that changes the stored document in place."""

    def changed(content: Content | None) -> NetworkDocument:
        if content is None:
            raise NotFoundError("there is no such network")
        change(content)
        return validate(NetworkDocument, content)

    return Edit(changed, action, subject, details)
