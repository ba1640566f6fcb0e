"""Reads booking_rules.txt into the deadlines of lines."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from app.domain.deadlines import HOLIDAY, WHOLE_DAY, Deadline
from app.domain.shift import Calendar
from app.domain.times import DAY, format_clock
from app.formats.gtfs import cells
from app.formats.gtfs.model import Boarding, Feed, Notes
from app.formats.network.calendar_entries import CalendarEntries
from app.formats.network.terms_builder import KINDS_OF_DAY, WORKING_WEEK
from app.formats.network.terms_schema import MAX_DAYS_BEFORE, MAX_DEADLINES, MAX_NOTICE_MINUTES

FILE = "booking_rules.txt"
NO_NOTICE = Deadline(minutes=0)
MAX_NETWORK_NOTICE = 7 * 24 * 60

Stretch = tuple[tuple[int, int], frozenset[Deadline]]


class _Use(NamedTuple):
    """A deadline holds for the pickups of a service between two times."""

    service: str
    start: int
    end: int
    deadline: Deadline


class FeedDeadlines:
    def __init__(self, feed: Feed, skipped: Notes) -> None:
        self._feed, self._skipped = feed, skipped
        self._rules = {
            row.get("booking_rule_id", ""): self._deadline(row, number)
            for number, row in feed.files.numbered_rows(FILE)
        }
        self._uses: dict[str, set[_Use]] = defaultdict(set)
        self._by_line: dict[str, list[Deadline]] = {}
        self._holidays: set[date] = set()
        if self._rules:
            self._gather_uses()

    def add_line(self, line: str, routes: Collection[str]) -> None:
        uses = {use for route in routes for use in self._uses[route]}
        self._by_line[line] = self._deadlines_of(uses)

    def write_into(self, content: dict[str, Any], calendars: CalendarEntries) -> dict[str, Any]:
        """Give the lines their deadlines. Returns those of the network, which all share."""
        lists = {line["id"]: self._by_line.get(line["id"], []) for line in content["lines"]}
        first = next(iter(lists.values()), [])
        rules: dict[str, Any] = {"notice_minutes": 0}
        if any(own != first for own in lists.values()):
            for line in content["lines"]:
                line["booking_deadlines"] = [_entry(one, calendars) for one in lists[line["id"]]]
        elif len(first) == 1 and 0 < (first[0].minutes or 0) <= MAX_NETWORK_NOTICE:
            rules["notice_minutes"] = first[0].minutes
        elif first:
            rules["booking_deadlines"] = [_entry(one, calendars) for one in first]
        if self._holidays:
            content["holidays"] = sorted(self._holidays)
            calendars.keep_running_on(self._holidays)
        return rules

    def _deadline(self, row: Mapping[str, str], number: int) -> Deadline:
        minutes = cells.whole(row.get("prior_notice_duration_min", ""))
        days = cells.whole(row.get("prior_notice_last_day", ""))
        at = cells.seconds(row.get("prior_notice_last_time", ""))
        if days is None or at is None:
            if not (minutes or days) and cells.whole(row.get("booking_type", "")) == 2:
                self._skipped.add(FILE, "no valid last day and time", f"row {number}")
            return Deadline(min(minutes or (days or 0) * 24 * 60, MAX_NOTICE_MINUTES))
        counted = self._feed.services.get(row.get("prior_notice_service_id", ""))
        if counted and counted.weekdays:  # the office does not close when the feed ends
            counted = replace(counted, first_day=date.min, last_day=date.max)
        return Deadline(None, min(days, MAX_DAYS_BEFORE), min(at, 2 * DAY), counted)

    def _gather_uses(self) -> None:
        for trip in self._feed.trips:
            named = trip.booking_rules or [""] * len(trip.stops)
            calls = zip(trip.departures, trip.departures, trip.pickups[:-1], named, strict=False)
            self._add_uses(trip.route, trip.service, list(calls), any(named))
        for flex in self._feed.flex_trips:
            windows = [
                (call.start, call.end or call.start, call.pickup, call.booking_rule)
                for call in flex.calls
                if call.start is not None
            ]
            self._add_uses(flex.route, flex.service, windows, any(one[3] for one in windows))

    def _add_uses(
        self, route: str, service: str, calls: Sequence[tuple[int, int, int, str]], has_rule: bool
    ) -> None:
        """Some feeds name a trip's rule at one of its calls only, even where nobody boards."""
        boarding = [call for call in calls if call[2] != Boarding.NONE]
        for start, end, _, name in [call for call in boarding if call[3]] or boarding:
            if has_rule and not name:
                name = next((call[3] for call in calls if call[3]), "")
            if name and name not in self._rules:
                self._skipped.add(FILE, "a rule that a trip names is missing", f"rule {name}")
            deadline = self._rules.get(name, NO_NOTICE) if name else NO_NOTICE
            self._uses[route].add(_Use(service, start, max(end, start + 1), deadline))

    def _deadlines_of(self, uses: Collection[_Use]) -> list[Deadline]:
        """The commonest as the general one, and the others for their days and times."""
        every = {use.deadline for use in uses}
        if len(every) < 2:
            return list(every - {NO_NOTICE})
        days_of: dict[Stretch, set[int]] = defaultdict(set)
        by_kind, holidays = self._by_kind_of_day(uses)
        for kind, own in by_kind.items():
            for stretch in _stretches(own):
                days_of[stretch].add(kind)
        weight: Counter[frozenset[Deadline]] = Counter()
        for ((start, end), deadlines), days in days_of.items():
            weight[deadlines] += len(days) * (min(end, DAY) - start)
        general = max(weight, key=lambda own: (weight[own], _in_order(own)[0] == NO_NOTICE))
        listed = _in_order(general - {NO_NOTICE})
        for (times, deadlines), days in days_of.items():
            kinds = frozenset() if days >= by_kind.keys() else frozenset(days)
            if deadlines != general or kinds == {HOLIDAY}:
                listed += [replace(d, days=kinds, departures=times) for d in _in_order(deadlines)]
        if len(listed) > MAX_DEADLINES:
            self._skipped.add(FILE, "rules change too often, so the strictest holds", "a route")
            return _in_order(every)[-MAX_DEADLINES:]
        self._holidays |= holidays
        return listed

    def _by_kind_of_day(self, uses: Collection[_Use]) -> tuple[dict[int, set[_Use]], set[date]]:
        """Single dates with other deadlines than their weekdays have are taken as holidays."""
        by_kind: dict[int, set[_Use]] = defaultdict(set)
        dated = defaultdict(set)
        for use in uses:
            calendar = self._feed.services[use.service]
            for weekday in calendar.weekdays:
                by_kind[weekday].add(use)
            for day in () if calendar.weekdays else calendar.added:
                dated[day].add(use)
        weekly = {kind: {use.deadline for use in own} for kind, own in by_kind.items()}
        holidays = set()
        for day, own in dated.items():
            found = {use.deadline for use in own}
            if weekly.get(day.weekday(), found) != found:
                holidays.add(day)
            by_kind[HOLIDAY if day in holidays else day.weekday()] |= own
        return dict(sorted(by_kind.items())), holidays


