"""Decides which stored booking each row of a table means. No booking is given to two rows.

A row's own number proves little, since lists are sorted and numbered anew. And where a row may be
either a correction or another ride, it counts as another: a spare booking costs less than a
passenger who is left at the stop.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date, timedelta
from difflib import SequenceMatcher
from itertools import islice

from app.domain.booking import Status
from app.domain.network import Network
from app.services.booking.doubles import LIVE, NEAR, is_same_person, name_key, phone_key
from app.services.exchange.upload_rows import Entry, Known, LastRow, RideCells, row_key
from app.store.booking.contacts import Contact

MAX_CANDIDATES = 100  # for one row under one key, so that thousands of alike rows stay quick
MIN_NAME_LIKENESS = 0.9  # a slip of the pen, not a sibling
_CORRECTABLE = (*LIVE, Status.REJECTED)


def _is_anonymous(contact: Contact) -> bool:
    return not (name_key(contact) or phone_key(contact))


def person_keys(contact: Contact) -> list[str]:
    return [key for key in (name_key(contact), phone_key(contact)) if key] or [""]


def _is_running_number(reference: str) -> bool:
    """Such as 7, 7., 7.0, 7), #7 or Nr. 7."""
    return bool(re.fullmatch(r"(?:#|n[or]\.?)? ?\d{1,4}(?:[.,]0*|\))?", reference.casefold()))


def _is_respelled(one: Contact, other: Contact) -> bool:
    names = name_key(one), name_key(other)
    same_digits = re.sub(r"\D", "", names[0]) == re.sub(r"\D", "", names[1])
    return not all(names) or (
        same_digits and SequenceMatcher(None, *names).ratio() >= MIN_NAME_LIKENESS
    )


