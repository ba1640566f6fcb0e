"""What a row corrects in the booking that it means."""

from collections import Counter
from typing import Any

from app.services.booking.changing import wanted_change
from app.services.booking.doubles import name_key, phone_key
from app.services.exchange.upload_rows import MAX_LENGTHS, Entry, Known, RideCells

TIMES = ("depart_after", "arrive_by")


def differences(entry: Entry, stored: RideCells) -> dict[str, Any]:
    """The row's values for the ride where they differ. A column that is absent says nothing."""
    names = [name for name in entry.columns & RideCells.model_fields.keys() if name not in TIMES]
    found = {
        name: new for name, new in entry.ride if name in names and new != getattr(stored, name)
    }
    pairs = zip(TIMES, entry.ride.minutes, stored.minutes, strict=True)
    if any(new != old and name in entry.columns for name, new, old in pairs):
        found |= {name: getattr(entry.ride, name) for name in TIMES}
    return found


def ride_corrections(entry: Entry, known: Known, last_uploaded: RideCells | None) -> dict[str, Any]:
    """The differences that are new in the table.

    A list that is sent again must not undo a change that was made by phone meanwhile.
    """
    row, stored = known.row, known.ride
    if row.changing:
        stored = RideCells.of(wanted_change(row))
    found = differences(entry, stored)
    if last_uploaded is None or known.correction_refused:
        return found
    new = differences(entry, last_uploaded)
    return {name: value for name, value in found.items() if name in new}


def fare_corrections(entry: Entry, known: Known) -> dict[str, Any]:
    """The row's passenger types, if it names others than the booking has or is about to get."""
    stored = wanted_change(known.row) if known.row.changing else known.row
    new = entry.passenger_types
    is_other = new and Counter(new) != Counter(stored.passenger_types)
    return {"passenger_types": new} if is_other else {}


def contact_corrections(entry: Entry, known: Known) -> dict[str, str]:
    """An empty cell erases nothing, and a note that someone has typed is only added to."""
    new, old = entry.contact, known.contact
    if known.contact_erased:
        return {}
    found, note = {}, " ".join(old.note.split())
    keep_typed = known.contact_edited and entry.key == known.row.idempotency_hash
    if new.name and name_key(new) != name_key(old) and not keep_typed:
        found["name"] = new.name
    if new.phone and phone_key(new) != phone_key(old) and not keep_typed:
        found["phone"] = new.phone
    if new.note and new.note != note:
        if not known.contact_edited or note in new.note or entry.reference == known.row.id:
            found["note"] = new.note
        elif new.note not in note:
            found["note"] = f"{old.note}; {new.note}"[: MAX_LENGTHS["note"]]
    return found