def _in_order(deadlines: Collection[Deadline]) -> list[Deadline]:
    """Roughly from the mildest to the strictest."""
    return sorted(deadlines, key=lambda one: (one.days_before, -one.at, one.minutes or 0))


def _stretches(uses: Collection[_Use]) -> Iterator[Stretch]:
    """Cut the day where its deadlines change. A gap belongs to the stretch before it."""
    changes: dict[int, Counter[Deadline]] = defaultdict(Counter)
    for use in uses:
        changes[use.start][use.deadline] += 1
        changes[use.end][use.deadline] -= 1
    active: Counter[Deadline] = Counter()
    starts: list[tuple[int, frozenset[Deadline]]] = []
    for time in sorted(changes):
        active.update(changes[time])
        deadlines = frozenset(+active) - {NO_NOTICE} or frozenset(+active)
        if deadlines and time < 2 * DAY and not (starts and starts[-1][1] == deadlines):
            starts.append((time if starts else WHOLE_DAY[0], deadlines))
    for (start, deadlines), (end, _) in pairwise([*starts, (WHOLE_DAY[1], frozenset())]):
        yield (start, end), deadlines


def _entry(deadline: Deadline, calendars: CalendarEntries) -> dict[str, Any]:
    entry: dict[str, Any] = {"days": [KINDS_OF_DAY[kind] for kind in sorted(deadline.days)]}
    for name, time in zip(("rides_from", "rides_before"), deadline.departures, strict=True):
        if time not in WHOLE_DAY:
            entry[name] = format_clock(time)
    if deadline.minutes is not None:
        return entry | {"minutes": deadline.minutes}
    if deadline.counted == Calendar(WORKING_WEEK):
        entry["working_days"] = True
    elif deadline.counted:
        entry["calendar"] = calendars.id_of(deadline.counted)
    return entry | {"days_before": deadline.days_before, "at": format_clock(deadline.at)}