class Matcher:
    def __init__(
        self, network_id: str, network: Network, entries: Sequence[Entry], known: Sequence[Known]
    ) -> None:
        self._network_id, self._network = network_id, network
        self._entries, self._known = entries, known
        self._taken: set[Known] = set()
        self.matches: dict[Entry, Known] = {}

    def match_certain(self) -> dict[Entry, Known]:
        """By the id of an exported booking, or as the very row that was booked before."""
        self._match_by(lambda entry: [entry.reference], lambda known: [known.row.id])
        self._match_by(lambda entry: [entry.key], lambda known: [known.row.idempotency_hash])
        return dict(self.matches)

    def match_likely(self) -> dict[Entry, Known]:
        """Also by who rides where and when, and then by the closest booking that a row corrects."""
        self._match_by(
            lambda entry: [(entry.ride.way, entry.ride.minutes)],
            self._ride_keys_of_renamed,
            lambda entry, known: known.was_booked_for(entry),
        )
        self._match_by(
            lambda entry: self._ride_keys(entry.contact, [entry.ride]),
            lambda known: self._ride_keys(known.contact, [known.ride, self._last_ride(known)]),
            self._is_same_rider,
        )
        tables = {known.last_row.table for known in self._taken if known.last_row}
        index = self._index(self._loose_keys_of_booking)
        pairs = [
            (distance, entry, known)
            for entry in self._open_entries()
            for key in self._loose_keys(entry.contact, entry.ride, entry.reference)
            for known in islice(index.get(key, ()), MAX_CANDIDATES)
            if (distance := self._distance(entry, known, tables))
        ]
        for _, entry, known in sorted(pairs, key=lambda pair: pair[0]):
            if entry not in self.matches and known not in self._taken:
                self._take(entry, known)
        return dict(self.matches)

    def _take(self, entry: Entry, known: Known) -> None:
        self.matches[entry] = known
        self._taken.add(known)

    def _open_entries(self) -> list[Entry]:
        return [entry for entry in self._entries if entry not in self.matches]

    def _index(self, keys: Callable[[Known], Iterable[Hashable]]) -> dict[Hashable, list[Known]]:
        index = defaultdict(list)
        for known in sorted(self._known, key=lambda known: known.row.status not in LIVE):
            for key in () if known in self._taken else set(keys(known)) - {None}:
                index[key].append(known)
        return index

    def _match_by(
        self,
        of_row: Callable[[Entry], Iterable[Hashable]],
        of_booking: Callable[[Known], Iterable[Hashable]],
        fits: Callable[[Entry, Known], bool] = lambda _entry, _known: True,
    ) -> None:
        index = self._index(of_booking)
        for entry in self._open_entries():
            free = [k for key in of_row(entry) for k in index.get(key, ())[:MAX_CANDIDATES]]
            free = [known for known in free if known not in self._taken and fits(entry, known)]
            if free:
                known = min(free, key=lambda k: (k.row.status not in LIVE, _gaps(entry, k)))
                self._take(entry, known)
                for key in set(of_booking(known)) - {None}:
                    index[key].remove(known)

    def _day(self, ride: RideCells) -> date:
        return ride.moment.astimezone(self._network.zone).date()

    @staticmethod
    def _last_ride(known: Known) -> RideCells:
        return known.last_row.ride if known.last_row else known.first_ride

    @staticmethod
    def _ride_keys(contact: Contact, rides: Iterable[RideCells]) -> list[Hashable]:
        return [(who, ride.way, ride.minutes) for ride in rides for who in person_keys(contact)]

    def _ride_keys_of_renamed(self, known: Known) -> list[Hashable]:
        """A booking whose contact was edited or erased no longer has the name of its row."""
        rides = (known.ride, self._last_ride(known))
        is_renamed = known.contact_edited or known.contact_erased
        return [(ride.way, ride.minutes) for ride in rides] if is_renamed else []

    @staticmethod
    def _is_same_rider(entry: Entry, known: Known) -> bool:
        if _is_anonymous(entry.contact) and _is_anonymous(known.contact):
            return known.by_operator  # not a stranger who booked the same ride online
        return is_same_person(entry.contact, known.contact)

    def _loose_keys(self, who: Contact, ride: RideCells, reference: str | None) -> list[Hashable]:
        day = self._day(ride)
        keys: list[Hashable] = [(key or ride.way, day) for key in person_keys(who)]
        return [*keys, (reference, day), reference] if reference else keys

    def _loose_keys_of_booking(self, known: Known) -> list[Hashable]:
        if known.row.status not in _CORRECTABLE:
            return []
        reference = known.last_row and known.last_row.reference
        rides = (known.ride, self._last_ride(known))
        return [key for ride in rides for key in self._loose_keys(known.contact, ride, reference)]

    def last_row(self, entry: Entry, known: Known) -> LastRow | None:
        """What the booking's row said when it was last uploaded.

        A booking from before the trail remembered rows is recognised by its key.
        """
        if known.last_row or not known.row.idempotency_hash:
            return known.last_row
        ride = RideCells(**known.first_ride.in_zone_of(self._network))
        key = row_key(self._network_id, entry.reference, ride, known.contact)
        return LastRow(entry.reference, "", ride) if key == known.row.idempotency_hash else None

    def _distance(
        self, entry: Entry, known: Known, tables: set[str]
    ) -> tuple[int, timedelta] | None:
        """How far a row is from a booking that it corrects. None if it is another ride."""
        last = self.last_row(entry, known)
        new, old = entry.ride, last.ride if last else known.ride
        apart, same_way = abs(new.moment - old.moment), new.way == old.way
        same_stops = sum(one == other for one, other in zip(new.way, old.way, strict=True))
        same_person = is_same_person(entry.contact, known.contact)
        same_number = bool(last and entry.reference and entry.reference == last.reference)
        if last is None:  # booked by phone or online
            fits = same_person and same_way and apart <= NEAR
        elif not same_number:
            unnumbered = not (entry.reference or last.reference)
            near = same_stops > 0 and apart <= NEAR
            fits = same_person and (near or (unnumbered and same_way))
        elif not (same_person or _is_respelled(entry.contact, known.contact)):
            fits = False
        elif not _is_running_number(str(entry.reference)):
            fits = True
        elif self._day(new) != self._day(old):
            # Next week's list starts at 1 too, so this must be the same list again.
            fits = same_way and last.table in tables
        else:
            fits = same_way or (same_stops > 0 and apart <= NEAR) or (same_person and not apart)
        return (4 - same_stops - same_person - same_number, apart) if fits else None


def _gaps(entry: Entry, known: Known) -> int:
    """Tells apart the bookings of one ride that have no names."""
    party = [(one.passengers, one.wheelchairs) for one in (entry.ride, known.ride)]
    return (party[0] != party[1]) + (entry.contact.note != known.contact.note)
