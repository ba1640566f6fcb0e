"""Works out what an upload does with each row, before anything is stored."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any

from app.domain.booking import Status
from app.domain.errors import InvalidInputError
from app.domain.network import Network
from app.services.booking.bookings import BookingRequest, check_request
from app.services.booking.changing import STOPS, asked_after
from app.services.booking.doubles import LIVE, is_same_person, overlap
from app.services.exchange.row_corrections import (
    TIMES,
    all_differences,
    contact_corrections,
    differences,
    ride_corrections,
)
from app.services.exchange.row_matching import MAX_CANDIDATES, Matcher, person_keys
from app.services.exchange.upload_rows import Entry, Known
from app.store.booking.bookings import Wish


class RowOutcome(StrEnum):
    NEW = "new"
    UNCHANGED = "unchanged"
    CHANGED = "changed"
    RETRIED = "retried"
    NOT_APPLIED = "not_applied"  # the row differs from its booking, which stays as it is
    REPEATED = "repeated"  # an earlier row of the table says the same


@dataclass(eq=False)
class Step:
    entry: Entry
    outcome: RowOutcome
    known: Known | None = None
    wish: Wish | None = None  # what is to be decided
    ride: dict[str, Any] = field(default_factory=dict)
    contact: dict[str, str] = field(default_factory=dict)
    double_of: Known | None = None
    repeats: "Step | None" = None


def plan_steps(
    network_id: str,
    network: Network,
    entries: Sequence[Entry],
    known: Sequence[Known],
    now: datetime,
    *,
    update: bool,
) -> list[Step]:
    matcher = Matcher(network_id, network, entries, known)
    certain, likely = matcher.match_certain(), matcher.match_likely()
    planner, steps = _Planner(network, known, matcher, now), []
    for entry in entries:
        if update and entry in likely:
            steps.append(planner.correct(entry, likely[entry]))
        elif entry in certain:
            steps.append(_as_it_is(entry, certain[entry]))
        else:
            steps.append(Step(entry, RowOutcome.NEW, double_of=likely.get(entry)))
    _mark_repeats(steps, drop=update)
    for step in steps:
        if step.outcome is RowOutcome.NEW:
            asked = dict(step.entry.ride, **step.entry.extras)
            step.wish = planner.check(step.entry, asked, now)
            if not (step.double_of and step.double_of.row.status in LIVE):
                step.double_of = planner.double_of(step.entry, step.wish)
    return steps


def _as_it_is(entry: Entry, known: Known) -> Step:
    ride = all_differences(entry, Wish.of(known.row).asked())
    contact = contact_corrections(entry, known)
    outcome = RowOutcome.NOT_APPLIED if ride or contact else RowOutcome.UNCHANGED
    return Step(entry, outcome, known, ride=ride, contact=contact)


def _mark_repeats(steps: Sequence[Step], *, drop: bool) -> None:
    """Mark new rows that say the same as another.

    Rows without a name or phone may well be different people.
    """
    first: dict[Hashable, Step] = {}
    for step in sorted(steps, key=lambda step: step.outcome is RowOutcome.NEW):
        entry = step.entry
        if who := person_keys(entry.contact)[0]:
            earlier = first.setdefault((who, entry.ride), step)
            if earlier is not step and step.outcome is RowOutcome.NEW:
                step.repeats = earlier
                step.outcome = RowOutcome.REPEATED if drop else step.outcome


class _Planner:
    def __init__(
        self, network: Network, known: Sequence[Known], matcher: Matcher, now: datetime
    ) -> None:
        self._network, self._matcher, self._now = network, matcher, now
        self._of_person = defaultdict(list)
        for one in known:
            for key in person_keys(one.contact) if one.row.status in LIVE else ():
                self._of_person[key, one.row.service_date].append(one)

    def check(self, entry: Entry, asked: dict[str, Any], as_of: datetime) -> Wish:
        try:
            return check_request(self._network, BookingRequest(**asked), as_of)
        except InvalidInputError as error:
            raise entry.row.error(str(error)) from error

    def double_of(self, entry: Entry, wish: Wish) -> Known | None:
        for key in filter(None, person_keys(entry.contact)):
            for one in self._of_person[key, wish.service_date][:MAX_CANDIDATES]:
                if overlap(wish, Wish.of(one.row)) and is_same_person(entry.contact, one.contact):
                    return one
        return None

    def correct(self, entry: Entry, known: Known) -> Step:
        last, row = self._matcher.last_row(entry, known), known.row
        is_export = entry.reference == row.id
        if not (last or is_export) and differences(entry, known.first_ride).keys() & TIMES:
            return _as_it_is(entry, known)  # a table does not overrule what was booked by phone
        listed = dict(last.ride, **last.extras) if last else dict(known.first_ride)
        ride = ride_corrections(entry, known, known.overruled if is_export else [listed])
        contact = contact_corrections(entry, known)
        if row.status == Status.REJECTED and not row.order_id:
            return self._retry(Step(entry, RowOutcome.RETRIED, known, ride=ride, contact=contact))
        if not (ride or contact) or row.status not in LIVE:
            return _as_it_is(entry, known)
        step = Step(entry, RowOutcome.CHANGED, known, ride=ride, contact=contact)
        if ride:
            as_of = row.created_at if ride.keys().isdisjoint({*TIMES, *STOPS}) else self._now
            step.wish = self.check(entry, asked_after(self._network, row, ride), as_of)
        return step

    def _retry(self, step: Step) -> Step:
        assert step.known
        try:
            asked = asked_after(self._network, step.known.row, step.ride)
            step.wish = self.check(step.entry, asked, self._now)
        except InvalidInputError:
            if step.ride:
                raise
            return _as_it_is(step.entry, step.known)  # its time has passed
        other = self.double_of(step.entry, step.wish)
        if other and other not in self._matcher.matches.values():  # an alternative was booked
            return Step(step.entry, RowOutcome.NOT_APPLIED, step.known, double_of=other)
        return step
