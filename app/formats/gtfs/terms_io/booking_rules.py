"""Turns a network's deadlines into the rows of booking_rules.txt."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from app.domain.deadlines import HOLIDAY, WHOLE_DAY, Deadline
from app.domain.network import Network
from app.domain.shift import Calendar
from app.domain.times import format_clock

MINUTES_A_DAY = 24 * 60
DEFAULT_RULE = "booking"


class BookingRules:
    """Hands out a rule for each call. Ask for all of them before reading `rows` and `calendars`.

    GTFS gives a call one rule on all of its days, so trips are split where the deadline changes.
    """

    def __init__(self, network: Network) -> None:
        self._network, self._deadlines = network, network.booking_deadlines
        self._ids: dict[Deadline, str] = {}
        self._services: dict[Calendar, str] = {}

    @property
    def calendars(self) -> dict[str, Calendar]:
        """The services that `prior_notice_service_id` names."""
        return {name: calendar for calendar, name in self._services.items()}

    def edges(self, line: str) -> list[int]:
        """The times of day at which a window of the line has to be split."""
        return self._deadlines.edges([line])

    def split_calendar(self, line: str, calendar: Calendar) -> list[Calendar]:
        """Parts of the calendar, each with the same deadlines on all of its days."""
        listed = self._deadlines.listed([line])
        if not any(one.days for one in listed):
            return [calendar]
        holidays: set[date] = set()
        if any(HOLIDAY in one.days for one in listed):
            holidays = set(filter(calendar.runs_on, self._deadlines.holidays))
        alike = defaultdict(set)
        for weekday in range(7):
            alike[tuple(weekday in one.days for one in listed)].add(weekday)
        parts = []
        for weekdays in alike.values():
            added = frozenset(d for d in calendar.added - holidays if d.weekday() in weekdays)
            removed = frozenset(d for d in calendar.removed | holidays if d.weekday() in weekdays)
            regular = calendar.weekdays & weekdays
            if regular or added:
                parts.append(replace(calendar, weekdays=regular, added=added, removed=removed))
        return [*parts, Calendar(frozenset(), added=frozenset(holidays))] if holidays else parts

    def rule_id(self, line: str, day: date, seconds: int) -> str:
        """The rule of a pickup at this time. Of several deadlines it takes the earliest."""
        zone = self._network.zone
        deadline = min(
            self._deadlines.in_force(line, day, seconds),
            key=lambda one: one.last_moment(day, seconds, zone),
            default=Deadline(self._network.rules.notice_minutes),
        )
        deadline = replace(deadline, days=frozenset(), departures=WHOLE_DAY)
        if deadline.counted:
            self._services.setdefault(deadline.counted, f"booking-days-{len(self._services) + 1}")
        name = f"{DEFAULT_RULE}-{len(self._ids) + 1}" if self._ids else DEFAULT_RULE
        return self._ids.setdefault(deadline, name)

    def rule_on(self, line: str, calendar: Calendar, seconds: int) -> str:
        """As `rule_id`, for a part that `split_calendar` gave."""
        start = min(max(calendar.first_day, date(2001, 1, 1)), calendar.last_day)
        days = (start + timedelta(n) for n in range(7 * (len(calendar.removed) + 1)))
        day = next(filter(calendar.runs_on, days), min(calendar.added, default=start))
        return self.rule_id(line, day, seconds)

    def rows(self) -> Iterator[dict[str, Any]]:
        horizon = self._network.rules.horizon_days
        for deadline, name in self._ids.items():
            row: dict[str, Any] = {"booking_rule_id": name, "booking_type": 0}
            if deadline.minutes:
                row["booking_type"], row["prior_notice_duration_min"] = 1, deadline.minutes
                row["prior_notice_duration_max"] = max(horizon * MINUTES_A_DAY, deadline.minutes)
            elif deadline.minutes is None:
                row |= {
                    "booking_type": 2,
                    "prior_notice_last_day": deadline.days_before,
                    "prior_notice_last_time": format_clock(deadline.at),
                    "prior_notice_start_day": max(horizon, deadline.days_before),
                    "prior_notice_start_time": format_clock(0),
                }
                if deadline.counted:
                    row["prior_notice_service_id"] = self._services[deadline.counted]
            yield row
