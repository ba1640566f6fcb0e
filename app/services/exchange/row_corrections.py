"""What a row corrects in the booking that it means."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from app.services.booking.changing import wanted_change
from app.services.booking.doubles import name_key, phone_key
from app.services.exchange.upload_rows import MAX_LENGTHS, Entry, Known, RideCells
from app.store.booking.bookings import Wish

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


def all_differences(entry: Entry, asked: Mapping[str, Any]) -> dict[str, Any]:
    """The row's values that differ from the fields of a request, with its tickets and baggage."""
    extras = {name: new for name, new in entry.extras.items() if _differs(new, asked.get(name))}
    return differences(entry, RideCells(**asked)) | extras


def _differs(new: Any, old: Any) -> bool:
    return bool(Counter(new) != Counter(old) if isinstance(new, dict) else new != old)


def ride_corrections(
    entry: Entry, known: Known, outdated: Sequence[Mapping[str, Any]]
) -> dict[str, Any]:
    """The differences that are new in the table, and so in none of the `outdated` requests.

    A list or an export that is sent again must not undo a change that was made by phone meanwhile.
    """
    row = known.row
    found = all_differences(entry, (wanted_change(row) if row.changing else Wish.of(row)).asked())
    for asked in () if known.correction_refused else outdated:
        new = all_differences(entry, asked)
        found = {name: value for name, value in found.items() if name in new}
    return found


def contact_corrections(entry: Entry, known: Known) -> dict[str, str]:
    """The row's values for the contact where they differ.

    An empty cell erases nothing, and a note that someone has typed is only added to.
    """
    new, old = entry.contact, known.contact
    if known.contact_erased:
        return {}
    found, note = {}, " ".join(old.note.split())
    keep_typed = known.contact_edited and known.was_booked_for(entry)
    if new.name and name_key(new) != name_key(old) and not keep_typed:
        found["name"] = new.name
    if new.phone and phone_key(new) != phone_key(old) and not keep_typed:
        found["phone"] = new.phone
    if new.email and new.email != old.email and not (keep_typed and old.email):
        found["email"] = new.email
    if new.note and new.note != note:
        if not known.contact_edited or note in new.note or entry.reference == known.row.id:
            found["note"] = new.note
        elif new.note not in note:
            found["note"] = f"{old.note}; {new.note}"[: MAX_LENGTHS["note"]]
    return found
