"""Turns the hours of a line's services into shifts and their calendars."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import cache

from app.domain.shift import Calendar
from app.domain.times import DAY
from app.domain.working_hours import united

# Further from today than this, a feed's days are not followed one by one.
SPAN = timedelta(days=1100)
TYPICAL_WEEKS = 8

Period = tuple[int, int]
Hours = tuple[Period, ...]


def calendar_of(days: Sequence[date]) -> Calendar:
    """The sorted days as a weekly rule with few exceptions."""
    given, every = set(days), _days(days[0], days[-1])
    held, possible = (Counter(day.weekday() for day in some) for some in (days, every))
    weekdays = frozenset(weekday for weekday in held if 2 * held[weekday] > possible[weekday])
    regular = {day for day in every if day.weekday() in weekdays}
    added, removed = frozenset(given - regular), frozenset(regular - given)
    return Calendar(weekdays, days[0], days[-1], added, removed)


def _days(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


class ServiceDays:
    """A feed's services day by day. With `carry_on`, each line's last weeks go on without end."""

    def __init__(
        self,
        services: Mapping[str, Calendar],
        period: tuple[date, date],
        today: date,
        carry_on: bool,
    ) -> None:
        first, last = max(period[0], date(1970, 1, 1)), max(period[1], date(1970, 1, 1))
        anchor = min(max(today, first), last, date(2200, 1, 1))
        # One service that runs on for ever must not push those that have ended out of view.
        ends = (
            own.last_day if own.weekdays else max(own.added, default=last)
            for own in services.values()
        )
        earliest = max(min([anchor, *ends]), anchor - 6 * SPAN)
        self.first, self.last = max(first, earliest - SPAN), min(last, anchor + SPAN)
        self._services, self._carry_on = services, carry_on
        self._days = _days(self.first, self.last)
        self._running = cache(self._days_of)

    def _days_of(self, service: str) -> list[date]:
        return list(filter(self._services[service].runs_on, self._days))

    def shifts(
        self, periods: Mapping[str, Sequence[Period]], *, bridge_gaps: bool
    ) -> list[tuple[Period, Calendar]]:
        """`periods` are the hours of each service. No two of the shifts overlap."""
        by_day: dict[date, list[Period]] = defaultdict(list)
        for service, own in periods.items():
            for day in self._running(service):
                by_day[day].extend(own)
        hours = {day: united(by_day[day]) for day in sorted(by_day)}
        if bridge_gaps:
            hours = {day: ((own[0][0], own[-1][1]),) for day, own in hours.items()}
        weekly = [self._services[name] for name in periods if self._services[name].weekdays]
        end = max((calendar.last_day for calendar in weekly), default=self.last)
        return self._grouped(hours, date.max if self._carry_on else end)

    def _grouped(self, hours: dict[date, Hours], end: date) -> list[tuple[Period, Calendar]]:
        after = _days(self.last + timedelta(1), self.last + timedelta(8))
        if hours and end > self.last:
            week = _typical_week(hours)
            hours = hours | {day: week[day.weekday()] for day in after}
        dated, weekly = defaultdict(list), defaultdict(set)
        for day in hours:
            own, tomorrow = hours[day], hours.get(following := day + timedelta(1))
            latest = min(2 * DAY, tomorrow[0][0] + DAY) if tomorrow else 2 * DAY
            if tomorrow:  # its shifts take over what is cut from this night
                night = [(max(a, latest) - DAY, b - DAY) for a, b in own if b > latest]
                hours[following] = united((*tomorrow, *night))
            for period in ((start, min(stop, latest)) for start, stop in own if start < latest):
                if day <= self.last:
                    dated[period].append(day)
                elif day < after[-1]:
                    weekly[period].add(day.weekday())
        shifts = [(period, calendar_of(days)) for period, days in dated.items()]
        shifts += [(p, Calendar(frozenset(days), after[0], end)) for p, days in weekly.items()]
        return shifts


def _typical_week(hours: Mapping[date, Hours]) -> list[Hours]:
    """Each weekday's commonest hours in the last weeks that the line ran."""
    last = max(hours)
    recent = _days(max(min(hours), last - timedelta(7 * TYPICAL_WEEKS - 1)), last)
    week = []
    for weekday in range(7):
        days = [day for day in recent[::-1] if day.weekday() == weekday]
        served = Counter(hours[day] for day in days if day in hours)
        week.append(
            served.most_common(1)[0][0] if served and 2 * served.total() >= len(days) else ()
        )
    return week
