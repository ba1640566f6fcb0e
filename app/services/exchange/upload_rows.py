"""The rows of an uploaded table of bookings, and the stored bookings that they may mean."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import sqlalchemy as sa
from pydantic import BaseModel

from app.domain.network import Network
from app.formats.booking.bookings_file import BookingRow
from app.formats.table.tables import Row
from app.services.auth.access import digest
from app.services.auth.caller import Role
from app.store.booking import contacts, earlier_bookings
from app.store.booking.contacts import Contact
from app.store.db import tables

# Entries of the audit trail. It remembers what each booking's row said when it was last uploaded.
UPLOADED, SUPERSEDED = "booking.uploaded", "booking.superseded"
MAX_LENGTHS = {"name": 200, "phone": 50, "note": 500}
# Fields of a request that are no part of a row's key. An empty cell says nothing about them.
EXTRAS = ("passenger_types", "baggage", "max_transfers")


class RideCells(BaseModel, frozen=True):
    """What a row says about the ride."""

    origin: str
    destination: str
    depart_after: datetime | None
    arrive_by: datetime | None
    passengers: int
    wheelchairs: int

    @classmethod
    def of(cls, source: Any) -> "RideCells":
        return cls.model_validate(source, from_attributes=True)

    @property
    def moment(self) -> datetime:
        return min(time for time in (self.depart_after, self.arrive_by) if time).astimezone(UTC)

    @property
    def way(self) -> tuple[str, str]:
        return self.origin, self.destination

    @property
    def minutes(self) -> tuple[int | None, ...]:
        """Its two times without the seconds, which a spreadsheet drops."""
        times = (self.depart_after, self.arrive_by)
        return tuple(int(time.timestamp() // 60) if time else None for time in times)

    def in_zone_of(self, network: Network) -> dict[str, Any]:
        return {k: v.astimezone(network.zone) if isinstance(v, datetime) else v for k, v in self}


@dataclass(frozen=True, eq=False)
class Entry:
    row: Row
    ride: RideCells
    contact: Contact
    key: bytes
    columns: frozenset[str]  # those that the table has
    extras: Mapping[str, Any]

    @property
    def reference(self) -> str | None:
        return self.row.cells.get("id")


class LastRow(NamedTuple):
    reference: str | None
    table: str  # the same for all rows of one upload
    ride: RideCells
    extras: Mapping[str, Any] = {}


@dataclass(eq=False)
class Known:
    """A stored booking."""

    row: tables.Row
    ride: RideCells
    contact: Contact
    last_row: LastRow | None  # None unless it came from a table
    first_ride: RideCells
    by_operator: bool
    contact_edited: bool  # by a person, not by a table
    contact_erased: bool
    correction_refused: bool  # the last change came from a table, and did not fit
    first_row: LastRow | None
    overruled: Sequence[Mapping[str, Any]]  # what it asked for before a person last changed it

    def was_booked_for(self, entry: Entry) -> bool:
        """Whether its first row had this name and phone, even if they were edited or erased."""
        key = entry.key
        if key != self.row.idempotency_hash and (first := self.first_row):
            key = row_key(self.row.network_id, first.reference, first.ride, entry.contact)
        return bool(key == self.row.idempotency_hash)


def row_key(
    network_id: str, reference: str | None, ride: RideCells, contact: Contact, repeat: int = 1
) -> bytes:
    """The idempotency key of a row's booking. Stored bookings have it, so it must not change.

    The row's place and remark are no part of it: a longer or sorted list holds the same bookings.
    """
    cells = {"reference": reference, **ride.model_dump(mode="json")}
    cells |= dict.fromkeys(("id", "token", "status"))
    content = json.dumps([cells, contact.name or None, contact.phone or None])
    return digest(f"{network_id} upload {repeat} {content}")


def read_entries(
    rows: Sequence[BookingRow], network_id: str, network: Network, day: date | None
) -> Iterator[Entry]:
    seen: Counter[bytes] = Counter()
    for booking in rows:
        row, on = booking.row, booking.day or day
        if on is None:
            raise row.error("has no date; add a column for it, or give the date with the upload")
        times = {name: booking.instant(name, network, on) for name in ("depart_after", "arrive_by")}
        ride = RideCells.model_validate(vars(booking) | times)
        identity = network_id, row.cells.get("id"), ride, _contact(row)
        seen[first := row_key(*identity)] += 1
        key = row_key(*identity, seen[first])
        contact = replace(identity[-1], email=booking.email)
        extras = {name: value for name in EXTRAS if (value := getattr(booking, name)) is not None}
        yield Entry(row, ride, contact, key, booking.columns, extras)


def _contact(row: Row) -> Contact:
    given = {column: row.cells[column] for column in MAX_LENGTHS if column in row.cells}
    for column, text in given.items():
        if len(text) > MAX_LENGTHS[column]:
            raise row.error(f"{column}: is longer than {MAX_LENGTHS[column]} characters")
    return Contact(**given)


def read_known(
    connection: sa.Connection, network_id: str, entries: Sequence[Entry], today: date
) -> list[Known]:
    """The bookings on the table's days, and those to come that have one of its rows' ids."""
    references = {entry.reference for entry in entries if entry.reference}
    ids = references.union(
        earlier_bookings.with_detail(connection, network_id, UPLOADED, "row", references, today)
    )
    days, keys = {entry.ride.moment.date() for entry in entries}, [entry.key for entry in entries]
    rows = earlier_bookings.around(connection, network_id, days, ids=ids, keys=keys)
    people = contacts.of(connection, (row.id for row in rows))
    trails = defaultdict(list)
    for event in earlier_bookings.trail(connection, [row.id for row in rows]):
        trails[event.subject].append(event)
    return [
        _known(row, people.get(row.id, Contact()), trails[row.id])
        for row in rows
        if not any(event.action == SUPERSEDED for event in trails[row.id])
    ]


def _known(row: tables.Row, contact: Contact, trail: Sequence[tables.Row]) -> Known:
    uploads = [event.details for event in trail if event.action == UPLOADED]
    created = next((event for event in trail if event.action == "booking.created"), None)
    actions, ride = Counter(event.action for event in trail), RideCells.of(row)
    # Each change from a table is followed by its row.
    steps = [e for e in trail if e.action == "booking.change_requested" or e.details.get("changes")]
    from_table = bool(steps) and steps[-1].action == UPLOADED
    asked = [e for e in trail if e.action in ("booking.created", "booking.change_requested")]
    return Known(
        row=row,
        ride=ride,
        contact=contact,
        last_row=_remembered(uploads[-1]) if uploads else None,
        first_ride=RideCells(**created.details) if created else ride,
        by_operator=created is not None and created.role == Role.OPERATOR,
        contact_edited=actions["booking.contact_changed"] > sum(u["contact"] for u in uploads),
        contact_erased=actions["booking.contact_erased"] > 0,
        correction_refused=from_table and (row.change or {}).get("status") == "refused",
        first_row=_remembered(uploads[0]) if uploads else None,
        overruled=[] if from_table else [event.details for event in asked[:-1]],
    )


def _remembered(details: Mapping[str, Any]) -> LastRow:
    return LastRow(
        details["row"], details["table"], RideCells(**details), details.get("extras", {})
    )
