"""Builds a network's deadlines, restrictions and line hours from its document."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from app.domain.deadlines import WHOLE_DAY, Deadline, Deadlines
from app.domain.errors import InvalidInputError
from app.domain.network import Line, Network
from app.domain.restrictions import Restrictions
from app.domain.shift import Calendar, Shift
from app.domain.times import parse_clock
from app.formats.network.network_schema import LineEntry, NetworkDocument, RulesEntry
from app.formats.network.schema_parts import WEEKDAYS
from app.formats.network.terms_schema import DeadlineEntry, HoursEntry

KINDS_OF_DAY = (*WEEKDAYS, "holiday")
WORKING_WEEK = frozenset(range(5))
TERMS = {
    "booking_deadlines",
    "cancellation_deadlines",
    "boarding_only",
    "alighting_only",
    "forbidden_pairs",
}


class TermsBuilder:
    def __init__(self, document: NetworkDocument, calendars: Mapping[str, Calendar]) -> None:
        self._document, self._calendars = document, calendars
        self._holidays = frozenset(document.holidays)
        self._places = {stop.id: frozenset([stop.id]) for stop in document.stops}
        groups: dict[str, frozenset[str]] = {}
        for index, group in enumerate(document.stop_groups):
            if group.id in self._places or group.id in groups:
                cause = f"{group.id!r} is already a stop or a group"
                raise InvalidInputError(f"stop_groups[{index}].id", cause)
            groups[group.id] = self._stops(group.stops, f"stop_groups[{index}].stops", "stop")
        self._places |= groups

    def lines(self, built: Iterable[Line]) -> dict[str, Line]:
        """The document's lines by id, with their restrictions and hours."""
        return {
            line.id: replace(
                line,
                restrictions=self._restrictions(entry, f"lines[{index}]"),
                hours=tuple(self._hours(entry.hours, f"lines[{index}].hours")),
            )
            for index, (line, entry) in enumerate(zip(built, self._document.lines, strict=True))
        }

    def network(self, network: Network) -> Network:
        """The network with its restrictions and all deadlines."""
        booking, rules = self._deadlines("booking_deadlines"), network.rules
        if booking and rules.notice_minutes:
            # The notice becomes the last fallback, and the rule keeps what every ride needs.
            if not any(one.is_general for one in booking.default):
                booking = replace(
                    booking, default=(*booking.default, Deadline(rules.notice_minutes))
                )
            least = min(one.minutes or 0 for one in booking.listed(network.lines))
            rules = replace(rules, notice_minutes=least)
        return replace(
            network,
            rules=rules,
            restrictions=self._restrictions(self._document.rules, "rules"),
            booking_deadlines=booking,
            cancellation_deadlines=self._deadlines("cancellation_deadlines"),
        )

    def _stops(
        self, names: Sequence[str], field: str, kind: str = "stop or stop group"
    ) -> frozenset[str]:
        for index, name in enumerate(names):
            if name not in self._places:
                raise InvalidInputError(f"{field}[{index}]", f"there is no {kind} {name!r}")
        return frozenset().union(*(self._places[name] for name in names))

    def _restrictions(self, entry: LineEntry | RulesEntry, field: str) -> Restrictions:
        forbidden = []
        for index, pair in enumerate(entry.forbidden_pairs):
            where = f"{field}.forbidden_pairs[{index}]"
            origins = self._stops(pair.origins, f"{where}.origins")
            destinations = self._stops(pair.destinations or pair.origins, f"{where}.destinations")
            forbidden.append((origins, destinations))
            if pair.both_ways and origins != destinations:
                forbidden.append((destinations, origins))
        return Restrictions(
            self._stops(entry.boarding_only, f"{field}.boarding_only"),
            self._stops(entry.alighting_only, f"{field}.alighting_only"),
            tuple(forbidden),
        )

    def _calendar(self, name: str | None, field: str) -> Calendar:
        """A calendar without the network's holidays, unless it adds them."""
        if name is not None and name not in self._calendars:
            raise InvalidInputError(f"{field}.calendar", f"there is no calendar {name!r}")
        calendar = Calendar() if name is None else self._calendars[name]
        return replace(calendar, removed=calendar.removed | (self._holidays - calendar.added))

    def _hours(self, entries: Sequence[HoursEntry], field: str) -> Iterator[Shift]:
        for index, entry in enumerate(entries):
            calendar = self._calendar(entry.calendar, f"{field}[{index}]")
            yield Shift(parse_clock(entry.start), parse_clock(entry.end), calendar)

    def _deadlines(self, purpose: str) -> Deadlines:
        def listed(owner: LineEntry | RulesEntry, field: str) -> tuple[Deadline, ...]:
            entries = enumerate(getattr(owner, purpose))
            return tuple(self._deadline(one, f"{field}.{purpose}[{i}]") for i, one in entries)

        lines = enumerate(self._document.lines)
        by_line = {line.id: own for i, line in lines if (own := listed(line, f"lines[{i}]"))}
        return Deadlines(listed(self._document.rules, "rules"), by_line, self._holidays)

    def _deadline(self, entry: DeadlineEntry, field: str) -> Deadline:
        counted = None
        if entry.working_days:
            counted = Calendar(WORKING_WEEK, removed=self._holidays)
        elif entry.calendar:
            counted = self._calendar(entry.calendar, field)
        return Deadline(
            minutes=entry.minutes,
            days_before=entry.days_before or 0,
            at=parse_clock(entry.at or "00:00"),
            counted=counted,
            days=frozenset(KINDS_OF_DAY.index(name) for name in entry.days),
            departures=(
                parse_clock(entry.rides_from) if entry.rides_from else WHOLE_DAY[0],
                parse_clock(entry.rides_before) if entry.rides_before else WHOLE_DAY[1],
            ),
        )
